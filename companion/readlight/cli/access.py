"""Commands that let an extension or a script in."""

from pathlib import Path

import click

from readlight.cli.terminal import printable
from readlight.clock import iso_utc
from readlight.home import DEFAULT_PORT, find_home
from readlight.server.instance import last_port
from readlight.server.packages import write_packages
from readlight.server.pairing import FIREFOX_FILE, spaced, write_extension
from readlight.store.tokens import grants, issue_pairing_code, issue_token, revoke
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
    # Again, since only a folder that exists shows where the Microsoft Store's Python has really put it.
    click.echo(folder.resolve())
    click.echo("Load this folder at chrome://extensions, with Developer mode on and Load unpacked.", err=True)
    click.echo(f"In Firefox, load the file {FIREFOX_FILE} in it.", err=True)


@click.command()
@click.option("--out", required=True, metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def package(out: Path) -> None:
    """Build the packages for the Chromium and Firefox stores. They hold no token, and pair by a code."""
    for path in write_packages(out.expanduser().resolve()):
        click.echo(path)


@click.command()
def pair() -> None:
    """Print a code that pairs an extension installed from a store."""
    with Workspace(find_home()) as workspace:
        click.echo(spaced(issue_pairing_code(workspace.store)))
        port = last_port(workspace.home) or DEFAULT_PORT
    click.echo(f"Type it into Readlight's popup, with port {port}. It works once, for five minutes.", err=True)


@click.group(invoke_without_command=True)
@click.option("--label", default="", help="What the token is for, to tell it apart in the list.")
@click.pass_context
def token(context: click.Context, label: str) -> None:
    """Print a new bearer token for scripts."""
    if context.invoked_subcommand is None:
        with Workspace(find_home()) as workspace:
            click.echo(issue_token(workspace.store, "script", label))


@token.command("list")
def list_tokens() -> None:
    """List the scripts, extensions and signed-in browsers that have access."""
    with Workspace(find_home()) as workspace:
        for grant in grants(workspace.store):
            click.echo(f"{grant.id:>4}  {grant.kind:<9}  {iso_utc(grant.created_ms)[:10]}  {printable(grant.label)}")


@token.command("revoke")
@click.argument("number", type=int)
def revoke_token(number: int) -> None:
    """Withdraw a token by its number in the list. Its open connections are closed."""
    with Workspace(find_home()) as workspace:
        revoke(workspace.store, number)
