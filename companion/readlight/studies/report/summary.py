"""The one comparison that the report opens with. It is chosen by the study's design, and never by its outcome."""

from collections.abc import Iterator
from dataclasses import dataclass

from readlight.studies.report.comparisons import MEASURES, RANKER_TITLES, Comparison, Figure, Measure
from readlight.studies.report.searches import Basis
from readlight.studies.report.timeline import PRECISION

_MAIN = MEASURES["ndcg_10"]


@dataclass(frozen=True)
class Headline:
    """`figures` are by column, the baseline's first. `focus` is the column that is set against it."""

    subject: str
    measure: Measure
    figures: dict[str, Figure]
    focus: str

    @property
    def baseline(self) -> str:
        return next(iter(self.figures))

    @property
    def series(self) -> list[tuple[str, list[float]]]:
        return [(column, figure.values) for column, figure in self.figures.items()]


def headline_of(
    conditions: Comparison | None, interfaces: Comparison | None, rankers: dict[Basis, Comparison]
) -> Headline | None:
    """The conditions by their orders, the timeline's interfaces, the conditions by their answers, or the rankers."""

    def candidates() -> Iterator[Headline | None]:
        yield _of(conditions, "By condition, judged by ideal orders", _MAIN)
        yield _of(interfaces, "By timeline interface", PRECISION)
        yield _of(conditions, "By condition")
        for basis, comparison in rankers.items():
            subject = f"By ranker, judged by {'ideal orders' if basis == 'ideal' else 'clicks'}"
            yield _of(comparison, subject, _MAIN, RANKER_TITLES["default"])

    return next(filter(None, candidates()), None)


def _of(comparison: Comparison | None, subject: str, wanted: Measure | None = None, focus: str = "") -> Headline | None:
    """Without a `wanted` measure, the first. Without a `focus` among the columns, the last."""
    if comparison is None:
        return None
    for measure, row in comparison.rows:
        figures = {column: figure for column, figure in zip(comparison.columns, row, strict=True) if figure}
        if wanted in (None, measure) and row[0] and len(figures) > 1:
            return Headline(subject, measure, figures, focus if focus in figures else [*figures][-1])
    return None
