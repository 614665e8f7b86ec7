"""What the content script costs on the longest saved article, beside the same browser without the extension.

Times are the main thread's processor time. The page's own scripts are blocked, so all script time is the extension's.
"""

import gzip
import json
import os
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.chromium import Browser
from tests.support.recorded import recording

URL = "https://saved.example/longest"
SCROLL_S = 20
SCRIPT_EVENTS = {"FunctionCall", "RunMicrotasks", "TimerFire", "EventDispatch", "v8.evaluateModule"}


def busy_s(session):
    return next(m["value"] for m in session.send("Performance.getMetrics")["metrics"] if m["name"] == "TaskDuration")


def scroll(page):
    """A wheel notch five times a second, which is skimming."""
    for _ in range(5 * SCROLL_S):
        page.mouse.wheel(0, 60)
        page.wait_for_timeout(200)


def busy_share(session, work):
    before_s, start_s = busy_s(session), time.monotonic()
    work()
    return (busy_s(session) - before_s) / (time.monotonic() - start_s)


def script_ms(trace):
    """The longest task, and all of them together."""
    events = json.loads(trace)["traceEvents"]
    page_threads = {(event["pid"], event["tid"]) for event in events if event["name"] == "ParseHTML"}
    scripts = [e for e in events if e["name"] in SCRIPT_EVENTS and (e["pid"], e["tid"]) in page_threads]
    longest_ms = max((event.get("tdur", 0) for event in scripts), default=0) / 1000
    total_ms, end_us = 0, 0
    for event in sorted(scripts, key=lambda event: (event["ts"], -event.get("dur", 0))):
        # One that began inside another is counted already.
        if event["ts"] >= end_us:
            total_ms, end_us = total_ms + event.get("tdur", 0) / 1000, event["ts"] + event.get("dur", 0)
    return longest_ms, total_ms


def measure(name, browser, html):
    browser.serve(URL, html, {"Content-Security-Policy": "script-src 'none'"})
    page = browser.context.new_page()
    browser.context.browser.start_tracing(page=page, categories=["devtools.timeline", "v8.execute", "v8"])
    page.goto(URL)
    scroll(page)
    longest_ms, total_ms = script_ms(browser.context.browser.stop_tracing())
    session = browser.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})
    scrolling = busy_share(session, lambda: scroll(page))
    still = busy_share(session, lambda: page.wait_for_timeout(10_000))
    print(f"{name}: script {total_ms:.0f} ms while loading and scrolling, longest task {longest_ms:.0f} ms")
    print(f"    main thread {scrolling:.1%} scrolling, {still:.2%} still")


def main():
    articles = (Path(os.environ["READLIGHT_TEST_DATA"]) / "pages" / "articles").glob("*.html.gz")
    html = max((gzip.decompress(path.read_bytes()) for path in articles), key=len)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        with Browser(playwright, Path(folder) / "plain") as browser:
            measure("without the extension", browser, html)
        with recording(playwright, Path(folder)) as recorded:
            measure("with the extension", recorded.browser, html)
            print(f"{len(recorded.passages(URL))} passages, {recorded.visits(URL)[0].last_seq + 1} events")


if __name__ == "__main__":
    main()
