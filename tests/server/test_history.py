import json
import re
from html import unescape
from urllib.parse import urlencode

import pytest

from readlight.clock import now_ms
from readlight.home import Home
from readlight.reading.simulated import Stay
from readlight.workspace import Workspace
from tests.ranking.senses import BREAD, CAT
from tests.support.command import readlight
from tests.support.companion import RunningCompanion
from tests.support.library import Library
from tests.support.past_searches import visit_results

MARKUP = '<img src=x onerror="alert(1)">'


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("history") / "home")
    with Workspace(home) as workspace, RunningCompanion(home) as companion:
        library = Library(workspace)
        library.add("cat", CAT, "Jaguars", dwell_s=30, at="2025-03-04T07:30+11:00")
        library.add("bread", BREAD, "Loaves", dwell_s=30, at="2025-03-01T20:00+00:00")
        library.finish()
        yield library, companion


def test_the_command_and_the_api_give_the_same_list(served):
    _, companion = served
    listed = json.loads(readlight(companion.home, "search", "-capybaras", "--json").stdout)
    assert [(hit["url"], hit["title"]) for hit in listed] == [("https://read.example/cat", "Jaguars")]
    assert companion.get("/api/search?q=-capybaras").json == listed
    assert companion.get("/api/search?q=%22*%00").json == companion.get("/api/search").json == []


def test_pages_are_listed_under_their_local_day_and_paging_parts_no_day_from_its_total(served):
    library, companion = served
    for number in range(110):
        library.add(f"old{number % 105}", title="An old page", dwell_s=6, at=f"2020-01-01T10:{number // 2:02}+00:00")
    library.add("oldest", title="The oldest", at="2019-01-01T10:00+00:00")
    first = companion.get("/history").text
    assert first.index("Tuesday 4 March 2025") < first.index("Jaguars") < first.index("Saturday 1 March 2025")
    links = {text: unescape(link) for link, text in re.findall(r'href="([^"]*)">(Older|Earlier that day)<', first)}
    rest, older = companion.get(links["Earlier that day"]).text, companion.get(links["Older"]).text
    assert (first.count("An old page"), rest.count("An old page"), first.count("2 visits")) == (100, 5, 5)
    assert (first.count("105 pages · 11 min"), rest.count("105 pages · 11 min")) == (1, 2)
    assert ["The oldest" in first, "The oldest" in older, "Older" in older] == [False, True, False]
    for day in "yesterday", "0001-01-01", "9999-12-31":
        assert day in companion.get(f"/history?until={day}").json["error"]
    assert "There are no pages here." in companion.get("/history?day=1970-01-01").text


def test_the_form_adds_context_and_keeps_its_choices(served):
    _, companion = served
    page = companion.get("/history?q=&site=read.example&when=march&when=&when=evening").text
    assert "Loaves" in page
    assert "Jaguars" not in page
    assert re.findall(r'value="(\w+)" selected', page) == ["march", "evening"]


def test_a_visit_shows_its_whole_text_with_heat_where_it_was_read_and_markup_stays_text(served):
    library, companion = served
    texts = [f"Otters juggle {MARKUP} stones.", "Filler that pushes the rest off the screen. " * 90, "Never seen."]
    visit = library.read("otters", texts, [Stay(0, 20)], MARKUP)
    page = companion.get(f"/history/visit/{visit.id}").text
    first, _, last = re.findall(r'<div id="p\d+" class="passage(.*?)</div>', page, re.S)
    assert 'class="heat"' in first
    assert "#:~:text=Otters%20juggle" in first
    assert last.startswith(" unread")
    assert 'class="heat"' not in last
    for shown in page, companion.get("/history").text, companion.get("/history?q=otters+<img+src=x").text:
        assert "onerror" in shown
        assert "<img src=x" not in shown
    assert companion.get("/history/visit/999999").status == 404


def test_the_form_on_a_visit_forgets_its_page(served):
    library, companion = served
    visit = library.add("regret", "An axolotl costume.")
    assert companion.get("/api/search?q=axolotl").json[0]["url"] == visit.url
    page = companion.get(f"/history/visit/{visit.id}").text
    action, url = re.search(
        r'method="post" action="(.*?)">\s*<input type="hidden" name="url" value="(.*?)"', page
    ).groups()
    companion.post(action, f"url={url}", headers={"Content-Type": "application/x-www-form-urlencoded"})
    assert visit.url not in [hit["url"] for hit in companion.get("/api/search?q=axolotl").json]


def test_an_unknown_time_is_no_error_and_the_command_and_the_page_name_the_known_ones(served):
    _, companion = served
    printed = readlight(companion.home, "search", "capybaras", "when:fortnight", "--json")
    assert json.loads(printed.stdout)[0]["title"] == "Jaguars"
    assert "when: takes today, yesterday" in printed.stderr
    assert "when: takes today, yesterday" in companion.get("/history?q=capybaras+when:fortnight").text
    assert "when: takes" not in companion.get("/history?q=capybaras&when=last-week").text


def test_a_past_search_is_found_despite_a_slip_and_forgotten_from_its_hit_or_by_command(served):
    library, companion = served
    for query in f"emscripten {MARKUP}", "emscripten -O3":
        visit_results(library.store, query, now_ms() - 60_000, "B")
    printed = readlight(companion.home, "search", "emscriptn", "--json")
    assert "“emscripten” instead of “emscriptn”" in printed.stderr
    assert companion.get("/api/search?q=emscriptn").json == json.loads(printed.stdout)
    assert {hit["title"]: hit["url"] for hit in json.loads(printed.stdout) if hit["kind"] == "search"}[
        "emscripten -O3"
    ] == "https://www.google.com/search?q=emscripten+-O3"
    assert "You searched for “emscripten -O3”" in readlight(companion.home, "search", "emscripten").stdout
    assert companion.socket().call("read_before", query="emscripten") == []

    assert "Forgot 1 search." in readlight(companion.home, "forget", "search", "Emscripten", "-O3").stdout
    page = companion.get("/history?q=emscriptn").text
    assert "“emscripten” instead of “emscriptn”" in page
    assert "<img src=x" not in page + companion.get("/searches").text
    ((action, query),) = re.findall(r'method="post" action="(.*?)">\s*<input [^>]*name="query" value="(.*?)"', page)
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    answer = companion.post(action, urlencode({"query": unescape(query)}), headers=form).text
    assert "Forgot 1 search." in answer
    assert "emscripten" not in answer + companion.get("/history?q=emscriptn").text
    assert companion.post(action, "query=+", headers=form).status == 400
