"""Finds the study that a command names."""

import click

from readlight.home import find_home, usual_demo_home
from readlight.studies.folders import Study, open_study, study_names


def find_study(name: str) -> Study:
    """The demo has a home of its own, which is looked in only for a study that the user's home lacks."""
    home = find_home()
    if name not in study_names(home) and name in study_names(demo := usual_demo_home()):
        click.echo(f"Using the study {name} in the demo's home, {demo.folder}.", err=True)
        home = demo
    return open_study(home, name)
