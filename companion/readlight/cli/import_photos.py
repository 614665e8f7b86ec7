"""`readlight import photos`."""

import os
from collections import Counter
from pathlib import Path

import click

from readlight.cli.progress import progress
from readlight.cli.terminal import printable
from readlight.errors import ReadlightError
from readlight.home import find_home
from readlight.memory.photos.importing import import_pictures, list_folder, prepare_search
from readlight.memory.photos.pictures import PictureError
from readlight.sensors.wrist.zones import zone_named
from readlight.workspace import Workspace


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--tz", metavar="ZONE", help="The zone of the camera's clock, if not this computer's.")
def photos(folder: Path, tz: str | None) -> None:
    """Index the pictures in a folder and its subfolders. The files are never changed.

    Stop it at any time: the same command goes on where it was.
    """
    zone, listing = zone_named(tz) if tz else None, list_folder(folder)
    for error in listing.refused:
        _report(error)
    counts = Counter(skipped=len(listing.refused))
    with Workspace(find_home()) as workspace, progress("Indexing", len(listing.pictures)) as advance:
        for outcome in import_pictures(workspace, listing.pictures, zone):
            if isinstance(outcome, PictureError):
                _report(outcome)
                counts["skipped"] += 1
            else:
                counts.update(["added", outcome.source] if outcome else ["repeated"])
            advance(1)
        prepare_search(workspace)

    if not counts["added"] + counts["repeated"]:
        raise ReadlightError(f"{folder} holds no readable picture (JPEG, HEIC, PNG, WebP, AVIF, TIFF or BMP).")
    click.echo(
        f"Photos added: {counts['added']:,}. Already there: {counts['repeated']:,}. Skipped: {counts['skipped']:,}. "
        f"Other files: {listing.other_files:,}."
    )
    if counts["file"]:
        click.echo(f"Timed by the file's date, which copying may have changed: {counts['file']:,}.")


def _report(error: PictureError) -> None:
    # A file's name may hold control characters, and bytes that are no text at all.
    click.echo(printable(os.fsencode(f"Skipped {error}").decode(errors="replace")), err=True)
