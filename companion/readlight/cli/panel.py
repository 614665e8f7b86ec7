"""`readlight panel`: train a ranker on a panel's bundles, and use one. Only training needs the `panel` extra."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path

import click

from readlight.cli.progress import progress
from readlight.cli.terminal import tell
from readlight.errors import ReadlightError
from readlight.home import find_home
from readlight.ranking.panel.model import FEWEST_PEOPLE
from readlight.ranking.panel.stored import describe_model, load_model, loaded_model, remove_model

_EXTRA = ("lightgbm", "pyarrow", "dask", "distributed")
_NO_MODEL = "No panel model is loaded."


@click.group()
def panel() -> None:
    """Learn a ranker from many people's clicks and heart rate, or use one."""


@panel.command()
@click.argument("bundles", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option(
    "--out", type=click.Path(path_type=Path), default="panel", show_default=True, metavar="DIR", help="A new folder."
)
@click.option(
    "--min-people",
    type=click.IntRange(min=FEWEST_PEOPLE),
    default=5,
    show_default=True,
    help="Leave out every aggregate over fewer people.",
)
@click.option("--workers", type=click.IntRange(1, 61), help="Processes on this computer. One for each core by default.")
@click.option("--scheduler", metavar="ADDRESS", help="Compute the features on this Dask cluster, which you must trust.")
@click.option(
    "--topics",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help='JSON Lines of {"query", "topic"}, in place of guessed topics.',
)
def train(
    bundles: tuple[Path, ...],
    out: Path,
    min_people: int,
    workers: int | None,
    scheduler: str | None,
    topics: Path | None,
) -> None:
    """Pool those in BUNDLES who consented to it, and write features, a report and a model.

    BUNDLES are files from `readlight study export --bundle`, or folders of them.
    """
    if workers and scheduler is not None:
        raise click.UsageError("--workers is for this computer and --scheduler for a cluster. Give one of them.")
    _require_extra()
    from readlight.studies.panel.members import panel_of
    from readlight.studies.panel.report_text import report_text
    from readlight.studies.panel.topics import read_topics
    from readlight.studies.panel.training import train_panel

    given = read_topics(topics) if topics else None
    pooled = panel_of(bundles, min_people)
    # Windows allows a pool no more than 61 processes.
    where = scheduler if scheduler is not None else workers or min(os.cpu_count() or 1, 61)
    with progress("Measuring, then training", len(pooled.members)) as advance:
        report = train_panel(pooled, out, min_people, where, advance, given)
    click.echo(report_text(report), nl=False)
    tell(f"Wrote {out}. To use the model: `readlight panel load {out / 'model.json'}`")


@panel.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), default="demo-panel.zip")
def demo(file: Path) -> None:
    """Write a bundle of simulated participants that is large enough to train on."""
    from readlight.demo.panel import PEOPLE, demo_people, write_panel_bundle
    from readlight.scratch import scratch_folder

    if file.exists():
        raise ReadlightError(f"{file} already exists. Choose another name.")
    file.parent.mkdir(parents=True, exist_ok=True)
    with scratch_folder(file.parent) as folder:
        write_panel_bundle(folder / file.name, demo_people()).replace(file)
    tell(f"Wrote {PEOPLE} simulated participants to {file}. Next: `readlight panel train {file}`")


@panel.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def load(file: Path) -> None:
    """Let a panel's model.json take part in your ranking. It needs no wristband."""
    click.echo(describe_model(load_model(find_home(), file)))


@panel.command()
def status() -> None:
    """Describe the model that is loaded."""
    model = loaded_model(find_home())
    click.echo(describe_model(model) if model else _NO_MODEL)


@panel.command()
def remove() -> None:
    """Rank without a panel's model again."""
    click.echo("Removed the panel model." if remove_model(find_home()) else _NO_MODEL)


def _require_extra() -> None:
    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        raise ReadlightError(
            f"Training needs the `panel` extra, and this installation lacks {', '.join(missing)}. "
            f'In Readlight\'s source folder, run: "{sys.executable}" -m pip install -e ".[panel]"'
        )
    try:
        import lightgbm  # noqa: F401
    except OSError as error:
        raise ReadlightError(
            f"LightGBM cannot start ({error}). It needs OpenMP: `brew install libomp`, or `apt install libgomp1`."
        ) from error
