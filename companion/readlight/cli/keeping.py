"""`backup`, `restore`, `export` and `rebuild`."""

from pathlib import Path

import click

from readlight.cli.progress import progress
from readlight.cli.terminal import tell
from readlight.errors import ReadlightError
from readlight.home import find_home
from readlight.keeping import rebuilding
from readlight.keeping.backups import restore_backup, write_backup
from readlight.keeping.export import write_export
from readlight.server.instance import only_companion, running_port
from readlight.workspace import Workspace

_NEW_FILE = click.Path(dir_okay=False, resolve_path=True, path_type=Path)


@click.command()
@click.argument("file", required=False, type=click.Path(resolve_path=True, path_type=Path))
def backup(file: Path | None) -> None:
    """Write a backup to a new file, or into a folder: by default the home's `backups`. Recording goes on."""
    with Workspace(find_home()) as workspace, progress("Backing up", None):
        path = write_backup(workspace, file, tell)
    click.echo(path)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path))
def restore(file: Path) -> None:
    """Put a backup in place of the present data, which is moved into the `backups` folder."""
    home = find_home().create()
    if running_port(home):
        raise ReadlightError(
            "Readlight is running. Stop it, then restore. The extension keeps what you read meanwhile."
        )
    with only_companion(home), progress("Restoring", None):
        aside = restore_backup(home, file, tell)
    click.echo(f"Restored {file}." + (f" The data that was here before is in {aside}." if aside else ""))


@click.command()
@click.argument("file", type=_NEW_FILE)
def export(file: Path) -> None:
    """Write everything that is stored as a zip of JSON Lines files."""
    with Workspace(find_home()) as workspace, progress("Exporting", None):
        write_export(workspace, file, tell)
    click.echo(file)


@click.command()
def rebuild() -> None:
    """Make attention, indexes and models again from the recorded events."""
    with Workspace(find_home()) as workspace, progress("Rebuilding", None):
        count = rebuilding.rebuild(workspace)
    click.echo(f"Visits rebuilt: {count:,}.")
