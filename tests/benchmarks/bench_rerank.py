"""Time and memory of a search over 1,000 and 10,000 simulated pages, for the default ranker and the paper's.

Every query and result is unseen, and is really embedded. Each measurement runs in a new process,
as the analyst does.
"""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil

from readlight.clock import now_ms
from readlight.home import Home
from readlight.ranking import live
from readlight.ranking.history import Search
from readlight.settings import change_settings
from readlight.settings.ranking import RankingSettings
from readlight.workspace import Workspace
from tests.benchmarks.histories import SIZES, Writer, simulated_home


def timed(workspace, searches):
    """Wall and CPU milliseconds of each search."""
    times = []
    for query, results in searches:
        wall_s, cpu_s = time.perf_counter(), time.process_time()
        live.rerank(workspace, Search(query, results, now_ms()))
        times.append((1000 * (time.perf_counter() - wall_s), 1000 * (time.process_time() - cpu_s)))
    return np.array(times)


def measure(folder):
    with Workspace(Home(Path(folder))) as workspace:
        live.warm(workspace)
        ready = [time.time() - psutil.Process().create_time(), time.process_time()]
        writer = Writer(2)
        ten = timed(workspace, [writer.search(10) for _ in range(60)])
        many = timed(workspace, [writer.search(300) for _ in range(3)])
    figures = [*np.median(ten, axis=0), *np.percentile(ten, 95, axis=0), *np.median(many, axis=0)]
    print(json.dumps([*figures, *(1000 * each for each in ready), psutil.Process().memory_info().rss / 1e6]))


def main():
    columns = "10, median", "10, p95", "300, median", "cold start"
    print(f"{'wall (CPU) ms':16}" + "".join(f"{column:>16}" for column in columns) + "  memory")
    for pages in SIZES:
        with simulated_home(pages) as home, Workspace(home) as workspace:
            for ranker in "default", "paper":
                change_settings(workspace.store, RankingSettings, ranker=ranker)
                output = subprocess.check_output([sys.executable, "-m", __spec__.name, home.folder])
                *times, memory_mb = json.loads(output)
                cells = [f"{wall:,.0f} ({cpu:,.0f})" for wall, cpu in zip(times[::2], times[1::2], strict=True)]
                row = "".join(f"{cell:>16}" for cell in cells)
                print(f"{ranker:8}{pages:7,} {row}  {memory_mb:.0f} MB", flush=True)


if __name__ == "__main__":
    measure(sys.argv[1]) if sys.argv[1:] else main()
