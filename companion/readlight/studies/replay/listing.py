"""A result page in a replay: each result in its box, and what it had of gaze, window and pointer."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec import Struct

from readlight.protocol.events import ResultBox
from readlight.reading.gaze import Gaze
from readlight.reading.visit import Visit
from readlight.studies.replay.clock import ReplayClock
from readlight.studies.result_dwell import Arrangement, Key, ResultDwell, add_dwell, arrangement_in, keys_of


class Card(NamedTuple):
    engine_rank: int
    title: str
    snippet: str
    dwell: ResultDwell


class Listing(Struct):
    """`scenes` are (at_ms, boxes), and a box's `result` indexes `cards`, which are in the order first shown."""

    cards: list[Card]
    scenes: list[tuple[float, list[ResultBox]]]


def listing_of(visit: Visit, arrangements: Sequence[Arrangement], gaze: Gaze, clock: ReplayClock) -> Listing:
    dwells: dict[Key, ResultDwell] = {}
    add_dwell(dwells, visit, arrangements, gaze)
    listing, numbers, shown = Listing([], []), dict[Key, int](), None
    for viewport in visit.viewports:
        if (arrangement := arrangement_in(arrangements, viewport)) is None or arrangement is shown:
            continue
        shown, keys, boxes = arrangement, keys_of(arrangement.results), []
        for box in sorted(arrangement.boxes, key=lambda box: (box.y_page_px, box.x_page_px)):
            key, result = keys[box.result], arrangement.results[box.result]
            if numbers.setdefault(key, len(numbers)) == len(listing.cards):
                listing.cards.append(Card(box.result + 1, result.title or result.url, result.snippet, dwells[key]))
            boxes.append(ResultBox(numbers[key], box.x_page_px, box.y_page_px, box.width_px, box.height_px))
        listing.scenes.append((float(clock.at_ms(viewport.start_ms)), boxes))
    return listing
