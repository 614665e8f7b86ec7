"""`readlight service`."""

import click

from readlight.cli.terminal import tell
from readlight.home import find_home
from readlight.server.instance import is_running, stop_companion
from readlight.service import service_for, start_at_login


@click.group()
def service() -> None:
    """Start Readlight at login."""


@service.command()
def install() -> None:
    """Start serving now, and at every login."""
    home = find_home().create()
    was_running = is_running(home)
    click.echo(f"Readlight now starts at login, through {start_at_login(home)}.")
    if was_running:
        tell("One was already running. `readlight stop` stops it.")


@service.command()
def uninstall() -> None:
    """Stop the companion, and no longer start at login. Your data stays."""
    home = find_home()
    try:
        removed = service_for(home).uninstall()
    finally:
        if stop_companion(home):
            click.echo("Stopped the companion.")
    click.echo("Readlight no longer starts at login." if removed else "Readlight was not set to start at login.")
