"""Time to derive a simulated hour on one long page, from the store to the store, beside the published method."""

import tempfile
import time
from itertools import product
from pathlib import Path

from msgspec.structs import replace

from readlight.protocol import events
from readlight.reading.derive import derive_visit
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.settings import change_settings
from readlight.settings.attention import AttentionSettings
from readlight.store.database import Store
from readlight.store.gaze import add_gaze
from readlight.store.visits import visit_by_key

TEXTS = [f"Passage {number} " + "reads much like any other paragraph of a text " * 10 for number in range(150)]


def restless(calm_events):
    """Adds a scroll and three pointer moves for every second: 3,600 viewports and 10,800 moves in the hour."""
    view = None
    for event in calm_events:
        yield event
        if isinstance(event, events.ViewportShown):
            view = event
        elif isinstance(event, events.Presence) and event.present:
            for step in range(9):
                t_ms = event.t_ms + 300 * step
                yield events.PointerMoved(0, t_ms, 400 + 30 * step, 300)
                if step % 3 == 0:
                    shown = [replace(placed, y_client_px=placed.y_client_px - step) for placed in view.shown]
                    yield events.ViewportShown(0, t_ms, 0, view.scroll_y_px + step, shown)


def main():
    for camera, is_restless in product((False, True), repeat=2):
        hour = simulate_visit("https://example.org/", "Hour", TEXTS, 10**12, read_through(TEXTS, 3600), camera=camera)
        in_order = sorted(restless(hour.events) if is_restless else hour.events, key=lambda event: event.t_ms)
        with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "bench.db")) as store:
            record_events(store, "one-hour", [replace(event, seq=seq) for seq, event in enumerate(in_order)])
            add_gaze(store, hour.gaze)
            for method in ("default", "paper"):
                change_settings(store, AttentionSettings, method=method)
                started_s = time.process_time()
                derive_visit(store, visit_by_key(store, "one-hour").id)
                spent_s = time.process_time() - started_s
                print(f"{method:8}{len(in_order):7,} events{len(hour.gaze):7,} samples  {spent_s:.2f} s of CPU")


if __name__ == "__main__":
    main()
