"""Invented pages to read, and what the store holds after a browser has read them."""

from contextlib import contextmanager

from readlight.home import Home
from readlight.server.pairing import write_extension
from readlight.store.database import Store
from readlight.store.events import events_of_visit
from readlight.store.passages import passages_of_visit
from readlight.store.visits import select_visits
from tests.support.chromium import Browser
from tests.support.companion import RunningCompanion


def paragraphs(topic, count=8):
    """Eight are a long article, which the extension sends without waiting for a sign-in form."""
    filler = "and it goes on, as a paragraph does, for long enough to be taken for prose. " * 3
    return "".join(f'<p id="{topic}{n}">Paragraph {n} is about {topic}, {filler}</p>' for n in range(count))


def document(body, title="A page"):
    return f'<!doctype html><html lang="en"><title>{title}</title><body style="font: 18px/1.5 serif">{body}'


def article(topic, count=8):
    return document(f"<article>{paragraphs(topic, count)}</article>", topic)


class Recorded:
    def __init__(self, browser, store, companion=None):
        self.browser, self.store, self.companion = browser, store, companion

    def visits(self, url):
        return select_visits(self.store, "WHERE url = ? ORDER BY visits.id", [url])

    def passages(self, url, visit=-1):
        found = self.visits(url)
        return [passage.text for passage in passages_of_visit(self.store, found[visit].id).values()] if found else []

    def text(self, url, visit=-1):
        return "\n".join(self.passages(url, visit))

    def events(self, url, kind, visit=-1):
        found = self.visits(url)
        return [e for e in events_of_visit(self.store, found[visit].id) if isinstance(e, kind)] if found else []

    def wait_for_text(self, url, part=""):
        self.browser.wait_for(lambda: (text := self.text(url)) and part in text)
        return self.text(url)

    def wait_for_event(self, url, kind, condition=lambda _: True):
        return self.browser.wait_for(lambda: [event for event in self.events(url, kind) if condition(event)])[-1]

    def read(self, url, body):
        page = self.browser.open(url, body)
        self.wait_for_text(url)
        return page

    def catch_up(self):
        """Batches are delivered in order, so once a new page is stored, so is all that was sent before it."""
        url = f"https://marker.example/{len(select_visits(self.store, ''))}"
        self.read(url, article("markers")).close()

    def wait_for_icon(self, headline):
        """The tooltip of the toolbar icon, for the tab in front."""
        script = """async () => {
            const [tab] = await chrome.tabs.query({active: true, lastFocusedWindow: true});
            return chrome.action.getTitle({tabId: tab.id});
        }"""
        self.browser.wait_for(lambda: headline in self.browser.worker.evaluate(script))

    def popup(self, page):
        """The real popup, in a tab behind `page`, so that it describes `page` as it would from the toolbar."""
        popup = self.browser.open(self.browser.extension_url("popup/popup.html"))
        page.bring_to_front()
        return popup

    def close_tabs(self):
        for page in self.browser.context.pages[1:]:
            page.close()


@contextmanager
def recording(playwright, folder, **options):
    """A companion and a paired browser, for tests to share."""
    home = Home(folder / "home")
    with RunningCompanion(home) as companion, Store(home.database) as store:
        write_extension(store, folder / "extension", companion.port)
        with Browser(playwright, folder / "profile", folder / "extension", **options) as browser:
            browser.wait_for(lambda: "is connected" in companion.get("/welcome/connection").text)
            yield Recorded(browser, store, companion)
