import base64
import gzip
import json
import re
from pathlib import Path
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from playwright.sync_api import expect

from tests.support.recorded import Recorded
from tests.support.result_pages import HURRIED, RANKS, google_page, result

SAVED = [
    "amazon-laptop",
    "bing-javascript",
    "bing-microsoft",
    "brave-javascript",
    "duckduckgo-fetch",
    "duckduckgo-html-iphone",
    "duckduckgo-microsoft",
    "ebay-nike",
    "ecosia-javascript",
    "google-bananas",
    "google-biscuit",
    "google-github-ja",
    "scholar-2026",
    "startpage-javascript",
    "wikipedia-zh-prob",
    "yahoo-javascript",
]
CLAIMS = {
    "https://www.google.co.uk/search?q=a": "google",
    "https://www.google.com.br/search?udm=14&q=a": "google",
    "https://www.google.com/search?q=a&udm=2": None,
    "https://www.google.com/search?q=a&tbm=isch": None,
    "https://www.google.com/search?q=": None,
    "https://www.google.example/search?q=a": None,
    "https://www.google.com.example/search?q=a": None,
    "https://sites.google.com/search?q=a": None,
    "https://scholar.google.de/scholar?q=a": "scholar",
    "https://cn.bing.com/search?q=a": "bing",
    "https://www.bing.com/images/search?q=a": None,
    "https://duckduckgo.com/?q=a&ia=web": "duckduckgo",
    "https://duckduckgo.com/?q=a&ia=images&iax=images": None,
    "https://duckduckgo.com/": None,
    "https://www.startpage.com/sp/search": "startpage",
    "https://eu.startpage.com/do/dsearch?query=a&cat=web": "startpage",
    "https://uk.search.yahoo.com/search;_ylt=x?p=a": "yahoo",
    "https://images.search.yahoo.com/search?p=a": None,
    "https://www.ebay.de/sch/i.html?_nkw=a": "ebay",
    "https://www.ebay.de/sch/i.html?_nkw=a&_sop=15": None,
    "https://www.amazon.co.jp/s?k=a": "amazon",
    "https://www.amazon.com/s?k=a&s=price-asc-rank": None,
    "https://de.m.wikipedia.org/wiki/Spezial:Suche?search=a": "wikipedia",
    "https://en.wikipedia.org/wiki/Search": None,
    "https://commons.wikimedia.org/w/index.php?search=a&title=Special:MediaSearch": "commons",
    "https://kagi.com/search?q=a": "kagi",
}
LIBRARY = {
    "name": "library",
    "title": "Library",
    "hosts": ["library.example"],
    "path": "^/find$",
    "query_parameters": ["words"],
    "result": "#hits > li",
    "link": "a",
}
HITS = '<ol id="hits"><li><a href="/a"><h3>A</h3></a><li><a href="/b"><h3>B</h3></a></ol>'


@pytest.fixture
def own_page(desk):
    """One of the extension's pages, which can import its modules."""
    return desk.browser.open(desk.browser.extension_url("popup/popup.html"))


def test_engines_claim_their_web_results_and_not_other_tabs_sorted_lists_or_look_alikes(own_page):
    script = """async (urls) => {
        const { claims, invalidSelector } = await import("/content/results/engine.js");
        const read = async (name) => (await fetch(`/engines/${name}.json`)).json();
        const engines = await Promise.all((await read("index")).map(read));
        const names = urls.map((url) => engines.find((engine) => claims(engine, new URL(url)))?.name ?? null);
        return [names, engines.map(invalidSelector).filter(Boolean)];
    }"""

    names, invalid = own_page.evaluate(script, list(CLAIMS))

    assert dict(zip(CLAIMS, names, strict=True)) == CLAIMS
    assert invalid == []


def test_any_address_comes_out_of_each_engines_wrapping_as_it_went_in(own_page):
    script = """async ([name, href]) => {
        const { destination } = await import("/content/results/links.js");
        return destination(await (await fetch(`/engines/${name}.json`)).json(), href, "https://a.example/", "");
    }"""
    wrappings = {
        "google": "https://www.google.fr/url?sa=t&q=&url={}&usg=1",
        "scholar": "https://scholar.google.com/scholar_url?url={}&hl=en",
        "duckduckgo-html": "//duckduckgo.com/l/?uddg={}&rut=1",
        "yahoo": "https://r.search.yahoo.com/_ylt=A;_ylu=B/RV=2/RO=10/RU={}/RK=2/RS=C-",
    }

    @given(st.sampled_from(sorted(wrappings)), st.text(max_size=20), st.text(max_size=20))
    def check(name, step, value):
        url = f"https://a.example/x{quote(step, safe='')}?url={quote(value)}&q=1"
        assert own_page.evaluate(script, [name, wrappings[name].format(quote(url, safe=""))]) == url

    check()


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_page_is_parsed_as_labelled_and_reordered(desk, shared_data, name):
    folder = shared_data / "pages" / "results"
    label = json.loads((folder / f"{name}.json").read_text(encoding="utf-8"))
    page = desk.browser.open(label["url"], gzip.decompress((folder / f"{name}.html.gz").read_bytes()))

    search = desk.recorded(lambda search: search.engine == label["engine"] and search.ranking, label["query"])

    expected = [(each["title"], re.sub(r"\?srsltid=.*", "", each["url"])) for each in label["organic"]]
    assert [(each.title, each.url) for each in search.results] == expected
    assert page.evaluate(RANKS) == list(range(len(expected), 0, -1))


def test_links_are_unwrapped_and_cleaned_or_else_read_from_the_displayed_address(desk):
    desk.open(
        result("A", "/url?sa=t&q=&url=https%3A%2F%2Fa.example%2Fx%3Fid%3D1%26utm_source%3Dg&usg=1")
        + result("B", "/goto?url=CAESYgHuR6pN")
        + result("C", "javascript:void(0)")
    )

    search = desk.recorded(lambda search: search.ranking)

    expected = ["https://a.example/x?id=1", "https://b.example/guide"]
    assert [each.url for each in search.results] == expected
    assert [each["url"] for each in desk.asked[0]["results"]] == expected


def test_bings_links_are_decoded(desk):
    wrapped = base64.urlsafe_b64encode("https://a.example/köln?x=>>>".encode()).decode().rstrip("=")
    listing = f'<ol id="b_results"><li class="b_algo"><h2><a href="/ck/a?!&&p=1&u=a1{wrapped}&ntb=1">A</a></h2></ol>'
    desk.browser.open(desk.url.replace("google", "bing"), listing)

    assert desk.recorded(lambda search: search.results).results[0].url == "https://a.example/k%C3%B6ln?x=%3E%3E%3E"


def test_a_search_sent_by_post_takes_its_query_from_the_search_box(desk):
    listing = '<div class="result"><a class="result__a" href="https://a.example/">A</a></div>'
    desk.browser.open("https://html.duckduckgo.com/html/", f'<input name="q" value="{desk.query}">{listing}')

    assert desk.recorded(lambda search: search.results).engine == "duckduckgo-html"


def test_a_page_that_does_not_parse_is_reported_but_an_honest_empty_one_is_not(desk):
    nothing = '<div id="topstuff"><div class="card-section"><ul><li>Try other words.</ul></div></div>'
    desk.browser.open("https://www.google.com/search?q=empty" + HURRIED, google_page("", nothing))
    page = desk.open("<p>A layout that nobody has seen.", fragment=HURRIED)

    assert desk.recorded(lambda search: search.outcome == "unparsed").results == []
    Recorded(desk.browser, desk.store).popup(page).get_by_text("could not find the results on this Google").wait_for()
    assert desk.query in desk.companion.get("/engines").text
    assert not desk.store.rows("SELECT 1 FROM searches WHERE query = 'empty'")


def test_a_file_in_the_home_adds_an_engine_at_the_next_page_load(desk):
    (desk.companion.home.folder / "engines" / "library.json").write_text(json.dumps(LIBRARY))

    page = desk.browser.open("https://library.example/find?words=maps", HITS)

    desk.expect(page, "BA")
    assert desk.recorded(lambda search: search.ranking, "maps").results[0].url == "https://library.example/a"


def test_a_faulty_selector_in_the_users_file_is_named_in_the_popup(desk):
    faulty = LIBRARY | {"name": "faulty", "hosts": ["faulty.example"], "snippet": "p[["}
    (desk.companion.home.folder / "engines" / "faulty.json").write_text(json.dumps(faulty))

    page = desk.browser.open("https://faulty.example/find?words=maps", HITS)

    Recorded(desk.browser, desk.store).popup(page).get_by_text("faulty selector: p[[").wait_for()


def test_the_searxng_address_makes_that_instance_an_engine(desk):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    desk.companion.post("/settings/engines", "searxng_address=https://my.example/searx/", headers=form)
    hits = "".join(
        f'<article class="result"><h3><a href="https://{name}.example/">{name}</a></h3></article>' for name in "AB"
    )

    page = desk.browser.open(
        "https://my.example/searx/search", f'<input id="q" value="maps"><div id="urls">{hits}</div>'
    )

    desk.expect(page, "BA")


def test_kagis_sub_results_stay_with_their_parent(desk):
    html = Path(__file__).with_name("kagi.html").read_text(encoding="utf-8")
    page = desk.browser.open("https://kagi.com/search?q=jaguar", html)
    ranked = page.locator("[data-readlight-rank]")
    expect(ranked).to_have_count(10)
    assert ranked.locator(".sr-group").count() == page.locator(".sr-group").count() > 0
