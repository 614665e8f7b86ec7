"""The imported photos, the objects marked in them, and where each was last seen."""

from datetime import date

import flask
from werkzeug.wrappers import Response

from readlight.clock import day_span_ms, local_time
from readlight.memory.photos import objects as finder
from readlight.server.companion import Companion, current_companion
from readlight.server.requests import asked_day, page_number
from readlight.settings import load_settings
from readlight.settings.photos import PhotoSettings
from readlight.store import objects, photos
from readlight.store.objects import Box, NamedObject

PAGE_SIZE = 60
# A wearable camera's day. The more photos are searched, the likelier a look-alike is among them.
LATEST_PHOTOS = 2_000
# A photo's time is in UTC, so its local day may fall just outside the usual years.
_DAYS = date(1969, 1, 1), date(2100, 12, 31)
_ID = f"int(max={2**63 - 1})"

blueprint = flask.Blueprint("photos", __name__, url_prefix="/photos")


def install(companion: Companion) -> None:
    companion.app.register_blueprint(blueprint)


@blueprint.app_template_filter("local_day")
def _day_of(t_ms: int) -> date:
    return local_time(t_ms).date()


def _object(object_id: int) -> NamedObject:
    return objects.object_by_id(current_companion().store, object_id) or flask.abort(404, "There is no such object.")


def _photo(photo_id: int) -> photos.Photo:
    return photos.photo_by_id(current_companion().store, photo_id) or flask.abort(404, "There is no such photo.")


@blueprint.get("")
def listing() -> str:
    store, page = current_companion().store, page_number()
    latest = photos.photo_before(store, photos.END_OF_TIME_MS)
    if latest is None:
        return flask.render_template("photos_empty.html")
    day = asked_day("day", *_DAYS) or _day_of(latest.t_ms)
    start_ms, end_ms = day_span_ms(day)
    taken = photos.photos_between(store, start_ms, end_ms)[::-1]
    return flask.render_template(
        "photos.html",
        objects=objects.all_objects(store),
        day=day,
        count=len(taken),
        photos=taken[(page - 1) * PAGE_SIZE : page * PAGE_SIZE],
        page=page,
        more=len(taken) > page * PAGE_SIZE,
        earlier=photos.photo_before(store, start_ms),
        later=photos.photo_after(store, end_ms),
    )


@blueprint.get(f"/<{_ID}:photo_id>")
def photo_page(photo_id: int) -> str:
    store, photo = current_companion().store, _photo(photo_id)
    return flask.render_template(
        "photo.html",
        photo=photo,
        files=[bytes(file.path).decode(errors="replace") for file in photos.files_of(store, photo_id)],
        objects=(known := objects.all_objects(store)),
        confirmed={each.id for each in known if photo in objects.sightings_of(store, each.id)},
        earlier=photos.photo_before(store, photo.t_ms, photo.id),
        later=photos.photo_after(store, photo.t_ms, photo.id),
        max_name_chars=finder.MAX_NAME_CHARS,
    )


@blueprint.get(f"/<{_ID}:photo_id>/thumbnail")
def thumbnail(photo_id: int) -> Response:
    return Response(photos.thumbnail_of(current_companion().store, _photo(photo_id).id), mimetype="image/jpeg")


@blueprint.get(f"/<{_ID}:photo_id>/large")
def large(photo_id: int) -> Response:
    return Response(current_companion().analyst.call(finder.large_jpeg, _photo(photo_id).id), mimetype="image/jpeg")


@blueprint.post(f"/<{_ID}:photo_id>")
def mark(photo_id: int) -> Response:
    form = flask.request.form
    box = Box._make(form.get(edge, -1.0, type=float) / 100 for edge in Box._fields)
    object_id = current_companion().analyst.call(finder.mark_object, form["name"], _photo(photo_id).id, box)
    return flask.redirect(flask.url_for(".object_page", object_id=object_id), 303)


@blueprint.get(f"/objects/<{_ID}:object_id>")
def object_page(object_id: int) -> str:
    companion, sought = current_companion(), _object(object_id)
    first, last = asked_day("from", *_DAYS), asked_day("to", *_DAYS)
    if first and last and first > last:
        first, last = last, first
    before_ms = flask.request.args.get("before", photos.END_OF_TIME_MS, type=int)
    end_ms = day_span_ms(last)[1] if last else min(max(before_ms, 0), photos.END_OF_TIME_MS)
    start_ms = day_span_ms(first)[0] if first else photos.start_of_latest(companion.store, LATEST_PHOTOS, end_ms)
    return flask.render_template(
        "photo_object.html",
        sought=sought,
        answer=companion.analyst.call(finder.last_seen, sought, start_ms, end_ms),
        first=first,
        last=last,
        start_ms=start_ms,
        end_ms=None if last or end_ms == photos.END_OF_TIME_MS else end_ms,
        earlier=photos.photo_before(companion.store, start_ms),
        method=load_settings(companion.store, PhotoSettings).method,
        max_name_chars=finder.MAX_NAME_CHARS,
        confirmed=objects.sightings_of(companion.store, object_id),
    )


@blueprint.post(f"/objects/<{_ID}:object_id>/sightings/<{_ID}:photo_id>")
def confirm(object_id: int, photo_id: int) -> Response:
    """Or takes a confirmation back. The form says which of the two pages it is on."""
    form, sought = flask.request.form, _object(object_id)
    objects.set_sighting(current_companion().store, object_id, _photo(photo_id).id, is_confirmed="undo" not in form)
    if "on_photo" in form:
        return flask.redirect(flask.url_for(".photo_page", photo_id=photo_id, name=sought.name), 303)
    return flask.redirect(flask.url_for(".object_page", object_id=object_id, _anchor="confirmed"), 303)


@blueprint.post(f"/objects/<{_ID}:object_id>/name")
def rename(object_id: int) -> Response:
    name = finder.object_name(flask.request.form["name"])
    objects.rename_object(current_companion().store, _object(object_id).id, name)
    return flask.redirect(flask.url_for(".object_page", object_id=object_id), 303)


@blueprint.post(f"/objects/<{_ID}:object_id>/delete")
def delete(object_id: int) -> Response:
    objects.delete_object(current_companion().store, object_id)
    return flask.redirect(flask.url_for(".listing"), 303)


@blueprint.post(f"/objects/<{_ID}:object_id>/examples/<{_ID}:example_id>/delete")
def unmark(object_id: int, example_id: int) -> Response:
    store = current_companion().store
    objects.delete_example(store, object_id, example_id)
    remains = objects.object_by_id(store, object_id)
    return flask.redirect(
        flask.url_for(".object_page", object_id=object_id) if remains else flask.url_for(".listing"), 303
    )
