from typing import Any

import click
import msgspec

from readlight.home import find_home
from readlight.memory.photos import experiment
from readlight.settings import change_settings, load_settings
from readlight.settings.photos import PhotoSettings
from readlight.studies.text_tables import text_table
from readlight.workspace import Workspace


@click.command()
@click.option(
    "--learn", is_flag=True, help="Learn the thesis' thresholds from the sightings, and use them from now on."
)
@click.option("--reset", is_flag=True, help="Go back to the thresholds that Readlight comes with.")
@click.option("--json", "as_json", is_flag=True, help="Print the figures unrounded, with MAP for every option.")
def photos(learn: bool, reset: bool, as_json: bool) -> None:
    """Score the search for objects on the sightings that you have confirmed, by Reyes' MAP and A-MRR."""
    if learn and reset:
        raise click.UsageError("Give --learn or --reset, not both.")
    with Workspace(find_home()) as workspace:
        store = workspace.store
        if reset:
            change_settings(store, PhotoSettings, thresholds={})
            click.echo("The thresholds are Readlight's own again.", err=True)
            return
        queries, settings = experiment.confirmed_queries(store), load_settings(store, PhotoSettings)
        learned = experiment.learn(queries, settings.thresholds) if learn else []
        if learned:
            settings = change_settings(store, PhotoSettings, thresholds=experiment.thresholds_of(learned))
    figures = {
        "queries": len(queries),
        "days": len({query.day for query in queries}),
        "methods": {name: each._asdict() for name, each in experiment.methods(queries, settings).items()},
        "options": [
            {"target": target, "query": query, **{title: each._asdict() for title, each in row.items()}}
            for (target, query), row in experiment.options(queries, settings.thresholds).items()
        ],
        "learned": [each._asdict() for each in learned],
    }
    click.echo(msgspec.json.encode(figures) if as_json else "\n\n".join(_parts(figures, bool(settings.thresholds))))


def _parts(figures: dict[str, Any], is_learned: bool) -> list[str]:
    methods = [[name, _three(each["map"]), _three(each["a_mrr"])] for name, each in figures["methods"].items()]
    options = [
        [row["target"], row["query"], *(_three(row[title]["a_mrr"]) for title in experiment.COLUMNS)]
        for row in figures["options"]
    ]
    parts = [
        f"Queries: {figures['queries']}. Days: {figures['days']}.",
        text_table(["Method", "MAP", "A-MRR"], methods),
        "A-MRR of the thesis' options, as in its Tables 4.2 to 4.4. I is interleaving."
        + (" The thresholds were learned from your sightings, which flatters them." if is_learned else ""),
        text_table(["Target", "Query", *experiment.COLUMNS], options),
    ]
    if figures["learned"]:
        rows = [
            [
                row["rule"],
                row["query"],
                f"{row['threshold']:.2f}",
                *(_three(row[k]) for k in ("before", "after", "held_out")),
            ]
            for row in figures["learned"]
        ]
        parts += [
            "The method “paper” now uses these thresholds. Held out, each day has those learned from the others.",
            text_table(["Rule", "Query", "Threshold", "A-MRR before", "After", "Held out"], rows),
        ]
    return parts


def _three(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"
