"""What the extension must never record or give away."""

import pytest

from readlight.protocol import events
from readlight.reading.privacy import is_search, reason_to_exclude
from tests.support.address_cases import CLEANED, EXCLUSIONS, PRIVATE, RECORDED, SEARCHES
from tests.support.recorded import article, document, paragraphs, recording

SIGN_IN = '<form><input name="user"><input type="password"></form>'
CARD = '<form><input name="cardNumber"></form>'


@pytest.fixture(scope="module")
def shared(playwright, tmp_path_factory):
    with recording(playwright, tmp_path_factory.mktemp("privacy")) as recorded:
        yield recorded


@pytest.fixture
def recorded(shared):
    yield shared
    shared.close_tabs()


def test_the_extension_reads_the_rules_as_the_companion_does(recorded):
    page = recorded.browser.open(recorded.browser.extension_url("popup/popup.html"))
    cleaned, excluded = page.evaluate(
        """async ([urls, cases]) => {
            const rules = await (await import("/background/privacy.js")).privacyRules;
            const reasonOf = ([url, excluded_sites, allowed_sites]) =>
                rules.skipReasonOf(url, {excluded_sites, allowed_sites});
            return [urls.map((url) => rules.cleanUrl(url)), cases.map((one) => reasonOf(one) !== null)];
        }""",
        [list(CLEANED), [list(case) for case in EXCLUSIONS]],
    )
    assert dict(zip(CLEANED, cleaned, strict=True)) == CLEANED
    assert [(*case[:3], answer) for case, answer in zip(EXCLUSIONS, excluded, strict=True)] == EXCLUSIONS


def test_the_extension_gives_the_companions_reasons_and_knows_the_same_searches(recorded):
    urls = " ".join([*PRIVATE.values(), RECORDED, SEARCHES]).split()
    page = recorded.browser.open(recorded.browser.extension_url("popup/popup.html"))
    answers = page.evaluate(
        """async (urls) => {
            const rules = await (await import("/background/privacy.js")).privacyRules;
            const lists = {excluded_sites: [], allowed_sites: []};
            return urls.map((url) => [rules.skipReasonOf(url, lists), rules.isSearch(url)]);
        }""",
        urls,
    )
    assert answers == [[reason_to_exclude(url, (), ()), is_search(url)] for url in urls]


def test_a_visit_is_stored_under_its_cleaned_address(recorded):
    recorded.browser.open("https://clean.example/a?id=1&token=hush&utm_source=x#top", article("newts"))
    assert "hush" not in recorded.wait_for_event("https://clean.example/a?id=1", events.VisitBegan).url


@pytest.mark.parametrize(
    ("url", "html", "reason"),
    [
        ("https://www.chase.com/", article("balances"), "Banks, mail"),
        ("https://form.example/a", document(paragraphs("terms", 2) + SIGN_IN), "Sign-in pages"),
        ("https://form.example/b", document(paragraphs("terms") + SIGN_IN, "Sign in"), "Sign-in pages"),
        ("https://form.example/c", document(paragraphs("terms") + CARD), "Payment pages"),
    ],
    ids=["bank", "sign-in", "sign-in with long terms", "payment"],
)
def test_a_private_page_leaves_no_trace_and_the_popup_says_why(recorded, url, html, reason):
    page = recorded.browser.open(url, html)
    recorded.popup(page).get_by_text(reason).wait_for()
    page.close()
    recorded.catch_up()
    assert not recorded.visits(url)


def test_a_sign_in_form_that_is_drawn_late_still_leaves_no_trace(recorded):
    late = f"<script>setTimeout(() => document.body.insertAdjacentHTML('beforeend', '{SIGN_IN}'), 1500)</script>"
    page = recorded.browser.open(url := "https://form.example/late", document(f"<p>Welcome back.</p>{late}"))
    recorded.popup(page).get_by_text("Sign-in pages").wait_for()
    page.close()
    recorded.catch_up()
    assert not recorded.visits(url)


def test_an_article_with_a_login_box_in_its_header_is_an_article(recorded):
    html = document(f"<header>{SIGN_IN}</header><div>{paragraphs('toads', 2)}</div>")
    page = recorded.read("https://form.example/article", html)
    page.fill("[name=user]", "typed")
    assert len(recorded.passages(page.url)) == 2


def test_a_private_route_leaks_into_neither_the_visit_before_nor_the_one_after(recorded):
    page = recorded.read("https://shop.example/item", article("kettles"))
    page.evaluate(
        """html => {
            document.querySelector("article").innerHTML = html;
            document.title = "PRIVATE";
            history.pushState(null, "", "/checkout");
        }""",
        paragraphs("PRIVATE"),
    )
    recorded.wait_for_icon("Not recorded")
    page.evaluate("history.pushState(null, '', '/next')")
    page.evaluate("html => PRIVATE7.insertAdjacentHTML('afterend', html)", paragraphs("teapots"))
    recorded.wait_for_text("https://shop.example/next", "teapots")
    assert not recorded.visits("https://shop.example/checkout")
    for url in ("https://shop.example/item", "https://shop.example/next"):
        assert "PRIVATE" not in recorded.text(url) + recorded.visits(url)[0].title


def test_the_companions_own_pages_are_not_recorded_but_other_local_pages_are(recorded):
    port = recorded.browser.worker.evaluate("async () => (await (await fetch('/pairing.json')).json()).port")
    page = recorded.browser.open(f"http://localhost:{port}/", article("history"))
    recorded.popup(page).get_by_text("its own pages").wait_for()
    recorded.read("http://localhost:3000/", article("drafts"))
    assert not recorded.visits(page.url)


def test_a_content_script_gets_no_token_and_speaks_only_for_its_own_site(recorded):
    page = recorded.read("https://nosy.example/", article("magpies"))
    answers = recorded.browser.worker.evaluate("""async () => {
        const [{id}] = await chrome.tabs.query({url: "https://nosy.example/"});
        const func = async () => {
            const ask = (name, question) => chrome.runtime.sendMessage({name, question});
            const url = "https://other.example/";
            const events = [{kind: "visit", seq: 0, t_ms: Date.now(), url, title: ""}];
            return {
                pairing: await fetch(chrome.runtime.getURL("pairing.json")).then(() => "read", () => "refused"),
                storage: await chrome.storage.local.get(),
                camera: await ask("setCamera", {enabled: true}),
                foreign: await ask("record", {visit: "0123456789", url, events}),
            };
        };
        return (await chrome.scripting.executeScript({target: {tabId: id}, func}))[0].result;
    }""")
    assert answers == {
        "pairing": "refused",
        "storage": {},
        "camera": {"error": 'This sender may not ask for "setCamera".'},
        "foreign": {"answer": False},
    }
    assert not page.evaluate("performance.getEntries().some(({name}) => name.includes('extension'))")


def test_the_browser_keeps_the_extension_out_of_private_windows(recorded):
    assert recorded.browser.worker.evaluate("chrome.runtime.getManifest().incognito") == "not_allowed"
    assert not recorded.browser.worker.evaluate("chrome.extension.isAllowedIncognitoAccess()")
