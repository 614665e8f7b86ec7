"""Studies with data in them, for the tests of exports and reports."""

import csv

from msgspec.structs import replace

from readlight.home import Home
from readlight.protocol import events
from readlight.reading.recording import record_events
from readlight.reading.simulated import read_through, simulate_visit
from readlight.store.gaze import add_gaze
from readlight.studies.folders import create_study, enrol, save_participant
from readlight.studies.records import Answer, IdealOrder, TaskRun
from readlight.workspace import Workspace
from tests.support.command import readlight
from tests.support.demo import copy_demo, made_once

BEGAN_MS = 1_780_000_000_000
MINUTE_MS = 60_000
PROTOCOL = """
title = "A small study"
consent = "You will read on wildlife.example."
sites = ["example"]

[[tasks]]
name = "find-it"
instructions = "Search for jaguar."
start = "https://search.example/?q=jaguar"
ideal_order = true

[[questions]]
name = "remarks"
text = "Any remarks?"
kind = "text"
"""


def demo_exports(tmp_path_factory):
    """A folder with the demo's `home`, and its study in every format. Made once, and only to be read."""

    def export(folder):
        copy_demo(tmp_path_factory, home := Home(folder / "home"))
        formats = [part for name in ("bids", "csv", "trec") for part in (f"--{name}", folder / name)]
        readlight(home, "study", "export", "demo", *formats, "--bundle", folder / "demo.zip")

    return made_once(tmp_path_factory, "demo-exports", export)


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


class Session:
    """One participant of a small study, in the middle of its only task. Times are minutes from its start."""

    def __init__(self, home, protocol=PROTOCOL):
        self.study = create_study(home, "small", protocol)
        self.participant = enrol(self.study, BEGAN_MS, pseudonym="P1")
        self.change(runs=(TaskRun("find-it", None, BEGAN_MS),))

    def workspace(self):
        return Workspace(self.study.home_of("P1"))

    def change(self, **fields):
        self.participant = save_participant(self.study, replace(self.participant, **fields))

    def read(self, minute, url, title, texts, stays=None, camera=False):
        stays = stays or read_through(texts, 50)
        visit = simulate_visit(url, title, texts, BEGAN_MS + round(minute * MINUTE_MS), stays, camera=camera)
        with self.workspace() as workspace:
            record_events(workspace.store, f"read{minute}", visit.events)
            add_gaze(workspace.store, visit.gaze)

    def search(self, minute, query, results, shown=None, clicked=None, ideal=None):
        t_ms, key = BEGAN_MS + minute * MINUTE_MS, f"search{minute}"
        shown = shown or list(range(len(results)))
        recorded = [
            events.VisitBegan(0, t_ms, f"https://search.example/?q={minute}", query, role="results"),
            events.Searched(1, t_ms, "searchco", query, results, shown, "ranked"),
        ]
        recorded += [] if clicked is None else [events.ResultClicked(2, t_ms + 2_000, clicked)]
        with self.workspace() as workspace:
            record_events(workspace.store, key, recorded)
        if ideal:
            order = IdealOrder(
                "find-it", t_ms, key, t_ms, "searchco", query, tuple(results), tuple(shown), tuple(ideal)
            )
            self.change(ideal_orders=(order,))

    def remark(self, text):
        self.change(answers=(Answer("remarks", "find-it", BEGAN_MS, text),))
