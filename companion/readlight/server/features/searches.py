"""Past searches, before and after."""

import flask

from readlight.keeping.forgetting import forget_search
from readlight.server.companion import Companion, current_companion
from readlight.server.requests import page_number
from readlight.store.past_searches import latest_searches

PAGE_SIZE = 10

blueprint = flask.Blueprint("searches", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("/searches")
def listing(outcome: str = "") -> str:
    page = page_number()
    searches = latest_searches(current_companion().store, PAGE_SIZE + 1, (page - 1) * PAGE_SIZE)
    return flask.render_template(
        "searches.html", outcome=outcome, searches=searches[:PAGE_SIZE], page=page, more=len(searches) > PAGE_SIZE
    )


@blueprint.post("/searches")
def forget() -> str:
    return listing(str(current_companion().analyst.call_slow(forget_search, flask.request.form["query"])))
