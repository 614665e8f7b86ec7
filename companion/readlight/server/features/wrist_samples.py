"""`POST /api/samples`, for phone bridges, eye trackers and lab scripts."""

from typing import Annotated

import flask
from msgspec import Meta, Struct
from werkzeug.exceptions import Forbidden

from readlight.errors import ReadlightError
from readlight.sensors.posted_gaze import PostedGaze, gaze_samples
from readlight.sensors.wrist.posted import MAX_SAMPLES, Batch, PostedSample, valid_samples
from readlight.server.companion import Companion, current_companion
from readlight.server.requests import json_body
from readlight.store.database import Store
from readlight.store.gaze import GazeSample, add_gaze, gaze_during
from readlight.store.wrist import add_samples

MAX_BODY_BYTES = 4 * 2**20

blueprint = flask.Blueprint("wrist_samples", __name__)


class _Body(Struct):
    samples: Annotated[list[PostedSample], Meta(max_length=MAX_SAMPLES)] | None = None
    gaze: Annotated[list[PostedGaze], Meta(max_length=MAX_SAMPLES)] | None = None


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.post("/api/samples")
def take() -> dict[str, int]:
    flask.request.max_content_length = MAX_BODY_BYTES
    body, companion = json_body(_Body), current_companion()
    if body.samples is None and body.gaze is None:
        raise ReadlightError("The body needs `samples`, `gaze` or both.")
    samples = valid_samples(Batch(body.samples or []), companion.clock.now_ms())
    gaze = gaze_samples(body.gaze or [], companion.clock.now_ms())
    if live := flask.current_app.extensions.get("session"):
        for sensor, posted in ("wristband", body.samples), ("eye_tracker", body.gaze):
            if posted is not None and not live.may_use(sensor):
                raise Forbidden(f"A study session is running, and does not use the {sensor.replace('_', ' ')} now.")
        gaze = [sample for sample in gaze if any(run.covers(sample.t_ms) for run in live.participant.runs)]
    with companion.store.transaction():
        added = add_samples(companion.store, samples) + _add_new(companion.store, gaze)
    kept, sent = len(samples) + len(gaze), len(body.samples or ()) + len(body.gaze or ())
    return {"added": added, "repeated": kept - added, "dropped": sent - kept}


def _add_new(store: Store, gaze: list[GazeSample]) -> int:
    times_ms = sorted({sample.t_ms for sample in gaze})
    known = gaze_during(store, zip(times_ms, times_ms, strict=True))
    add_gaze(store, gaze)
    return len(times_ms) - len(known)
