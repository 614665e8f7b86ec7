import sys

import click

from readlight.cli.terminal import typed
from readlight.home import find_home
from readlight.system.doctor import examine

_COLOURS = {"ok": "green", "note": "yellow", "fault": "red"}


@click.command()
def doctor() -> None:
    """Check the install, database, extension, camera and Bluetooth, and give the remedy for each fault."""
    faults = 0
    for subject, finding in examine(find_home().create()):
        faults += finding.level == "fault"
        message = typed(finding.message)
        click.echo(f"{click.style(f'{finding.level:<5}', fg=_COLOURS[finding.level])}  {subject:<9}  {message}")
    sys.exit(1 if faults else 0)
