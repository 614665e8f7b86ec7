"""The panel's feature step on two workers, for 100 and 1,000 simulated participants. The smaller is the baseline.

With the argument `quality`, it trains instead on panels whose pulse follows a page's worth, or is noise.
Times are of the processor, summed over all processes, so that other work on the machine does not count.
"""

import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

import psutil

from readlight.demo.panel import write_panel_bundle
from readlight.studies.panel.features import compute_features
from readlight.studies.panel.measuring import measure
from readlight.studies.panel.members import panel_of
from readlight.studies.panel.workers import local_workers
from tests.support.simulated_panel import simulated_people

SIZES = (100, 1_000)
SEARCHES_EACH = 6
PAPER_PEOPLE = 23_000
# A tenth of what the paper's Table 1 gives for each person.
TENTH_SEARCHES, TENTH_READINGS = 113, 124_000


def cpu_s(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def watch(processes, peaks, done):
    while not done.wait(0.25):
        for process in processes:
            peaks[process] = max(peaks.get(process, 0), process.memory_info().rss)


def feature_step(folder, size):
    """Seconds, and the peak MB of a worker and of the command. Queries grow with the people, and so keys do."""
    bundle = write_panel_bundle(folder / f"{size}.zip", simulated_people(size, size // 4, SEARCHES_EACH, 4))
    members, me = panel_of([bundle], 5).members, psutil.Process()
    with local_workers(2) as workers:
        # Starting a worker takes the same time for any panel.
        list(workers.run([partial(measure, members[:1], 1)] * 8))
        children, peaks, done = me.children(), {}, threading.Event()
        watcher = threading.Thread(target=watch, args=([me, *children], peaks, done))
        before_s = cpu_s([me, *children])
        watcher.start()
        try:
            compute_features(members, 5, workers)
        finally:
            done.set()
            watcher.join()
        return cpu_s([me, *children]) - before_s, max(peaks[child] for child in children) / 1e6, peaks[me] / 1e6


def scale(folder):
    print("| Participants | CPU (s) | Each (ms) | Peak of a worker (MB) | Peak of the command (MB) |")
    for size in SIZES:
        seconds, worker_mb, command_mb = feature_step(folder, size)
        print(f"| {size:,} | {seconds:.1f} | {1000 * seconds / size:.0f} | {worker_mb:.0f} | {command_mb:.0f} |")
    print(f"{PAPER_PEOPLE:,} such participants, by extrapolation: {seconds / size * PAPER_PEOPLE / 60:.0f} CPU minutes")

    people = simulated_people(2, 1_000, TENTH_SEARCHES, 4, TENTH_READINGS)
    members = panel_of([write_panel_bundle(folder / "long.zip", people)], 1).members
    before_s = time.process_time()
    measured = measure(members, 1)
    each_s, each_mb = (time.process_time() - before_s) / len(members), measured.sums.nbytes / len(members) / 1e6
    print(f"A tenth of one of the paper's people: {each_s:.1f} s, and {each_mb:.2f} MB of sums")
    print(f"The paper's log, by extrapolation: {10 * each_s * PAPER_PEOPLE / 3600:.0f} CPU hours")


def quality(folder):
    # Workers import this module, and the libraries of training would count as their memory.
    from readlight.studies.panel.training import train_panel

    print("| Pulse on the best page | Query-URL: change in nDCG@1 | p | in nDCG@5 | p | Test queries |")
    for pulse_bpm in 0, 4:
        bundle = write_panel_bundle(folder / f"{pulse_bpm}.zip", simulated_people(100, 100, 20, pulse_bpm))
        change = train_panel(panel_of([bundle], 5), folder / str(pulse_bpm), 5, 1).by_aggregation["query_url"]
        figures = " | ".join(f"{change.percent[at]:+.1f} % | {change.p[at]:.2g}" for at in (0, -1))
        print(f"| +{pulse_bpm} bpm | {figures} | {change.queries} |")


def main():
    with tempfile.TemporaryDirectory() as folder:
        (quality if sys.argv[1:] == ["quality"] else scale)(Path(folder))


if __name__ == "__main__":
    main()
