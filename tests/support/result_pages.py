"""Small result pages in Google's shape, and a browser whose rankings a test decides."""

import itertools
import re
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
  const answers = {
    foresee: ({ query }) => (script.preflights.push(query), () => ({ may_move: script.mayMove })),
    rerank(asked) {
      const order = asked.results.map((_, index) => index).reverse();
      const ranking = `ranking-${script.asked.push(asked)}`;
      return () => ({ order, ranking, hidden: [], explained: [], interleaved: false, ...script.answer });
    },
    explain: (asked) => (script.explained.push(asked), () => script.explanation),
    less_like_this: (asked) => told("less_like_this", asked, { asked_less: true }),
    undo_less_like_this: (asked) => told("undo_less_like_this", asked, { asked_less: false }),
    site_rule: (asked) => told("site_rule", asked, { rule: asked.rule }),
  };
  const told = (name, asked, change) => {
    script.told.push([name, asked]);
    Object.assign(script.explanation, change);
    return () => null;
  };
  WebSocket.prototype.send = function (text) {
    const { id, name, events, arguments: asked } = JSON.parse(text);
    script.sent.push(name ?? events?.[0].url);
    if (events && script.stalled) return script.stalled.push(() => send.call(this, text));
    if (!answers[name]) return send.call(this, text);
    const answer = answers[name](asked);
    const reply = () => {
      const value = answer();
      const message = value?.error ? { type: "error", id, message: value.error } : { type: "ack", id, value };
      this.dispatchEvent(new MessageEvent("message", { data: JSON.stringify(message) }));
    };
    if (script.holding.includes(name)) script.held.push({ name, reply });
    else reply();
  };
}"""
_NEW_SCRIPT = """globalThis.script = {
  asked: [], explained: [], preflights: [], sent: [], told: [], held: [], holding: [], answer: {}, mayMove: false,
}"""

# No limit of the extension's may run out because a test machine is slow, so in the desk's copy they last ten minutes.
# On a page whose address ends in HURRIED they have the values below, where `{}` is the one that is shipped.
HURRIED = "#hurried"
_LIMITS = {
    "content/joined.js": {"PATIENCE_MS": "0", "DRAWING_MS": "0", "HOLD_MS": "{}", "HANDOVER_MS": "{}"},
    "background/engines.js": {"ADDED_TIMEOUT_MS": "{}"},
    "background/preflight.js": {"MARKED_MS": "{}"},
}

TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
RANKS = "[...document.querySelectorAll('[data-readlight-rank]')].map((each) => Number(each.dataset.readlightRank))"

_numbers = itertools.count()


def result(name, href=None, inner=""):
    return (
        f'<div class="g"><a href="{escape(href or f"https://{name.lower()}.example/")}"><h3>{name}</h3>'
        f'<cite>https://{name.lower()}.example › guide</cite></a><div class="VwiC3b">About {name}.</div>{inner}</div>'
    )


def results(names):
    return "".join(map(result, names))


def listing_of(found):
    return "".join(
        f'<div class="g"><a href="{each.url}"><h3>{each.title}</h3></a><div class="VwiC3b">{each.snippet}</div></div>'
        for each in found
    )


def google_page(body, after="", before=""):
    return (
        "<!doctype html><title>Search</title><style>body { margin: 80px } "
        ".g { display: flow-root; height: 110px; width: 600px }</style>"
        f'{before}<div id="search"><div id="rso">{body}</div></div>{after}'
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
        browser.worker.evaluate(_NEW_SCRIPT)
        browser.worker.evaluate(_SCRIPT_RANKINGS)

    def reset(self):
        for page in self.browser.context.pages[1:]:
            page.close()
        self.browser.worker.evaluate(_NEW_SCRIPT)
        self.query = f"query {next(_numbers)}"
        self.url = f"https://www.google.com/search?q={quote_plus(self.query)}"

    def open(self, body, after="", fragment=""):
        return self.browser.open(self.url + fragment, google_page(body, after))

    def answer(self, **fields):
        self.browser.worker.evaluate("(fields) => { script.answer = fields; }", fields)

    def answer_preflight(self, may_move):
        self.browser.worker.evaluate("(mayMove) => { script.mayMove = mayMove; }", may_move)

    def explanation(self, **fields):
        plain = {"site": "c.example", "rule": None, "disliked": False, "asked_less": False, "last_read_ms": None}
        fields = plain | {"reasons": [], "passages": []} | fields
        self.browser.worker.evaluate("(fields) => { script.explanation = fields; }", fields)

    def hold(self, *calls):
        self.browser.worker.evaluate("(calls) => { script.holding = calls; }", list(calls) or ["rerank"])

    def release(self):
        self.browser.wait_for(lambda: self.browser.worker.evaluate("script.held.some(({ name }) => name === 'rerank')"))
        self.browser.worker.evaluate("script.holding = []; script.held.splice(0).forEach(({ reply }) => reply())")

    @property
    def preflights(self):
        return self.browser.worker.evaluate("script.preflights")

    @property
    def explained(self):
        return self.browser.worker.evaluate("script.explained")

    @property
    def asked(self):
        return self.browser.worker.evaluate("script.asked")

    @property
    def told(self):
        return self.browser.worker.evaluate("script.told")

    def expect(self, page, order):
        self.browser.wait_for(lambda: titles(page) == order)

    def recorded(self, condition, query=None):
        """The latest stored search for this test's query, once it meets the condition."""

        def latest():
            found = [search for search in recent_searches(self.store, 100) if search.query == (query or self.query)]
            return found and condition(found[0]) and found[0]

        return self.browser.wait_for(latest)


def _stretch_limits(extension):
    for name, limits in _LIMITS.items():
        text = (extension / name).read_text(encoding="utf-8")
        for limit, hurried in limits.items():
            value = f'location.hash === "{HURRIED}" ? {hurried} : 600_000'.format(r"\1")
            text, count = re.subn(rf"(?<=^const {limit} = )([\d_]+)", value, text, flags=re.MULTILINE)
            assert count == 1, limit
        (extension / name).write_text(text, encoding="utf-8")


@contextmanager
def open_desk(playwright, folder):
    home = Home(folder / "home").create()
    with RunningCompanion(home) as companion, Store(home.database) as store:
        write_extension(store, folder / "extension", companion.port)
        _stretch_limits(folder / "extension")
        with Browser(playwright, folder / "profile", folder / "extension") as browser:
            browser.wait_for(lambda: "is connected" in companion.get("/welcome/connection").text)
            yield Desk(browser, companion, store)
