"""The report: one HTML file that needs no other, runs no script, and holds no page text, address or query."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from statistics import median

import jinja2

from readlight.keeping.withdrawals import read_withdrawals
from readlight.reading.trackers import is_tracked
from readlight.store.gaze import stream_gaze
from readlight.studies.exports.source import lacks_text, participants_so_far
from readlight.studies.folders import Study
from readlight.studies.histories import derive_all, visits_of
from readlight.studies.records import Calibration, Participant
from readlight.studies.report import comparisons
from readlight.studies.report.comparisons import Comparison
from readlight.studies.report.plots import box_plot
from readlight.studies.report.reranking import Ranked, rank_study
from readlight.studies.report.searches import BASES, Basis
from readlight.studies.report.summary import headline_of
from readlight.studies.report.timeline import timeline_scores
from readlight.studies.report.validity import validity_of
from readlight.workspace import Workspace


@dataclass(frozen=True)
class _Section:
    """`searches_with` counts, for each sensor, the searches before which it had given a sample."""

    basis: Basis
    searches: int
    participants: int
    rankers: Comparison
    sensors: list[Comparison]
    searches_with: dict[str, int]


@dataclass(frozen=True)
class _Quality:
    participant: Participant
    pages: int
    reading_min: float
    face_share: float | None
    pages_with_heart_rate: int
    lost_events: int
    has_tracker: bool

    @property
    def calibration(self) -> Calibration | None:
        """The last that was kept, or else the last that failed."""
        tried = self.participant.calibrations
        return next((each for each in reversed(tried) if each.kept), tried[-1] if tried else None)


def report_html(study: Study, advance: Callable[[float], None] = lambda _: None) -> str:
    """`advance` is told each share of the work as it is done. Simulated participants are never pooled with people."""
    everyone = participants_so_far(study)
    counted = [each for each in everyone if not each.simulated] or everyone
    ranked = rank_study(study, counted, lambda count: advance(count / len(counted)))
    judged = {basis: [each for each in ranked if each.search.grades(basis)] for basis in BASES}
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = _figure
    sections = [_section(basis, each) for basis, each in judged.items() if each]
    validity, timeline = validity_of(study, counted, ranked), timeline_scores(study, counted)
    rankers = {section.basis: section.rankers for section in sections}
    return environment.get_template("report.html").render(
        study=study,
        version=version("readlight"),
        simulated=counted[0].simulated,
        simulated_left_out=len(everyone) - len(counted),
        lacks_text=lacks_text(study),
        sections=sections,
        validity=validity,
        timeline=timeline,
        headline=headline_of(validity.conditions, timeline.overall if timeline else None, rankers),
        withdrawn=len(read_withdrawals(study.folder)),
        qualities=[_quality(study, each) for each in counted],
        box_plot=box_plot,
        median=median,
    )


def _section(basis: Basis, ranked: Sequence[Ranked]) -> _Section:
    return _Section(
        basis,
        len(ranked),
        len({each.search.pseudonym for each in ranked}),
        comparisons.of_rankers(ranked, basis),
        list(comparisons.of_sensors(ranked, basis)),
        {title: sum(name in each.sensors for each in ranked) for name, title in comparisons.SENSOR_TITLES.items()},
    )


def _quality(study: Study, participant: Participant) -> _Quality:
    with Workspace(study.home_of(participant.pseudonym)) as workspace:
        derive_all(workspace)
        visits = visits_of(workspace.store)
        has_face = [sample.neutral is not None or sample.x is not None for sample in stream_gaze(workspace.store)]
        has_tracker = any(map(is_tracked, stream_gaze(workspace.store)))
    pages = [visit for visit in visits if visit.role == "page"]
    return _Quality(
        participant,
        len(pages),
        sum(visit.dwell_s for visit in pages) / 60,
        sum(has_face) / len(has_face) if has_face else None,
        sum(visit.arousal is not None for visit in pages),
        sum(visit.lost_events for visit in visits),
        has_tracker,
    )


def _figure(value: float, digits: int, signed: bool = False) -> str:
    rounded = round(value, digits) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''}.{digits}f}".replace("-", "−")
