"""When a visit's page was in front of the reader."""

import msgspec

from readlight.clock import LATEST_MS
from readlight.protocol.events import LONGEST_SILENCE_MS
from readlight.store.database import Store
from readlight.store.events import stored_events


class _Report(msgspec.Struct):
    """Any event, without the word boxes that make a whole one slow to decode."""

    kind: str
    t_ms: int
    present: bool = False


_decoder = msgspec.json.Decoder(list[_Report])


def spans_in_front(store: Store, visit_id: int) -> list[tuple[int, int]]:
    """From each sign of presence to the next report, or to the end of the silence that is tolerated."""
    reports = [each for each in stored_events(store, visit_id, _decoder) if each.kind == "presence"]
    ends_ms = [*(report.t_ms for report in reports[1:]), LATEST_MS]
    return [
        (report.t_ms, min(end_ms, report.t_ms + LONGEST_SILENCE_MS))
        for report, end_ms in zip(reports, ends_ms, strict=False)
        if report.present
    ]
