import click

from readlight.cli.groups import LazyGroup

JOBS = {
    "attention": "batch_attention:attention",
    "expression": "batch_camera:expression",
    "find": "batch_find:find",
    "gaze": "batch_camera:gaze",
    "rerank": "batch_rerank:rerank",
}


@click.group(cls=LazyGroup, table=JOBS)
def batch() -> None:
    """Run one stage on data recorded elsewhere.

    Reads JSON Lines and prints one line for each case, with the same id. The home is left untouched.
    """
