"""From a panel to its folder of features, report and model: all of them, or nothing."""

from collections.abc import Callable, Mapping
from pathlib import Path

import msgspec
import numpy as np
import pyarrow
import pyarrow.parquet

from readlight.errors import ReadlightError
from readlight.ranking.heart_rate import Aggregation
from readlight.ranking.panel.columns import Lookup, column_names, width_of
from readlight.ranking.panel.model import MOST_KEYS, VERSION, Origin, PackedLookup, PanelModel
from readlight.scratch import scratch_folder
from readlight.studies.panel.experiment import Experiment, run_experiment
from readlight.studies.panel.features import Features, batches_of, compute_features
from readlight.studies.panel.members import Panel
from readlight.studies.panel.pooling import COLUMNS, EVERYONE, Aggregates
from readlight.studies.panel.report import Report, report_of
from readlight.studies.panel.report_text import report_text
from readlight.studies.panel.workers import cluster_workers, local_workers


def train_panel(
    panel: Panel,
    out: Path,
    least_people: int,
    where: str | int,
    advance: Callable[[float], None] = lambda _: None,
    topics: Mapping[str, str] | None = None,
) -> Report:
    """`where` is a scheduler's address, or the most local workers. `advance` is told of people as they are measured."""
    if out.exists():
        raise ReadlightError(f"{out} already exists. Name a new folder with --out.")
    out.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder(out.parent) as folder:
        jobs = len(batches_of(panel.members))
        with cluster_workers(where) if isinstance(where, str) else local_workers(min(where, jobs)) as workers:
            features = compute_features(panel.members, least_people, workers, advance)
        experiment = run_experiment(features, least_people)
        report = report_of(panel, features, experiment, least_people, topics)
        (draft := folder / "panel").mkdir()
        for by, aggregates in features.aggregates.items():
            write_parquet(aggregates, by, draft / f"{by}.parquet")
        (draft / "report.json").write_bytes(msgspec.json.format(msgspec.json.encode(report)) + b"\n")
        (draft / "report.md").write_text(report_text(report), encoding="utf-8")
        (draft / "model.json").write_bytes(msgspec.json.encode(model_of(features, experiment, report)))
        draft.rename(out)
    return report


def write_parquet(aggregates: Aggregates, by: Aggregation, path: Path) -> None:
    keys = {
        name: pyarrow.array([key[at] for key in aggregates.keys], pyarrow.string())
        for at, name in enumerate(by.split("_"))
    }
    values = {name: pyarrow.array(aggregates.column(name), mask=np.isnan(aggregates.column(name))) for name in COLUMNS}
    table = pyarrow.table({**keys, "people": aggregates.people, **values})
    pyarrow.parquet.write_table(table.sort_by([(name, "ascending") for name in keys]), path)


def model_of(features: Features, experiment: Experiment, report: Report) -> PanelModel:
    chosen = report.chosen
    origin = Origin(
        report.people,
        report.least_people,
        report.simulated,
        report.queries["test"],
        report.engine_ndcg[-1],
        report.moved_ndcg[-1],
    )
    packed = {by: _packed(aggregates, width_of(by, chosen)) for by, aggregates in features.aggregates.items()}
    trees = experiment.outcomes[chosen].trees
    return PanelModel("readlight-panel", VERSION, origin, chosen, column_names(chosen), trees, packed)


def _packed(aggregates: Aggregates, width: int) -> PackedLookup:
    """The keys that the most people were shown."""
    kept = np.sort(np.argsort(-aggregates.people, kind="stable")[:MOST_KEYS])
    return PackedLookup.of(Lookup(aggregates.digests[kept], aggregates.values[EVERYONE, kept, :width]))
