"""Ranks a participant's searches again, each from only what they had read before it.

Their record is played into an empty home up to the moment of a search, and the live product's functions take it from
there. To leave a sensor out is to play the record without its samples.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar, cast

from readlight.clock import LATEST_MS
from readlight.home import Home
from readlight.language.gists import Gister
from readlight.ranking.history import Search
from readlight.ranking.indexing import index_some
from readlight.ranking.rankers import rank
from readlight.ranking.stored import StoredHistory
from readlight.settings import change_settings
from readlight.settings.attention import AttentionSettings
from readlight.settings.ranking import RankingSettings
from readlight.store import wrist
from readlight.store.database import Store
from readlight.store.gaze import GazeSample, stream_gaze
from readlight.studies.exports.source import lacks_text
from readlight.studies.folders import Study
from readlight.studies.histories import History, add_history, derive_all, history_of, scratch_home
from readlight.studies.protocol import METHODS, Treatment
from readlight.studies.records import Participant
from readlight.studies.report.searches import StudySearch, searches_of
from readlight.workspace import Workspace

T = TypeVar("T")
Sensor = Literal["gaze", "expression", "heart_rate"]

ENGINE, SHOWN = "engine", "shown"


@dataclass(frozen=True)
class Ranker:
    """`method` names both the ranker and the way in which it turns reading into interest."""

    method: Treatment
    left_out: frozenset[Sensor] = frozenset()

    @property
    def name(self) -> str:
        if len(self.left_out) > 1:
            return f"{self.method}-no-sensors"
        return "-".join([self.method, *(f"no-{sensor.replace('_', '-')}" for sensor in self.left_out)])


SENSORS_OF: dict[Treatment, tuple[Sensor, ...]] = {
    "default": ("gaze", "expression", "heart_rate"),
    "paper": ("gaze", "expression"),
}
RANKERS = [
    Ranker(method, frozenset(left_out))
    for method, sensors in SENSORS_OF.items()
    for left_out in [(), *((sensor,) for sensor in sensors), sensors]
] + [Ranker("time")]


@dataclass(frozen=True)
class Ranked:
    """`orders` are by the ranker's name. `sensors` are those that had given a sample before the search."""

    search: StudySearch
    orders: dict[str, Sequence[int]]
    sensors: frozenset[Sensor]


class GistSharingWorkspace(Workspace):
    """One of many homes that hold the same pages, so that the model is loaded, and each text embedded, once."""

    def __init__(self, home: Home, gister: Gister) -> None:
        super().__init__(home)
        self._gister = gister

    def shared(self, factory: Callable[[], T]) -> T:
        return cast(T, self._gister) if factory is Gister else super().shared(factory)


def rank_study(
    study: Study, participants: Sequence[Participant], advance: Callable[[float], None] = lambda _: None
) -> list[Ranked]:
    """The searches that have an ideal order or a click. With no text, only the engine's order and the one shown."""
    gister, rankers = Gister(remembered=100_000), [] if lacks_text(study) else RANKERS
    ranked: list[Ranked] = []
    for participant in participants:
        with Workspace(study.home_of(participant.pseudonym)) as workspace:
            searches = [search for search in searches_of(participant, workspace.store) if search.is_judged]
            ranked += _rank_searches(workspace, searches, rankers, gister) if searches else []
        advance(1)
    return ranked


def _rank_searches(
    workspace: Workspace, searches: Sequence[StudySearch], rankers: Sequence[Ranker], gister: Gister
) -> Iterator[Ranked]:
    began_ms = _first_samples_ms(workspace.store)
    played: dict[Ranker, list[list[int]]] = {}
    by_name = {}
    for ranker in rankers:
        # Leaving out a sensor that gave nothing changes nothing, and is not worked out twice.
        same = Ranker(ranker.method, ranker.left_out.intersection(began_ms))
        if same not in played:
            with scratch_home(workspace.home) as home, GistSharingWorkspace(home, gister) as scratch:
                played[same] = list(_play(workspace.store, scratch, searches, same))
        by_name[ranker.name] = played[same]
    for number, search in enumerate(searches):
        orders: dict[str, Sequence[int]] = {ENGINE: range(len(search.results)), SHOWN: search.shown}
        orders |= {name: each[number] for name, each in by_name.items()}
        yield Ranked(search, orders, frozenset(sensor for sensor, t_ms in began_ms.items() if t_ms < search.t_ms))


def _play(record: Store, scratch: Workspace, searches: Sequence[StudySearch], ranker: Ranker) -> Iterator[list[int]]:
    attention, ranking = METHODS[ranker.method]
    change_settings(scratch.store, AttentionSettings, method=attention)
    settings, played_ms = RankingSettings(ranker=ranking), 0
    for search in searches:
        add_history(scratch.store, _without(history_of(record, played_ms, search.t_ms), ranker.left_out))
        played_ms = search.t_ms
        derive_all(scratch)
        while ranker.method == "default" and index_some(scratch):
            pass
        asked = Search(search.query, search.results, search.t_ms)
        yield rank(asked, StoredHistory(scratch), scratch.shared(Gister), settings).order


def _without(history: History, sensors: frozenset[Sensor]) -> History:
    def kept(sample: GazeSample) -> GazeSample:
        place = (None, None, None) if "gaze" in sensors else (sample.x, sample.y, sample.error)
        face = (None, None) if "expression" in sensors else (sample.neutral, sample.concentration)
        return GazeSample(sample.t_ms, *place, *face)

    gaze = () if {"gaze", "expression"} <= sensors else map(kept, history.gaze)
    return History(history.entries, gaze, () if "heart_rate" in sensors else history.wrist)


def _first_samples_ms(store: Store) -> dict[Sensor, int]:
    beats = (wrist.samples_between(store, signal, 0, LATEST_MS)[:1] for signal in (wrist.HEART_RATE, wrist.RR))
    times: dict[Sensor, int | None] = {
        "gaze": next((sample.t_ms for sample in stream_gaze(store) if sample.x is not None), None),
        "expression": next((sample.t_ms for sample in stream_gaze(store) if sample.neutral is not None), None),
        "heart_rate": min((sample.t_ms for first in beats for sample in first), default=None),
    }
    return {sensor: t_ms for sensor, t_ms in times.items() if t_ms is not None}
