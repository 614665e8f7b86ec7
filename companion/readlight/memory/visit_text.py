"""A past visit as it is shown: its saved text, with the heat of its reading."""

from collections.abc import Mapping
from datetime import datetime, timedelta, timezone
from typing import NamedTuple

import numpy as np

from readlight.memory.snippets import passage_link
from readlight.protocol.events import PassagesFound, Style
from readlight.reading.heat import FULL_HEAT_INTEREST, PASSAGE_GAP_CHARS, passage_starts, smoothed_interest
from readlight.store.events import events_of_visit
from readlight.store.interest import ReadPassage, interest_of_visit
from readlight.store.passages import passages_of_visit
from readlight.store.visits import Visit
from readlight.workspace import Workspace

_CHARS_PER_STOP = 60
_GAZE_SHARES = {"gaze": 1.0, "mixed": 0.5}


class ShownPassage(NamedTuple):
    """`heat` runs from 0 to 1, at even steps from top to bottom. `attention_s` is None if never on screen."""

    id: int
    text: str
    heat: list[float]
    attention_s: float | None
    interest: float
    link: str
    style: Style


def local_time(t_ms: int, utc_offset_min: int) -> datetime:
    """As the clock stood where the visit was made."""
    return datetime.fromtimestamp(t_ms / 1000, timezone(timedelta(minutes=utc_offset_min)))


def shown_passages(workspace: Workspace, visit: Visit) -> list[ShownPassage]:
    store = workspace.store
    read = {passage.passage_id: passage for passage in interest_of_visit(store, visit.id)}
    texts = dict(passages_of_visit(store, visit.id).values())
    heats = _heats(texts, read, visit.attention_source)
    found = [event for event in events_of_visit(store, visit.id) if isinstance(event, PassagesFound)]
    styles = {text: style for event in found for text, style in zip(event.texts, event.styles, strict=False)}
    return [
        ShownPassage(
            passage_id,
            text,
            heats.get(passage_id, []),
            read[passage_id].attention_s if passage_id in read else None,
            read[passage_id].interest if passage_id in read else 0.0,
            passage_link(visit.url, text),
            styles.get(text, ""),
        )
        for passage_id, text in texts.items()
    ]


def _heats(texts: Mapping[int, str], read: Mapping[int, ReadPassage], source: str) -> dict[int, list[float]]:
    """Empty for an imported page or a PDF: nothing tells which of their words were on screen."""
    starts = passage_starts(texts)
    words = {passage_id: each for passage_id in texts if passage_id in read and (each := read[passage_id].words())}
    if not words:
        return {}
    rows = np.array([(starts[at] + w.start, starts[at] + w.end, w.interest) for at in words for w in words[at]])
    # A passage's first and last values lie in the gaps beside it, so that its heat runs on into its neighbours'.
    edge = PASSAGE_GAP_CHARS / 2
    offsets = {at: np.linspace(-edge, len(texts[at]) + edge, 2 + len(texts[at]) // _CHARS_PER_STOP) for at in words}
    places = np.concatenate([starts[at] + offsets[at] for at in words])
    heat = smoothed_interest(rows[:, :2], rows[:, 2], _GAZE_SHARES.get(source, 0), places)
    heat /= heat.max(initial=FULL_HEAT_INTEREST)
    heats = {}
    for at, values in zip(words, np.split(heat, np.cumsum([len(each) for each in offsets.values()])), strict=False):
        was_seen = (offsets[at] >= words[at][0].start - 2 * edge) & (offsets[at] <= words[at][-1].end + 2 * edge)
        heats[at] = (values * was_seen).round(2).tolist()
    return heats
