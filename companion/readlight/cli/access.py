"""Commands that let an extension or a script in."""

from pathlib import Path

import click

from readlight.home import DEFAULT_PORT, find_home
from readlight.server.instance import last_port
from readlight.server.pairing import write_extension
from readlight.store.tokens import issue_token
from readlight.workspace import Workspace


@click.command()
@click.option("--out", required=True, metavar="DIR", type=click.Path(path_type=Path), help="A new or empty folder.")
@click.option("--port", type=click.IntRange(1, 65535), help="The companion's port. Default: the last one it used.")
def extension(out: Path, port: int | None) -> None:
    """Write the extension, paired with this home and ready to record.

    The folder holds a token: do not share it.
    """
    folder = out.expanduser().resolve()
    with Workspace(find_home()) as workspace:
        write_extension(workspace.store, folder, port or last_port(workspace.home) or DEFAULT_PORT)
    click.echo(folder)
    click.echo("Load this folder at chrome://extensions, with Developer mode on and Load unpacked.", err=True)


@click.command()
def token() -> None:
    """Print a new bearer token for scripts."""
    with Workspace(find_home()) as workspace:
        click.echo(issue_token(workspace.store, "script"))
