"""Serves the user's own engines to the extension, and lists every engine with how its pages are parsing."""

import flask

from readlight.clock import DAY_MS, now_ms
from readlight.protocol.messages import NoArguments
from readlight.server.companion import Companion, current_companion
from readlight.server.engines import Additions, added_engines, engines_folder, shipped_engines
from readlight.settings import load_settings
from readlight.settings.engines import EngineSettings
from readlight.store.engines import engine_records, unparsed_pages

RECENT_DAYS = 30
UNPARSED_SHOWN = 10

blueprint = flask.Blueprint("engines", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.add_call("engines", NoArguments, lambda companion, *_: _additions(companion).engines)
    companion.on_start.append(lambda: engines_folder(companion.owner.home).mkdir(exist_ok=True))


def _additions(companion: Companion) -> Additions:
    return added_engines(companion.owner.home, load_settings(companion.owner.store, EngineSettings))


@blueprint.get("/engines")
def listing() -> str:
    companion = current_companion()
    additions, since_ms = _additions(companion), now_ms() - RECENT_DAYS * DAY_MS
    return flask.render_template(
        "engines.html",
        engines={engine.name: engine for engine in shipped_engines() + additions.engines},
        additions=additions,
        records=engine_records(companion.store, since_ms),
        unparsed=unparsed_pages(companion.store, since_ms, UNPARSED_SHOWN),
        days=RECENT_DAYS,
        folder=engines_folder(companion.home),
    )
