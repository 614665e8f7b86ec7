"""Bundles of simulated participants, who search one small web. Clicks say little of a page's worth; the pulse may."""

import random
import zipfile
from dataclasses import dataclass

import msgspec

from readlight.clock import DAY_MS
from readlight.protocol.events import Result, ResultClicked, Searched, VisitBegan
from readlight.store.wrist import HEART_RATE
from readlight.studies.exports.bundle import VERSION
from readlight.studies.histories import Entry
from readlight.studies.records import Consent, IdealOrder, Participant

START_MS = 20_000 * DAY_MS
RESULTS = 6
PROTOCOL = """
title = "Simulated panel"
consent = "Simulated."
panel_consent = "Simulated."
sensors = ["wristband"]
sites = ["example.org"]
[[tasks]]
name = "search"
instructions = "Search."
"""


@dataclass(frozen=True)
class Query:
    text: str
    results: list[Result]
    worths: list[float]


def simulated_query(number):
    """Every fourth is about health. The engine knows a little of each result's worth."""
    chance = random.Random(number)
    worths = sorted((chance.random() for _ in range(RESULTS)), key=lambda worth: chance.gauss(-worth, 1))
    sites = chance.sample(range(40), RESULTS)
    results = [Result(f"https://s{site}.example.org/{number}", f"Page {site}") for site in sites]
    return Query(f"{'flu symptoms' if number % 4 == 3 else 'garden shed'} {number}", results, worths)


class Person:
    """A record in the making. `rest_bpm` is None for someone with no wristband."""

    def __init__(self, pseudonym, *, rest_bpm=70, pooled=True, simulated=True):
        self.pseudonym, self.rest_bpm, self.pooled, self.simulated = pseudonym, rest_bpm, pooled, simulated
        self.entries, self.wrist, self.ideals = [], [], []
        self.t_ms = START_MS

    def wear_beforehand(self, readings):
        self.wrist += [(HEART_RATE, START_MS - 1000 * n - 1, self.rest_bpm + n % 3 - 1, None) for n in range(readings)]

    def search(self, query, clicks, ideal=None):
        """`clicks` are (index, seconds stayed, the pulses above rest meanwhile). The first comes after 10 s."""
        key, began_ms, shown = f"v{len(self.entries)}", self.t_ms, list(range(len(query.results)))
        events = [
            VisitBegan(0, began_ms, "https://search.example.org/", "", role="results"),
            Searched(1, began_ms, "simulated", query.text, query.results, shown, "ranked"),
        ]
        self._pass(10, [-1, 1])
        for index, stay_s, rises_bpm in clicks:
            events.append(ResultClicked(len(events), self.t_ms, index))
            self._pass(stay_s, rises_bpm)
        self.entries += [Entry(key, event) for event in events]
        if ideal:
            self.ideals.append(
                IdealOrder("search", self.t_ms, key, began_ms, "simulated", query.text, query.results, shown, ideal)
            )
        return self

    def files(self):
        consent = Consent(START_MS, "Simulated.")
        pooling = consent if self.pooled else None
        record = Participant(self.pseudonym, consent, pooling, self.simulated, ideal_orders=tuple(self.ideals))
        return {"participant.json": [record], "events.jsonl": self.entries, "gaze.jsonl": [], "wrist.jsonl": self.wrist}

    def _pass(self, seconds, rises_bpm):
        if self.rest_bpm:
            step_ms = seconds * 1000 // len(rises_bpm)
            self.wrist += [
                (HEART_RATE, self.t_ms + n * step_ms, self.rest_bpm + rise, None) for n, rise in enumerate(rises_bpm)
            ]
        self.t_ms += seconds * 1000


def simulated_people(count, queries, searches_each, pulse_bpm, earlier_readings=1000):
    """The pulse on the best page is `pulse_bpm` above that on the worst. Everyone gives their ideal orders."""
    web = [simulated_query(number) for number in range(queries)]
    for number in range(count):
        chance = random.Random(f"person {number}")
        person = Person(f"S{number}", rest_bpm=chance.gauss(70, 4))
        person.wear_beforehand(earlier_readings)
        for query in chance.sample(web, searches_each):
            clicks = [
                (index, chance.randint(10, 60), [chance.gauss(pulse_bpm * worth, 2) for _ in range(4)])
                for index, worth in enumerate(query.worths)
                if chance.random() < 0.6 + 0.1 * worth - 0.03 * index
            ]
            person.search(query, clicks, sorted(range(RESULTS), key=lambda at: chance.gauss(-query.worths[at], 0.1)))
        yield person


def write_panel_bundle(path, people, *, without_text=False):
    """Written directly, since a home for each person would take longer than all that is tested."""
    lines, pseudonyms = msgspec.json.Encoder().encode_lines, []
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for person in people:
            pseudonyms.append(person.pseudonym)
            for name, rows in person.files().items():
                archive.writestr(f"participants/{person.pseudonym}/{name}", lines(rows))
        heading = {"format": "readlight-study", "version": VERSION, "name": "panel", "without_text": without_text}
        archive.writestr("bundle.json", lines([heading | {"participants": pseudonyms}]))
        archive.writestr("protocol.toml", PROTOCOL)
    return path
