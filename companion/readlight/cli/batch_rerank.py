"""`readlight batch rerank`."""

from pathlib import Path
from typing import get_args

import click

from readlight.cli.cases import Case, answer_cases, case_file
from readlight.cli.terminal import tell
from readlight.language import download
from readlight.protocol.events import Query, Results
from readlight.ranking.batch import BatchHistories, BatchPage
from readlight.settings.ranking import RankerName


class RerankCase(Case, kw_only=True):
    history: list[BatchPage]
    query: Query
    results: Results


@click.command()
@case_file
@click.option("--ranker", type=click.Choice(get_args(RankerName)), default="default", show_default=True)
def rerank(file: Path, ranker: RankerName) -> None:
    """Order each case's results by its own history."""
    if not download.is_installed():
        tell(f"Without the multilingual model, only English is matched by meaning. {download.REMEDY}")
    histories = BatchHistories()
    answer_cases(
        file, RerankCase, lambda case: {"order": histories.order(ranker, case.history, case.query, case.results)}
    )
