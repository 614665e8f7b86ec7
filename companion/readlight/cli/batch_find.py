"""`readlight batch find`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_args

import click
import msgspec

from readlight.cli.cases import Case, answer_cases, case_file
from readlight.memory.photos.batch import BatchPhoto, BatchPictures, BatchQuery
from readlight.settings.photos import CandidateRule, Method, Ordering, PhotoSettings, QueryMask, TargetWeights


class FindCase(Case, kw_only=True):
    photos: list[BatchPhoto]
    queries: Annotated[list[BatchQuery], msgspec.Meta(min_length=1)]


def _paper_flag(name: str, choices: object, about: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    text = f"{about}, for --method paper.  [default: {getattr(PhotoSettings(), name)}]"
    return click.option(f"--{name}", type=click.Choice(get_args(choices)), help=text)


@click.command()
@case_file
@click.option("--method", type=click.Choice(get_args(Method)), default="default", show_default=True)
@_paper_flag("query", QueryMask, "How the box masks a query picture")
@_paper_flag("target", TargetWeights, "How a searched picture is weighted")
@_paper_flag("candidates", CandidateRule, "How candidates are chosen")
@_paper_flag("order", Ordering, "How they are ordered")
def find(file: Path, method: Method, **flags: Any) -> None:
    """Order each case's photos by where its object was last seen."""
    given = {name: value for name, value in flags.items() if value}
    if given and method != "paper":
        raise click.UsageError(f"--{next(iter(given))} needs --method paper.")
    settings, pictures = PhotoSettings(method, **given), BatchPictures(file.parent)

    def answer(case: FindCase) -> dict[str, object]:
        order, is_seen = pictures.answer(case.photos, case.queries, settings)
        return {"order": order, "seen": is_seen}

    answer_cases(file, FindCase, answer)
