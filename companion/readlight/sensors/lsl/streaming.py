"""The work of two child processes: one follows the inputs, and the other holds the outlet for markers."""

import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from readlight.errors import ReadlightError
from readlight.sensors.lsl import library
from readlight.sensors.lsl.channels import GazeReader, SignalReader
from readlight.sensors.lsl.plan import GazePlan, LslPlan, SignalPlan
from readlight.sensors.lsl.reports import MARKER_STREAM, Heard, Marker

# Outlets on this computer are asked one by one half a second into a search.
_SEARCH_S = 1.5
_PATIENCE_S = 10.0
_PULL_S = 0.2
_BUFFER_S = 60
# An outlet's buffer holds no more by default. A stamp further from now is not on LSL's clock at all.
_OLDEST_S, _NEWEST_S = 360, 5

Send = Callable[[Heard], object]


def listen(send: Send, plan: LslPlan) -> None:
    """Returns only if a thread has failed, so that the process is started afresh."""
    lsl = library.load(network=plan.network)
    threads = [
        threading.Thread(target=_follow, args=[lsl, send, name, wanted, plan.network], daemon=True)
        for name, wanted in plan.inputs().items()
    ]
    for thread in threads:
        thread.start()
    while all(thread.is_alive() for thread in threads):
        time.sleep(1)


def publish(send: Callable[[None], object], network: bool) -> Callable[[Marker], None]:
    """It reports once, when the outlet is open."""
    lsl = library.load(network=network)
    info = lsl.StreamInfo(MARKER_STREAM, "Markers", 1, lsl.IRREGULAR_RATE, "string", "readlight-markers")
    outlet = lsl.StreamOutlet(info)
    send(None)
    return lambda marker: outlet.push_sample([marker.text], marker.t_ms / 1000 - _epoch_s(lsl))


def _follow(lsl: Any, send: Send, name: str, wanted: GazePlan | SignalPlan, network: bool) -> None:
    while True:
        try:
            for samples in _samples(lsl, _find(lsl, wanted.stream, network), wanted):
                send(Heard(name, samples))
        except ReadlightError as error:
            send(Heard(name, [], str(error)))
        except RuntimeError:
            send(Heard(name, [], "It has stopped answering."))
        time.sleep(_PULL_S)


def _find(lsl: Any, wanted: str, network: bool) -> Any:
    found = [info for info in lsl.resolve_streams(_SEARCH_S) if info.name() != MARKER_STREAM]
    matches = [info for info in found if info.name() == wanted]
    matches = matches or [info for info in found if info.type().casefold() == wanted.casefold()]
    if len(matches) == 1:
        return matches[0]
    listed = ", ".join(sorted(f"{info.name()} ({info.type()})" for info in matches or found))[:500]
    if matches:
        raise ReadlightError(f"Several streams match: {listed}. Give the name of one, or stop the others.")
    place = "the local network" if network else "this computer"
    raise ReadlightError(
        f"No such stream is on {place}. " + (f"There are: {listed}." if found else "Start its program.")
    )


def _samples(lsl: Any, info: Any, wanted: GazePlan | SignalPlan) -> Iterator[list[Any]]:
    """Until the stream is lost. A restarted one may have other channels, so liblsl is not left to recover it."""
    if info.channel_format() == lsl.cf_string:
        raise ReadlightError("It sends text, not numbers.")
    inlet = lsl.StreamInlet(info, _BUFFER_S, recover=False)
    described = inlet.info(_PATIENCE_S).get_channel_labels() or []
    labels = [*described, *[None] * info.channel_count()][: info.channel_count()]
    reader = (
        GazeReader(wanted, labels)
        if isinstance(wanted, GazePlan)
        else SignalReader(wanted, labels, info.nominal_srate())
    )
    inlet.open_stream(_PATIENCE_S)
    while True:
        rows, stamps_s = inlet.pull_chunk(_PULL_S, 4096)
        shift_s = inlet.time_correction(_PATIENCE_S) + _epoch_s(lsl)
        times_s, now_s = [stamp_s + shift_s for stamp_s in stamps_s], time.time()
        if not all(now_s - _OLDEST_S < t_s < now_s + _NEWEST_S for t_s in times_s):
            raise ReadlightError("Its timestamps are not on LSL's clock. Have its program use lsl_local_clock.")
        yield list(reader.read((t_s * 1000, row) for t_s, row in zip(times_s, rows, strict=True)))


def _epoch_s(lsl: Any) -> float:
    """The system's time when LSL's clock was zero. The quickest of a few readings was not interrupted."""
    readings = [(lsl.local_clock(), time.time(), lsl.local_clock()) for _ in range(3)]
    before_s, system_s, after_s = min(readings, key=lambda each: each[2] - each[0])
    return float(system_s - (before_s + after_s) / 2)
