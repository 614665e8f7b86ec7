"""The dashboard's Signals page: what each signal is worth to this user, judged by their own clicks."""

import flask

from readlight.ranking.learned.holdout import LEAST_SEARCHES
from readlight.ranking.learned.stored import NEWS_BETWEEN_TRIALS, current_ranker
from readlight.server.companion import Companion, current_companion
from readlight.settings import load_settings
from readlight.settings.learning import LearningSettings
from readlight.settings.ranking import RankingSettings

blueprint = flask.Blueprint("signals", __name__)


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.get("/signals")
def page() -> str:
    store = current_companion().store
    return flask.render_template(
        "signals.html",
        trained=current_ranker(store),
        learning=load_settings(store, LearningSettings),
        ranking=load_settings(store, RankingSettings),
        least_searches=LEAST_SEARCHES,
        between_trials=NEWS_BETWEEN_TRIALS,
    )
