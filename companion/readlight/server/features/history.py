"""The history: searched from the dashboard, the API and the extension, and each visit with its saved text."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from urllib.parse import urlencode

import flask
import msgspec

from readlight import clock, pipeline
from readlight.memory.context import PERIOD_GROUPS
from readlight.memory.dates import RECENT
from readlight.memory.days import Day, days_between, days_until, reading_on, site_totals
from readlight.memory.kinds import KINDS
from readlight.memory.lookup import Answer, look_up
from readlight.memory.search import Hit, search_history
from readlight.memory.visit_text import ShownPassage, local_time, shown_passages
from readlight.protocol.events import Query
from readlight.server.access import login_link
from readlight.server.companion import Companion, current_companion
from readlight.server.connection import Connection
from readlight.server.requests import asked_day, asked_visit, json_response, page_number
from readlight.server.signal_plot import plot_visit
from readlight.settings import load_settings
from readlight.settings.history import HistorySettings
from readlight.store.database import Store
from readlight.store.history import latest_visits_to
from readlight.store.visits import waiting_visits
from readlight.store.word_index import count_waiting

_ROWS_PER_PAGE = 50
_ROWS_PER_DAY = 100
_RECENT_DAYS = 7
_SITES_SHOWN = 10
_OTHER_VISITS = 12
_SUGGESTIONS = 6
_READ_BEFORE = 3
_USUAL_BACKLOG = 20
_FIELDS = ("site", "title", "kind", "when")

blueprint = flask.Blueprint("history", __name__)
blueprint.add_app_template_global(local_time)


class Asked(msgspec.Struct):
    query: Query


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)
    companion.add_call("search_history", Asked, _suggest)
    companion.add_call("read_before", Asked, _read_before)
    companion.add_call("history_link", Asked, _history_link)


def _derive_latest(companion: Companion) -> None:
    """The background can be half a minute behind the reader."""
    if waiting_visits(companion.store, 1):
        companion.analyst.call(pipeline.derive_some)


def _search(companion: Companion, query: str) -> Answer:
    _derive_latest(companion)
    return companion.analyst.call(look_up, query)


def _backlog(companion: Companion) -> Iterator[str]:
    """There is one after an update, an import or a rebuild."""
    if (count := count_waiting(companion.store)) > _USUAL_BACKLOG:
        yield f"{count:,} pages are still being indexed, so their words are not found yet. Try again in a few minutes."


def _suggest(companion: Companion, _: Connection, asked: Asked) -> list[Hit]:
    return companion.analyst.call(look_up, asked.query, _SUGGESTIONS).hits


def _read_before(companion: Companion, _: Connection, asked: Asked) -> list[Hit] | None:
    """None when switched off. The search takes the slow lane, so that reordering does not wait for it."""
    if not load_settings(companion.store, HistorySettings).read_before:
        return None
    _derive_latest(companion)
    return companion.analyst.call_slow(search_history, asked.query, _READ_BEFORE, only_strong=True)


def _history_link(companion: Companion, _: Connection, asked: Asked) -> dict[str, str]:
    destination = f"/history?{urlencode({'q': asked.query})}"
    return {"url": f"{login_link(companion.owner.store, companion.port)}&{urlencode({'next': destination})}"}


@blueprint.get("/api/search")
def search() -> flask.Response:
    return json_response(_search(current_companion(), flask.request.args.get("q", "")).hits)


@blueprint.get("/history")
def page() -> str:
    companion, args = current_companion(), flask.request.args
    remembered = [f'{name}:"{value.strip()}"' for name in _FIELDS for value in args.getlist(name) if value.strip()]
    form = {"kinds": KINDS, "period_groups": {"When": RECENT} | PERIOD_GROUPS, "has_context": bool(remembered)}
    if query := " ".join([*remembered, args.get("q", "")]).strip():
        hits, notes = _search(companion, query)
        return flask.render_template("history.html", hits=hits, notes=[*notes, *_backlog(companion)], **form)
    listing = _one_day(companion.store, day) if (day := asked_day("day")) else _latest_days(companion.store)
    return flask.render_template("history.html", sites_shown=_SITES_SHOWN, **listing, **form)


def _one_day(store: Store, asked: date) -> dict[str, object]:
    day, number = reading_on(store, asked), page_number()
    rows = day.rows[(number - 1) * _ROWS_PER_DAY :]
    more = len(rows) > _ROWS_PER_DAY
    return {"one_day": day, "rows": rows[:_ROWS_PER_DAY], "page": number, "more": more, "sites": site_totals([day])}


def _latest_days(store: Store) -> dict[str, object]:
    """Whole days, so that paging parts no day from its total."""
    until, today = asked_day("until"), clock.local_time(clock.now_ms()).date()
    remaining, days = days_until(store, until or clock.LAST_DAY), list[Day]()
    while sum(len(day.rows) for day in days) < _ROWS_PER_PAGE and (day := next(remaining, None)):
        days.append(day)
    recent = [] if until else days_between(store, today - timedelta(_RECENT_DAYS - 1), today)
    sizes = {"rows_per_day": _ROWS_PER_DAY, "recent_days": _RECENT_DAYS}
    return {"days": days, "older": next(remaining, None), "sites": site_totals(recent), **sizes}


@blueprint.get("/history/visit/<int(max=9223372036854775807):visit_id>")
def visit_page(visit_id: int) -> str:
    companion = current_companion()
    _derive_latest(companion)
    visit = asked_visit(companion.store, visit_id)
    return flask.render_template(
        "history_visit.html",
        visit=visit,
        passages=companion.analyst.call(shown_passages, visit),
        plot=companion.analyst.call(plot_visit, visit) if visit.dwell_s else None,
        visits=latest_visits_to(companion.store, visit.page_id, _OTHER_VISITS),
    )


@blueprint.app_template_filter()
def cut_at_marks(text: str, marks: Sequence[tuple[int, int]]) -> Iterator[tuple[str, bool]]:
    """The text in pieces, each with whether it is marked."""
    edges = [0, *(edge for mark in marks for edge in mark), len(text)]
    return ((text[edges[at] : edges[at + 1]], at % 2 == 1) for at in range(len(edges) - 1))


@blueprint.app_template_filter()
def by_style(passages: Sequence[ShownPassage]) -> list[tuple[str, list[tuple[int, ShownPassage]]]]:
    """Neighbours of one style together, each with its number from 1."""
    return [(style, list(group)) for style, group in groupby(enumerate(passages, 1), lambda each: each[1].style)]
