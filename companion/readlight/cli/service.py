"""`readlight service`."""

import click

from readlight.errors import ReadlightError
from readlight.home import find_home
from readlight.server.instance import is_running, stop_companion
from readlight.system.service import service_for


@click.group()
def service() -> None:
    """Start Readlight at login."""


@service.command()
def install() -> None:
    """Start serving now, and at every login."""
    home = find_home().create()
    was_running = is_running(home)
    try:
        place = service_for(home).install()
    except ReadlightError as error:
        raise ReadlightError(f"{error} Or add `readlight serve` to your desktop's start-up programs.") from error
    click.echo(f"Readlight now starts at login, through {place}.")
    if was_running:
        click.echo("One was already running. `readlight stop` stops it.", err=True)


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
