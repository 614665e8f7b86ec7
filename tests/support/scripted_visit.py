"""Visits written out event by event, with round numbers that can be checked by hand."""

from readlight.protocol import events
from readlight.reading.attention import estimate_interest
from readlight.reading.gaze import gaze_on_page
from readlight.reading.visit import reconstruct
from readlight.sensors.camera.concentration import RESTING_CONCENTRATION
from readlight.store.gaze import GazeSample

SCREEN = events.Screen(0, 0, 1000, 1000)


class Script:
    """By default the window fills the screen. Words are 40 by 20, ten to a line, with centres at (20 + 50 i, 10)."""

    def __init__(self, *word_counts, window=(1000, 1000, 0, 0, 1, SCREEN)):
        self.events, self.samples, self.t_ms = [], [], 0
        self.add(events.VisitBegan, "https://example.org/", "Title")
        self.add(events.WindowPlaced, *window)
        self.add(events.PassagesFound, 0, [f"w{n:03} " * count for n, count in enumerate(word_counts)])
        for number, count in enumerate(word_counts):
            boxes = [events.WordBox(5 * i, 5 * i + 4, i % 10 * 50, i // 10 * 20, 40, 20) for i in range(count)]
            self.add(events.WordsLaidOut, number, boxes)
        self.add(events.Presence, True)

    def add(self, kind, *values):
        self.events.append(kind(len(self.events), self.t_ms, *values))
        return self

    def show(self, *shown, scroll_y_px=0):
        return self.add(events.ViewportShown, 0, scroll_y_px, [events.Shown(*placed) for placed in shown])

    def wait(self, seconds):
        for _ in range(seconds):
            self.t_ms += 1000
            self.add(events.Presence, True)
        return self

    def look(self, seconds, x, y, error=0.02, neutral=0.9, concentration=RESTING_CONCENTRATION):
        times_ms = range(self.t_ms, self.t_ms + 1000 * seconds, 100)
        self.samples += [GazeSample(t_ms, x, y, error, neutral, concentration) for t_ms in times_ms]
        return self.wait(seconds)

    def estimate(self, **options):
        visit = reconstruct(self.events)
        return estimate_interest(visit, gaze_on_page(visit.viewports, self.samples), **options)

    def passage_sums(self, column="attention_s", **options):
        values, passages = getattr(self.estimate(**options), column), reconstruct(self.events).passage_of_words()
        return [values[passages == number].sum() for number in range(passages.max() + 1)]
