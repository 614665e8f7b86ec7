"""`POST /api/samples`, for phone bridges and lab scripts."""

import flask

from readlight.sensors.wrist.posted import Batch, valid_samples
from readlight.server.companion import Companion, current_companion
from readlight.server.requests import json_body
from readlight.store.wrist import add_samples

MAX_BODY_BYTES = 4 * 2**20

blueprint = flask.Blueprint("wrist_samples", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.post("/api/samples")
def take() -> dict[str, int]:
    flask.request.max_content_length = MAX_BODY_BYTES
    batch = json_body(Batch)
    samples = valid_samples(batch, current_companion().clock.now_ms())
    added = add_samples(current_companion().store, samples)
    return {"added": added, "repeated": len(samples) - added, "dropped": len(batch.samples) - len(samples)}
