"""Reranking, for the extension and for scripts."""

from contextlib import suppress

import flask
import gevent
import msgspec

from readlight.clock import now_ms
from readlight.errors import UnavailableError
from readlight.protocol.events import Query, Results
from readlight.protocol.messages import NoArguments
from readlight.ranking import live
from readlight.ranking.history import Search
from readlight.server.companion import Companion, current_companion
from readlight.server.rankings import rankings_of
from readlight.server.requests import json_body, json_response

blueprint = flask.Blueprint("rerank", __name__)


class RerankRequest(msgspec.Struct):
    query: Query
    results: Results


class PreflightRequest(msgspec.Struct):
    query: Query


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.add_call("rerank", RerankRequest, lambda companion, _, request: _rerank(companion, request), urgent=True)
    companion.add_call(
        "foresee", PreflightRequest, lambda companion, _, asked: _preflight(companion, asked), urgent=True
    )
    companion.add_call("wake", NoArguments, lambda companion, *_: warm(companion), urgent=True)
    companion.on_status.append(lambda: _warm_for_a_reader(companion))


def _rerank(companion: Companion, request: RerankRequest) -> live.Ranking:
    ranking, record = companion.analyst.call_ranking(live.rerank, Search(request.query, request.results, now_ms()))
    if record:
        rankings_of(companion).add(record)
    return ranking


def _preflight(companion: Companion, request: PreflightRequest) -> dict[str, bool]:
    return {"may_move": companion.analyst.call_ranking(live.may_move, request.query)}


def _warm_for_a_reader(companion: Companion) -> None:
    """A person who is reading may search at any moment, and a result page cannot wait for the models to load."""
    if not companion.analyst.running and any(connection.status.reading for connection in companion.connections):
        gevent.spawn(warm, companion)


def warm(companion: Companion) -> None:
    # The search itself reports an analyst that cannot be had.
    with suppress(UnavailableError):
        companion.analyst.call_ranking(live.warm)


@blueprint.post("/api/rerank")
def rerank() -> flask.Response:
    return json_response(_rerank(current_companion(), json_body(RerankRequest)))
