"""`readlight study export` and `readlight study import`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from readlight.cli.progress import progress
from readlight.cli.study_lookup import find_study
from readlight.cli.terminal import tell
from readlight.home import find_home

if TYPE_CHECKING:
    from readlight.studies.exports.exporting import Format

_FOLDER = click.Path(file_okay=False, resolve_path=True, path_type=Path)


@click.command()
@click.argument("name")
@click.option("--bids", type=_FOLDER, metavar="DIR", help="A BIDS data set: gaze, fixations, wristband and events.")
@click.option("--csv", type=_FOLDER, metavar="DIR", help="Tidy tables, with a data dictionary.")
@click.option("--trec", type=_FOLDER, metavar="DIR", help="Run and qrels files for trec_eval.")
@click.option(
    "--bundle",
    type=click.Path(dir_okay=False, resolve_path=True, path_type=Path),
    help="One zip file, for `readlight study import` and `readlight panel train`.",
)
@click.option("--without-text", is_flag=True, help="Leave out page text, titles, addresses, queries and free answers.")
def export(
    name: str, bids: Path | None, csv: Path | None, trec: Path | None, bundle: Path | None, without_text: bool
) -> None:
    """Write a study's data in one or more formats. Each folder must be new or empty."""
    asked: dict[Format, Path | None] = {"bids": bids, "csv": csv, "trec": trec, "bundle": bundle}
    paths = {kind: path for kind, path in asked.items() if path}
    if not paths:
        raise click.UsageError("Name a format: --bids DIR, --csv DIR, --trec DIR or --bundle FILE.")
    from readlight.studies.exports.exporting import export_study

    study = find_study(name)
    with progress("Exporting", None):
        export_study(study, paths, without_text=without_text, tell=tell)
    for path in paths.values():
        click.echo(path)


@click.command("import")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--name", help="Call the study this, and not what it was called.")
def import_bundle(file: Path, name: str | None) -> None:
    """Add the study in a bundle from another Readlight."""
    from readlight.studies.exports.bundle import import_study
    from readlight.studies.folders import pseudonyms

    with progress("Importing", None):
        study = import_study(find_home(), file, name, tell)
    click.echo(f"Imported the study {study.name}. Participants: {len(pseudonyms(study)):,}.")
