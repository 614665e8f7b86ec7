"""Time from a click to new sizes, over HTTP from a running companion, for the MAP estimate beside the sampler.

The photos are simulated, and so is the user who makes the clicks and hovers.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from readlight.home import Home
from readlight.memory.timeline.live import stored_content
from readlight.settings.timeline import TimelineSettings
from readlight.workspace import Workspace
from tests.support.companion import RunningCompanion
from tests.support.simulated_browsing import browse
from tests.support.timeline_items import add_simulated_photo

SCENES = 8
COUNTS = (200, 2_000, 6_000)


def feedback_after_each_click(content):
    for scene in range(SCENES):
        trail = browse(content, np.arange(len(content)) % SCENES == scene, TimelineSettings(interface="zooming"), scene)
        for made, click in enumerate(trail.clicks, 1):
            yield {"clicks": trail.clicks[:made], "hovers": trail.hovers[: click.hovers_before + 1]}


def time_ms(companion, body):
    started_s = time.perf_counter()
    answer = companion.post("/timeline/sizes", body)
    assert answer.status == 200, answer.text
    return 1000 * (time.perf_counter() - started_s)


def main():
    with tempfile.TemporaryDirectory() as folder, Workspace(Home(Path(folder, "home"))) as workspace:
        store = workspace.store
        with store.transaction():
            keys = [("photo", add_simulated_photo(store, at % SCENES, 10**12 + at)) for at in range(max(COUNTS))]
        with RunningCompanion(workspace.home) as companion:
            time_ms(companion, {"items": keys[:1], "clicks": [], "hovers": []})
            print(f"{'items':>6}{'opening':>10}{'MAP median':>12}{'MAP p95':>10}{'sampler median':>16}  (ms)")
            for count in COUNTS:
                items = {"items": keys[:count]}
                bodies = [items | each for each in feedback_after_each_click(stored_content(store, keys[:count]))]
                opening = time_ms(companion, items | {"clicks": [], "hovers": []})
                median, p95 = np.percentile([time_ms(companion, body) for body in bodies], [50, 95])
                sampled = np.median([time_ms(companion, body | {"sampled": True}) for body in bodies[:3]])
                print(f"{count:>6}{opening:>10.0f}{median:>12.0f}{p95:>10.0f}{sampled:>16.0f}", flush=True)


if __name__ == "__main__":
    main()
