"""Time in Chromium from results shown to results reordered, beside the same ranking asked for over HTTP.

The history is simulated. Every search has snippets that the companion has not seen.
"""

import argparse
import statistics
import time

from playwright.sync_api import sync_playwright

from readlight import pipeline
from readlight.clock import now_ms
from readlight.protocol.events import Result
from readlight.server.pairing import write_extension
from readlight.store.database import Store
from readlight.workspace import Workspace
from tests.benchmarks.histories import simulated_home
from tests.ranking.senses import CAT, JAGUAR
from tests.support.chromium import Browser
from tests.support.companion import RunningCompanion
from tests.support.history import read
from tests.support.result_pages import control, google_page

# The clock starts when the parser has passed the last result, which is before it can be painted.
STOPWATCH = """<script>
  const [shownMs, engineOrder] = [performance.now(), rso.textContent];
  window.times = {};
  new MutationObserver(() => {
    times.numbered ??= performance.now() - shownMs;
    if (rso.textContent !== engineOrder) times.reordered ??= performance.now() - shownMs;
  }).observe(rso, { subtree: true, childList: true, attributes: true });
</script>"""


def unseen_results(number):
    return [Result(f"{each.url}/{number}", each.title, f"{each.snippet} Part {number}.") for each in JAGUAR]


def time_in_page(browser, page, number):
    listing = "".join(
        f'<div class="g"><a href="{each.url}"><h3>{each.title}</h3></a><div class="st">{each.snippet}</div></div>'
        for each in unseen_results(number)
    )
    url = f"https://www.google.com/search?q=jaguar&start={number}"
    browser.serve(url, google_page(listing, STOPWATCH))
    page.goto(url)
    control(page).wait_for()
    return page.evaluate("times")


def time_over_http(companion, number):
    began = time.perf_counter()
    answer = companion.post("/api/rerank", {"query": "jaguar", "results": unseen_results(number)})
    assert answer.status == 200, answer.text
    return (time.perf_counter() - began) * 1000


def measure(home, searches):
    folder = home.folder.parent
    with Workspace(home) as workspace:
        read(workspace.store, "https://zoo.example/", "The jaguar", [CAT], now_ms() - 200_000, 120)
        pipeline.finish(workspace)
    with RunningCompanion(home) as companion, Store(home.database) as store, sync_playwright() as playwright:
        write_extension(store, folder / "extension", companion.port)
        with Browser(playwright, folder / "profile", folder / "extension") as browser:
            browser.wait_for(lambda: "is connected" in companion.get("/welcome/connection").text)
            page = browser.context.new_page()
            cold = time_in_page(browser, page, 0)
            in_page = [time_in_page(browser, page, number) for number in range(1, searches + 1)]
            over_http = [time_over_http(companion, -number) for number in range(1, searches + 1)]
    return cold, in_page, over_http


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=10_000, help="pages in the history")
    parser.add_argument("--searches", type=int, default=60)
    options = parser.parse_args()
    with simulated_home(options.pages) as home:
        cold, in_page, over_http = measure(home, options.searches)
    reordered = [times["reordered"] for times in in_page if "reordered" in times]
    rows = {
        "shown to parsed and numbered": [times["numbered"] for times in in_page],
        "shown to reordered": reordered,
        "baseline: POST /api/rerank": over_http,
    }
    print(f"{options.pages:,} pages, {options.searches} searches of 10 unseen results")
    for name, times_ms in rows.items():
        print(f"{name:30} median {statistics.median(times_ms):5.0f} ms", end="   ")
        print(f"95th percentile {statistics.quantiles(times_ms, n=20)[-1]:5.0f} ms")
    print(f"too late to be applied: {len(in_page) - len(reordered)}")
    print("first search, models not loaded:", f"{cold['reordered']:.0f} ms" if "reordered" in cold else "only offered")


if __name__ == "__main__":
    main()
