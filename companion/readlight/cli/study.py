"""`readlight study`."""

import click

from readlight.cli.groups import LazyGroup

COMMANDS = {
    "export": "study_export:export",
    "import": "study_export:import_bundle",
    "report": "study_report:report",
}


@click.group(cls=LazyGroup, table=COMMANDS)
def study() -> None:
    """Run a reading study, and take its data out."""
