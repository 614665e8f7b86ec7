"""Runs and judgements for trec_eval. A topic is a search, and a document is one of its results."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from readlight.studies.exports.cells import inert
from readlight.studies.report.reranking import Ranked
from readlight.studies.report.searches import BASES, StudySearch


def result_id(search: StudySearch, index: int) -> str:
    """Not its address, which may be left out, hold a space, or come twice."""
    return f"{search.id}-{index + 1:03}"


def write_trec(ranked: Sequence[Ranked], folder: Path, *, without_text: bool) -> None:
    files: dict[str, list[str]] = defaultdict(list)
    for each in ranked:
        search = each.search
        if not without_text:
            files["topics.tsv"].append(f"{search.id}\t{inert(search.query)}")
        for basis in BASES:
            # trec_eval takes the number as the gain, so this makes its nDCG the report's.
            for index, grade in enumerate(search.grades(basis) or ()):
                files[f"{basis}.qrels"].append(f"{search.id} 0 {result_id(search, index)} {2**grade - 1}")
        for name, order in each.orders.items():
            for rank, index in enumerate(order, 1):
                score = len(order) + 1 - rank
                files[f"{name}.run"].append(f"{search.id} Q0 {result_id(search, index)} {rank} {score} {name}")
    for name, lines in files.items():
        (folder / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")
