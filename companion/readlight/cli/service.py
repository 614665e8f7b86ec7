"""`readlight service`."""

import click

from readlight.home import find_home
from readlight.server.instance import running_port
from readlight.system import service as services


@click.group()
def service() -> None:
    """Start Readlight at login."""


@service.command()
def install() -> None:
    """Start serving now, and at every login."""
    home = find_home().create()
    was_running, chosen = running_port(home), services.service_for(home)
    services.install(chosen)
    click.echo(f"Readlight now starts at login, through {chosen.path}.")
    if was_running:
        click.echo("One is already running, and goes on until you stop it.", err=True)


@service.command()
def uninstall() -> None:
    """No longer start at login. Your data stays."""
    removed = services.uninstall(services.service_for(find_home()))
    click.echo("Readlight no longer starts at login." if removed else "Readlight was not set to start at login.")
