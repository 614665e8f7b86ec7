"""A simulated panel, whose members search one small web. Clicks say little of a page's worth, and the pulse may."""

import random
import tomllib
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import msgspec

from readlight.clock import DAY_MS
from readlight.protocol.events import AnyEvent, Result, ResultClicked, Searched, VisitBegan
from readlight.store.wrist import HEART_RATE, WristSample
from readlight.studies.exports.bundle import VERSION
from readlight.studies.histories import Entry
from readlight.studies.records import Consent, IdealOrder, Participant

START_MS = 20_000 * DAY_MS
RESULTS = 6
# Each query is searched by about twelve, so that five remain outside any fold.
PEOPLE, SEARCHES_EACH = 30, 60
PULSE_BPM = 4
_PROTOCOL = """
title = "Simulated panel"
consent = "Simulated."
panel_consent = "Simulated."
sensors = ["wristband"]
sites = ["example.org"]
[[tasks]]
name = "search"
instructions = "Search."
"""

# A result's index, the seconds stayed on it, and the pulses above rest meanwhile.
Click = tuple[int, int, Sequence[float]]


@dataclass(frozen=True)
class Query:
    text: str
    results: list[Result]
    worths: list[float]


def simulated_query(number: int, text: str) -> Query:
    """The engine knows a little of each result's worth."""
    rng = random.Random(number)
    worths = sorted((rng.random() for _ in range(RESULTS)), key=lambda worth: rng.gauss(-worth, 1))
    sites = rng.sample(range(40), RESULTS)
    return Query(text, [Result(f"https://s{site}.example.org/{number}", f"Page {site}") for site in sites], worths)


class Person:
    """A record in the making. `rest_bpm` is None for someone with no wristband."""

    def __init__(
        self, pseudonym: str, *, rest_bpm: float | None = 70, pooled: bool = True, simulated: bool = True
    ) -> None:
        self.pseudonym, self.rest_bpm, self.pooled, self.simulated = pseudonym, rest_bpm, pooled, simulated
        self.entries: list[Entry] = []
        self.wrist: list[WristSample] = []
        self.ideals: list[IdealOrder] = []
        self.t_ms = START_MS

    def wear_beforehand(self, readings: int) -> None:
        if bpm := self.rest_bpm:
            self.wrist += [WristSample(HEART_RATE, START_MS - 1000 * n - 1, bpm + n % 3 - 1) for n in range(readings)]

    def search(self, query: Query, clicks: Iterable[Click], ideal: Sequence[int] | None = None) -> Self:
        """The first click comes after 10 s."""
        key, began_ms, shown = f"v{len(self.entries)}", self.t_ms, list(range(len(query.results)))
        events: list[AnyEvent] = [
            VisitBegan(0, began_ms, "https://search.example.org/", "", role="results"),
            Searched(1, began_ms, "simulated", query.text, query.results, shown, "ranked"),
        ]
        self._pass(10, [-1, 1])
        for index, stay_s, rises_bpm in clicks:
            events.append(ResultClicked(len(events), self.t_ms, index))
            self._pass(stay_s, rises_bpm)
        self.entries += [Entry(key, event) for event in events]
        if ideal:
            search = key, began_ms, "simulated", query.text, tuple(query.results), tuple(shown)
            self.ideals.append(IdealOrder("search", self.t_ms, *search, tuple(ideal)))
        return self

    def files(self) -> dict[str, Sequence[object]]:
        consent = Consent(START_MS, "Simulated.")
        pooling = consent if self.pooled else None
        record = Participant(self.pseudonym, consent, pooling, self.simulated, ideal_orders=tuple(self.ideals))
        return {"participant.json": [record], "events.jsonl": self.entries, "gaze.jsonl": [], "wrist.jsonl": self.wrist}

    def _pass(self, seconds: int, rises_bpm: Sequence[float]) -> None:
        if bpm := self.rest_bpm:
            step_ms = seconds * 1000 // len(rises_bpm)
            self.wrist += [WristSample(HEART_RATE, self.t_ms + n * step_ms, bpm + up) for n, up in enumerate(rises_bpm)]
        self.t_ms += seconds * 1000


def searching_people(
    count: int, web: Sequence[Query], searches_each: int, pulse_bpm: float, earlier_readings: int = 1000
) -> Iterator[Person]:
    """The pulse on the best page is `pulse_bpm` above that on the worst. Everyone gives their ideal orders."""
    for number in range(count):
        rng = random.Random(f"person {number}")
        person = Person(f"S{number}", rest_bpm=rng.gauss(70, 4))
        person.wear_beforehand(earlier_readings)
        for query in rng.sample(web, searches_each):
            clicks = [
                (index, rng.randint(10, 60), [rng.gauss(pulse_bpm * worth, 2) for _ in range(4)])
                for index, worth in enumerate(query.worths)
                if rng.random() < 0.6 + 0.1 * worth - 0.03 * index
            ]
            keys = [rng.gauss(-worth, 0.1) for worth in query.worths]
            person.search(query, clicks, sorted(range(RESULTS), key=keys.__getitem__))
        yield person


def demo_queries() -> dict[str, list[str]]:
    """By topic."""
    return tomllib.loads(Path(__file__).with_name("panel_queries.toml").read_text(encoding="utf-8"))


def demo_people() -> Iterator[Person]:
    texts = [text for own in demo_queries().values() for text in own]
    return searching_people(PEOPLE, [simulated_query(*each) for each in enumerate(texts)], SEARCHES_EACH, PULSE_BPM)


def write_panel_bundle(path: Path, people: Iterable[Person], *, without_text: bool = False) -> Path:
    """Written directly, since a home for each person would take longer than the training."""
    lines, pseudonyms = msgspec.json.Encoder().encode_lines, []
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for person in people:
            pseudonyms.append(person.pseudonym)
            for name, rows in person.files().items():
                archive.writestr(f"participants/{person.pseudonym}/{name}", lines(rows))
        heading = {"format": "readlight-study", "version": VERSION, "name": "panel", "without_text": without_text}
        archive.writestr("bundle.json", lines([heading | {"participants": pseudonyms}]))
        archive.writestr("protocol.toml", _PROTOCOL)
    return path
