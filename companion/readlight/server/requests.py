"""What routes share: JSON in and out, and the page, day or visit that a request names."""

from datetime import date
from typing import TypeVar

import flask
import msgspec
from werkzeug.exceptions import NotFound

from readlight.clock import FIRST_DAY, LAST_DAY, parse_day
from readlight.errors import ReadlightError
from readlight.store.database import Store
from readlight.store.visits import Visit, visit_by_id

T = TypeVar("T")


def json_body(body_type: type[T]) -> T:
    try:
        # Windows tools put a byte-order mark before UTF-8.
        return msgspec.json.decode(flask.request.get_data().removeprefix(b"\xef\xbb\xbf"), type=body_type)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise ReadlightError(f"The request's JSON is not as expected: {error}.") from error


def json_response(value: object) -> flask.Response:
    return flask.Response(msgspec.json.encode(value), mimetype="application/json")


def page_number() -> int:
    """The `page` of a long list, from 1."""
    return min(max(flask.request.args.get("page", 1, type=int), 1), 1_000_000)


def asked_day(field: str, first: date = FIRST_DAY, last: date = LAST_DAY) -> date | None:
    text = flask.request.args.get(field, "")
    return parse_day(text, first, last) if text.strip() else None


def asked_visit(store: Store, visit_id: int) -> Visit:
    if (visit := visit_by_id(store, visit_id)) is None:
        raise NotFound("There is no such visit. It may have been forgotten.")
    return visit
