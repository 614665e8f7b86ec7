"""The user's corrections to ranking: from a result's marker, and on the dashboard's Interests page."""

from typing import Annotated, get_args

import flask
import msgspec
from werkzeug.wrappers import Response

from readlight.protocol.events import Name, ResultIndex
from readlight.ranking import dislikes, explanations, interests
from readlight.ranking.corrections import PLACES_MOVED
from readlight.ranking.interleaving import compare
from readlight.reading.privacy import normal_site
from readlight.server.companion import Companion, current_companion
from readlight.server.connection import Connection
from readlight.server.rankings import rankings_of
from readlight.settings import load_settings
from readlight.settings.ranking import RankingSettings
from readlight.store import corrections
from readlight.store.corrections import SiteRule
from readlight.store.rankings import clicks_by_team

blueprint = flask.Blueprint("interests", __name__)

_SHOWN_INTERESTS = 15
_EMPHASES = {"less": 0.5, "normal": 1.0, "more": 2.0, "delete": 0.0}


class ResultOfRanking(msgspec.Struct):
    ranking: Name
    index: ResultIndex


class RuleForSite(msgspec.Struct):
    site: Annotated[str, msgspec.Meta(max_length=8_192)]
    rule: SiteRule | None


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.add_call("explain", ResultOfRanking, _explain, urgent=True)
    companion.add_call("less_like_this", ResultOfRanking, _less_like_this)
    companion.add_call("undo_less_like_this", ResultOfRanking, _undo_less_like_this)
    companion.add_call("site_rule", RuleForSite, lambda companion, _, choice: _set_rule(companion, choice))


def _explain(companion: Companion, _: Connection, asked: ResultOfRanking) -> explanations.Explanation:
    return explanations.explain(companion.store, rankings_of(companion).result(asked.ranking, asked.index))


def _less_like_this(companion: Companion, _: Connection, asked: ResultOfRanking) -> None:
    companion.analyst.call(dislikes.less_like_this, rankings_of(companion).result(asked.ranking, asked.index))


def _undo_less_like_this(companion: Companion, _: Connection, asked: ResultOfRanking) -> None:
    result = rankings_of(companion).result(asked.ranking, asked.index)
    if found := corrections.dislike_id(companion.store, result.site, result.title):
        corrections.remove_dislike(companion.store, found)


def _set_rule(companion: Companion, choice: RuleForSite) -> None:
    corrections.set_site_rule(companion.store, normal_site(choice.site), choice.rule)


@blueprint.get("/interests")
def page() -> str:
    companion = current_companion()
    store, shows_all = companion.store, "all" in flask.request.args
    count = interests.MAX_INTERESTS if shows_all else _SHOWN_INTERESTS
    shown = companion.analyst.call(interests.strongest_interests, count)
    return flask.render_template(
        "interests.html",
        interests=shown,
        may_have_more=not shows_all and len(shown) == count,
        emphases={name: value for name, value in _EMPHASES.items() if value},
        muted_pages=corrections.count_muted_pages(store),
        rules=corrections.site_rules(store),
        rule_names=get_args(SiteRule),
        places_moved=PLACES_MOVED,
        dislikes=corrections.dislikes(store),
        ranking=load_settings(store, RankingSettings),
        comparison=compare(clicks_by_team(store)),
    )


@blueprint.post("/interests/<int(max=9007199254740991):interest_id>")
def emphasise(interest_id: int) -> Response:
    emphasis = _EMPHASES.get(flask.request.form["emphasis"])
    if emphasis is None:
        flask.abort(400)
    current_companion().analyst.call(interests.emphasise, interest_id, emphasis)
    return _back_to("topics")


@blueprint.post("/interests/restore")
def restore() -> Response:
    corrections.restore_muted_pages(current_companion().store)
    return _back_to("topics")


@blueprint.post("/interests/sites")
def rule_site() -> Response:
    form = flask.request.form
    try:
        choice = msgspec.convert({"site": form["site"], "rule": form["rule"] or None}, RuleForSite)
    except msgspec.ValidationError:
        flask.abort(400)
    _set_rule(current_companion(), choice)
    return _back_to("sites")


@blueprint.post("/interests/dislikes/<int(max=9007199254740991):dislike_id>")
def undo_dislike(dislike_id: int) -> Response:
    corrections.remove_dislike(current_companion().store, dislike_id)
    return _back_to("dislikes")


@blueprint.post("/interests/comparison")
def switch_comparison() -> Response:
    current_companion().change_settings(RankingSettings, interleave=flask.request.form["interleave"])
    return _back_to("comparison")


def _back_to(section: str) -> Response:
    return flask.redirect(flask.url_for(".page", _anchor=section), 303)
