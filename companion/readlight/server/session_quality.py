"""What the researcher watches during a session. It tells nothing of what is read, nor of the condition."""

from collections.abc import Iterator
from typing import NamedTuple

from readlight.server.live_session import LiveSession
from readlight.store import quality
from readlight.studies.report.searches import searches_of

WINDOW_S = 10
_LEAST_SHARE = 0.8
_NOT_NOW = "Off before consent, and after the last step."


class Gauge(NamedTuple):
    """`status` is that of a sensor's tile."""

    label: str
    status: str
    value: str
    message: str


def gauges(live: LiveSession) -> Iterator[Gauge]:
    since_ms, sensors = live.clock.now_ms() - WINDOW_S * 1000, live.study.protocol.sensors
    if "camera" in sensors:
        yield from _camera(live, since_ms)
    if "wristband" in sensors:
        yield _wristband(live, since_ms)
    for label, state in live.companion.app.extensions.get("lsl", {}).items():
        yield Gauge(label, state.status, "Yes" if state.status == "on" else "–", state.message)
    yield _rankings(live)
    yield _events(live)


def _camera(live: LiveSession, since_ms: int) -> Iterator[Gauge]:
    state, asked_hz = live.companion.camera_state, live.study.protocol.camera_rate_hz
    gaze = quality.gaze_quality(live.companion.store, since_ms)
    if gaze.face_share is None or gaze.rate_hz is None:
        status = "waiting" if state.status == "on" else state.status
        message = "Samples are stored only during a task." if state.status == "on" else state.message
        yield Gauge("Face found", status, "–", message if live.may_use("camera") else _NOT_NOW)
        yield Gauge("Sample rate", status, "–", f"{asked_hz} Hz is asked for.")
        return
    has_face, is_fast = gaze.face_share >= _LEAST_SHARE, gaze.rate_hz >= _LEAST_SHARE * asked_hz
    advice = (
        f"Of the frames in the last {WINDOW_S} s." if has_face else "Check the light, and how the participant sits."
    )
    yield Gauge("Face found", _verdict(has_face), f"{gaze.face_share:.0%}", advice)
    advice = "" if is_fast else " Dim light and a busy computer both slow a camera."
    yield Gauge("Sample rate", _verdict(is_fast), f"{gaze.rate_hz:.1f} Hz", f"{asked_hz} Hz is asked for.{advice}")


def _wristband(live: LiveSession, since_ms: int) -> Gauge:
    if not live.may_use("wristband"):
        return Gauge("Wristband contact", "off", "–", _NOT_NOW)
    state = next(sensor for sensor in live.companion.sensors if sensor.endpoint == "wrist.page").state()
    if readings := quality.good_heart_rates(live.companion.store, since_ms):
        return Gauge("Wristband contact", "on", "Yes", f"Heart rates in the last {WINDOW_S} s: {readings}.")
    cause = "Choose a device on the Wristband page before a session." if state.status == "off" else state.message
    return Gauge("Wristband contact", "failed", "No", f"No good heart rate in the last {WINDOW_S} s. {cause}")


def _rankings(live: LiveSession) -> Gauge:
    searches = searches_of(live.participant, live.companion.store) if live.participant else []
    if not searches:
        return Gauge("Rankings failed", "waiting", "–", "No search has been made yet.")
    failed = sorted(search.outcome for search in searches if search.has_failed)
    late = sum(search.is_late(live.study.protocol.result_delay_ms) for search in searches)
    is_outdated = any(search.waited_ms is None for search in searches if search.results)
    notes = [
        f"Searches: {len(searches)}.",
        f"Left out of the comparison: {', '.join(dict.fromkeys(failed))}." if failed else "",
        f"Shown after the fixed delay: {late}. Raise result_delay_ms in the next study." if late else "",
        "The extension is of an earlier release: it does not wait, and is not blind." if is_outdated else "",
    ]
    is_good = not (failed or late or is_outdated)
    return Gauge("Rankings failed", _verdict(is_good), str(len(failed)), " ".join(filter(None, notes)))


def _events(live: LiveSession) -> Gauge:
    counts = quality.event_counts(live.companion.store)
    # A batch that the browser dropped can also show as a gap in the store.
    lost = max(counts.lost, live.lost_in_browser)
    waiting = sum(connection.status.queued_events for connection in live.companion.connections)
    message = live.browser_fault or f"{counts.stored:,} stored, and {waiting:,} waiting in the browser."
    return Gauge("Events lost", _verdict(not lost and not live.browser_fault), f"{lost:,}", message)


def _verdict(is_good: bool) -> str:
    return "on" if is_good else "failed"
