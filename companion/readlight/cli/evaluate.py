"""`readlight evaluate`: the papers' experiments, on the user's own data."""

import click

from readlight.cli.groups import LazyGroup


@click.group(cls=LazyGroup, table={"photos": "evaluate_photos:photos", "search": "evaluate_search:search"})
def evaluate() -> None:
    """Repeat a paper's experiment on your own history or photos."""
