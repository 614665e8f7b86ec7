"""Small result pages in Google's shape, and a browser whose rankings a test decides."""

import itertools
from contextlib import contextmanager
from html import escape
from urllib.parse import quote_plus

from readlight.home import Home
from readlight.server.pairing import write_extension
from readlight.store.database import Store
from readlight.store.searches import recent_searches
from tests.support.chromium import Browser
from tests.support.companion import RunningCompanion

# Answers the ranker's calls in its place, by default with the reverse order. All else reaches the real companion.
_SCRIPT_RANKINGS = """() => {
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (text) {
    const { id, name, arguments: asked } = JSON.parse(text);
    if (!["rerank", "wake", "explain", "less_like_this", "site_rule"].includes(name)) return send.call(this, text);
    const reply = (value) =>
      this.dispatchEvent(new MessageEvent("message", { data: JSON.stringify({ type: "ack", id, value }) }));
    if (name === "wake") return reply(null);
    if (name !== "rerank") {
      script.told.push([name, asked]);
      return reply(name === "explain" ? script.explanation : null);
    }
    const order = asked.results.map((_, index) => index).reverse();
    const ranking = `ranking-${script.asked.push(asked)}`;
    const answer = () => reply({ order, ranking, hidden: [], explained: [], interleaved: false, ...script.answer });
    if (script.held) script.held.push(answer);
    else answer();
  };
}"""

RANKS = "[...document.querySelectorAll('[data-readlight-rank]')].map((each) => Number(each.dataset.readlightRank))"

_numbers = itertools.count()


def result(name, href=None, inner=""):
    return (
        f'<div class="g"><a href="{escape(href or f"https://{name.lower()}.example/")}"><h3>{name}</h3>'
        f'<cite>https://{name.lower()}.example › guide</cite></a><div class="VwiC3b">About {name}.</div>{inner}</div>'
    )


def results(names):
    return "".join(map(result, names))


def google_page(body, after=""):
    return (
        "<!doctype html><title>Search</title><style>body { margin: 80px } "
        ".g { display: flow-root; height: 110px; width: 600px }</style>"
        f'<div id="search"><div id="rso">{body}</div></div>{after}'
    )


def titles(page):
    """Of the results on screen, in document order."""
    return "".join(page.locator("[data-readlight-rank]:visible h3").all_text_contents())


def control(page):
    return page.get_by_role("group", name="Readlight")


class Desk:
    """One companion and one browser for a whole module. Each test has a query of its own."""

    def __init__(self, browser, companion, store):
        self.browser, self.companion, self.store = browser, companion, store
        self.query = self.url = ""
        browser.worker.evaluate(_SCRIPT_RANKINGS)

    def reset(self):
        for page in self.browser.context.pages[1:]:
            page.close()
        self.browser.worker.evaluate("globalThis.script = { asked: [], told: [], answer: {}, held: null }")
        self.query = f"query {next(_numbers)}"
        self.url = f"https://www.google.com/search?q={quote_plus(self.query)}"

    def open(self, body, after=""):
        return self.browser.open(self.url, google_page(body, after))

    def answer(self, **fields):
        self.browser.worker.evaluate("(fields) => { script.answer = fields; }", fields)

    def explanation(self, **fields):
        self.browser.worker.evaluate("(fields) => { script.explanation = fields; }", fields)

    def hold(self):
        self.browser.worker.evaluate("script.held = []")

    def release(self):
        self.browser.wait_for(lambda: self.browser.worker.evaluate("script.held.length"))
        self.browser.worker.evaluate("script.held.forEach((answer) => answer()); script.held = null")

    @property
    def asked(self):
        return self.browser.worker.evaluate("script.asked")

    @property
    def told(self):
        return self.browser.worker.evaluate("script.told")

    def expect(self, page, order):
        self.browser.wait_for(lambda: titles(page) == order, 30)

    def recorded(self, condition, query=None):
        """The latest stored search for this test's query, once it meets the condition."""

        def latest():
            found = [search for search in recent_searches(self.store, 100) if search.query == (query or self.query)]
            return found and condition(found[0]) and found[0]

        return self.browser.wait_for(latest, 30)


@contextmanager
def open_desk(playwright, folder):
    home = Home(folder / "home").create()
    with RunningCompanion(home) as companion, Store(home.database) as store:
        write_extension(store, folder / "extension", companion.port)
        with Browser(playwright, folder / "profile", folder / "extension") as browser:
            browser.wait_for(lambda: "is connected" in companion.get("/welcome/connection").text)
            yield Desk(browser, companion, store)
