"""What Chromium paints of a reordered search, frame by frame, beside the same ranking asked for over HTTP.

The bar: 19 of 20 searches never paint the engine's order, and the final order shows within twice the bare request plus
two frames. The history is simulated. Every search sets out from another site, so it gets a new process, and has a query
and snippets that the companion has not seen.
"""

import argparse
import itertools
import statistics
import time
from functools import partial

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
from tests.support.result_pages import control, google_page, listing_of
from tests.support.slow_engine import FRAME_LOG, SlowEngine

FRAME_MS = 1000 / 60
# For the browser to finish with one page before the next, as it would while a person types.
REST_MS = 700
START_URL = "https://start.example/"
# Seconds before the top of the page is sent, and then before its results are.
NETWORKS = {
    "top after 100 ms, results after 300": (0.1, 0.2),
    "whole page after 200 ms": (0.2, 0),
    "no delay": (0, 0),
}
# The clock starts when the parser has passed the last result, which is before it can be painted.
STOPWATCH = "<script>parsedMs = performance.now()</script>"

_numbers = itertools.count()


def unseen_search():
    number = next(_numbers)
    results = [Result(f"{each.url}/{number}", each.title, f"{each.snippet} Part {number}.") for each in JAGUAR]
    # The query's words stay the same, so that the same results move.
    return "".join(letter.upper() if number >> place & 1 else letter for place, letter in enumerate("jaguar")), results


def search_in_page(page, engine, top_s, results_s):
    """Whether any other order was painted first, and the time to the final one. None if nothing was reordered."""
    query, results = unseen_search()
    top, rest = google_page("\0", STOPWATCH, before=f"{FRAME_LOG}<h1>Search</h1>").split("\0")
    rest = listing_of(results) + rest
    parts = [top, partial(time.sleep, results_s), rest] if results_s else [top + rest]
    page.goto(START_URL)
    page.wait_for_timeout(REST_MS)
    page.goto(engine.serve(query, partial(time.sleep, top_s), *parts))
    # Looking for the control at once would take processor time from the search.
    page.wait_for_timeout(REST_MS)
    control(page).wait_for()
    frames, parsed_ms = page.evaluate("new Promise((done) => setTimeout(() => done([painted, parsedMs]), 100))")
    if frames[-1]["titles"] == [each.title for each in results]:
        return None
    return len(frames) > 1, frames[-1]["ms"] - parsed_ms


def time_over_http(page, companion):
    query, results = unseen_search()
    page.wait_for_timeout(REST_MS)
    began = time.perf_counter()
    answer = companion.post("/api/rerank", {"query": query, "results": results})
    assert answer.status == 200, answer.text
    return (time.perf_counter() - began) * 1000


def measure(home, searches):
    folder = home.folder.parent
    with Workspace(home) as workspace:
        read(workspace.store, "https://zoo.example/", "The jaguar", [CAT], now_ms() - 200_000, 120)
        pipeline.finish(workspace)
    with RunningCompanion(home) as companion, SlowEngine() as engine, sync_playwright() as playwright:
        engine.add_to(home)
        with Store(home.database) as store:
            write_extension(store, folder / "extension", companion.port)
        with Browser(playwright, folder / "profile", folder / "extension") as browser:
            browser.wait_for(lambda: "is connected" in companion.get("/welcome/connection").text)
            page = browser.open(START_URL, "<p>Start")
            cold = search_in_page(page, engine, 0.2, 0)
            in_page, over_http = {name: [] for name in NETWORKS}, []
            # In turns, so that whatever else the machine does falls on all alike.
            for _ in range(searches):
                for name, delays_s in NETWORKS.items():
                    in_page[name].append(search_in_page(page, engine, *delays_s))
                over_http.append(time_over_http(page, companion))
    return cold, in_page, over_http


def spread(times_ms):
    slow_ms = statistics.quantiles(times_ms, n=20, method="inclusive")[-1]
    return f"median {statistics.median(times_ms):4.0f} ms, 95th percentile {slow_ms:4.0f} ms"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pages", type=int, default=10_000, help="pages in the history")
    parser.add_argument("--searches", type=int, default=40, help="for each kind of network")
    options = parser.parse_args()
    with simulated_home(options.pages) as home:
        cold, in_page, over_http = measure(home, options.searches)
    print(f"{options.pages:,} pages, searches of 10 unseen results")
    print(f"{'POST /api/rerank':37}{spread(over_http)}")
    print(f"{'twice that, plus two frames':44}{2 * statistics.median(over_http) + 2 * FRAME_MS:4.0f} ms")
    for name, searches in in_page.items():
        jumps, times_ms = zip(*filter(None, searches), strict=True)
        print(f"{name:37}{spread(times_ms)}; {jumps.count(False)} of {len(searches)} painted only the final order")
    print("first search, models not loaded:", f"{cold[1]:.0f} ms" if cold else "only offered")


if __name__ == "__main__":
    main()
