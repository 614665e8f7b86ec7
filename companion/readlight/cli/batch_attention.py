from pathlib import Path
from typing import Annotated, Any, get_args

import click
from msgspec import Meta

from readlight.cli.cases import Case, answer_cases, case_file
from readlight.protocol.events import Size
from readlight.reading.trial import Sample, Scroll, Trial, Word, score_trial
from readlight.reading.viewport import MAX_WORDS_PLACED
from readlight.settings.attention import Method

Extent = Annotated[float, Meta(gt=0, le=1e8)]


class AttentionCase(Case):
    viewport: tuple[Extent, Extent]
    words: Annotated[list[Word], Meta(max_length=MAX_WORDS_PLACED)]
    gaze: list[Sample]
    scroll: tuple[Scroll, ...] = ()
    error_px: Size = 0


@click.command()
@case_file
@click.option(
    "--method",
    type=click.Choice(get_args(Method)),
    default="default",
    show_default=True,
    help="paper is equations 1 to 3 of Xu, Jiang and Lau; time is their baseline of attention time alone.",
)
def attention(file: Path, method: Method) -> None:
    """Score words and blocks from gaze on a page.

    A case has viewport, words, gaze, scroll and error_px, in page pixels. A score of null means never on screen.
    """

    def answer(case: AttentionCase) -> dict[str, Any]:
        scores = score_trial(Trial(case.viewport, case.words, case.gaze, case.scroll, case.error_px), method)
        # msgspec writes NaN as null.
        return {"words": scores.words.tolist(), "blocks": scores.blocks.tolist()}

    answer_cases(file, AttentionCase, answer)
