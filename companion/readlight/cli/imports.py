"""`readlight import`."""

import click

from readlight.cli.groups import LazyGroup

SOURCES = {
    "history": "import_history:history",
    "pages": "import_pages:pages",
    "photos": "import_photos:photos",
}


@click.group("import", cls=LazyGroup, table=SOURCES)
def import_group() -> None:
    """Add to the history from files."""
