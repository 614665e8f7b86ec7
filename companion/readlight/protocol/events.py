"""Events: what happened during one visit, in order. They are the record from which all else is derived.

Lengths are CSS pixels unless the name says otherwise. `client` is measured from the viewport's top left corner, and
`screen` is physical pixels on the desktop. Text offsets count Unicode code points, not UTF-16 units.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct
from msgspec.structs import force_setattr

from readlight.clock import LATEST_MS

MAX_PASSAGES = 20_000
MAX_PASSAGE_CHARS = 4_000
MAX_RESULTS = 300
# A page does not choose its title to suit us, so longer ones are cut and not refused.
TITLE_CHARS = 2_000
SNIPPET_CHARS = 20_000

Time = Annotated[int, Meta(ge=0, le=LATEST_MS)]
Pixels = Annotated[float, Meta(ge=-1e8, le=1e8)]
Size = Annotated[float, Meta(ge=0, le=1e8)]
Offset = Annotated[int, Meta(ge=0, le=MAX_PASSAGE_CHARS)]
PassageNumber = Annotated[int, Meta(ge=0, lt=MAX_PASSAGES)]
ResultIndex = Annotated[int, Meta(ge=0, lt=MAX_RESULTS)]
Name = Annotated[str, Meta(max_length=64)]
Url = Annotated[str, Meta(max_length=8_192)]
Style = Literal["", "heading", "subheading", "item", "numbered", "quote", "code"]
Query = Annotated[str, Meta(max_length=2_000)]


class Event(Struct, tag_field="kind", omit_defaults=True):
    """`seq` counts a visit's events from 0. Neither it nor `t_ms` ever goes back."""

    seq: Annotated[int, Meta(ge=0, lt=2**31)]
    t_ms: Time


class VisitBegan(Event, tag="visit"):
    """Always event 0. A result page has `role="results"` and no passages. A PDF viewer does not show its layout."""

    url: Url
    title: str
    language: Name = ""
    role: Literal["page", "results"] = "page"
    has_layout: bool = True

    def __post_init__(self) -> None:
        self.title = self.title[:TITLE_CHARS]


class Retitled(Event, tag="title"):
    title: str

    def __post_init__(self) -> None:
        self.title = self.title[:TITLE_CHARS]


class PassagesFound(Event, tag="passages"):
    """Main text, in document order. Each passage's number stays its own for the visit: changed text gets a new one.

    `styles` has one for each text, or none if all are paragraphs. Only code keeps its line breaks.
    """

    first: PassageNumber
    texts: Annotated[list[Annotated[str, Meta(min_length=1, max_length=MAX_PASSAGE_CHARS)]], Meta(max_length=2_000)]
    styles: Annotated[list[Style], Meta(max_length=2_000)] = []


class WordBox(Struct, array_like=True):
    """A word's place in its passage's text, and its box measured from the passage's own origin."""

    start: Offset
    end: Offset
    x_px: Pixels
    y_px: Pixels
    width_px: Size
    height_px: Size


class WordsLaidOut(Event, tag="words"):
    """Sent when a passage first comes into view, and again when it reflows. Scrolling only moves its origin."""

    passage: PassageNumber
    boxes: Annotated[list[WordBox], Meta(max_length=MAX_PASSAGE_CHARS)]


class Shown(Struct, array_like=True, omit_defaults=True):
    """A passage in view. `clip` (left, top, right, bottom) is what an inner scroll container lets through."""

    passage: PassageNumber
    x_client_px: Pixels
    y_client_px: Pixels
    clip: tuple[Pixels, Pixels, Pixels, Pixels] | None = None


class Screen(Struct, frozen=True):
    """The monitor that holds the window."""

    left_screen_px: Pixels
    top_screen_px: Pixels
    width_screen_px: Annotated[float, Meta(ge=1, le=1e5)]
    height_screen_px: Annotated[float, Meta(ge=1, le=1e5)]


class WindowPlaced(Event, tag="window"):
    """Where the viewport is: `client = (screen - origin) / pixel_ratio`. The ratio includes the browser's zoom.

    `hidden` means that the browser does not tell the true origin or screen, so gaze cannot be put on the page.
    """

    width_px: Size
    height_px: Size
    origin_x_screen_px: Pixels
    origin_y_screen_px: Pixels
    pixel_ratio: Annotated[float, Meta(ge=0.05, le=50)]
    screen: Screen
    hidden: bool = False


class ViewportShown(Event, tag="viewport"):
    """What is on screen from now until the next such event: `page = client + scroll`."""

    scroll_x_px: Pixels
    scroll_y_px: Pixels
    shown: Annotated[list[Shown], Meta(max_length=1_000)]


class Presence(Event, tag="presence"):
    """Whether the tab is in front with the person there. While true it is repeated every HEARTBEAT_MS."""

    present: bool


class PointerMoved(Event, tag="pointer"):
    x_client_px: Pixels
    y_client_px: Pixels


class Clicked(Event, tag="click"):
    x_client_px: Pixels
    y_client_px: Pixels


class Selected(Event, tag="selection"):
    """The selected main text as (passage, start, end). Empty when the selection is cleared."""

    ranges: Annotated[list[tuple[PassageNumber, Offset, Offset]], Meta(max_length=1_000)]


class Result(Struct, frozen=True, omit_defaults=True):
    """One organic result. `text` is the page's full text, for a caller that has it."""

    url: Url
    title: str = ""
    snippet: str = ""
    text: Annotated[str, Meta(max_length=500_000)] = ""

    def __post_init__(self) -> None:
        force_setattr(self, "title", self.title[:TITLE_CHARS])
        force_setattr(self, "snippet", self.snippet[:SNIPPET_CHARS])


Results = Annotated[list[Result], Meta(max_length=MAX_RESULTS)]


class Searched(Event, tag="search"):
    """The results in the engine's order, and the `order` in which they are shown. A visit holds one search.

    A later event replaces an earlier one: results were added, or the order changed. No results means that the page
    did not parse. `waited_ms` is how long a study kept the results out of sight.
    """

    engine: Name
    query: Query
    results: Results
    order: Annotated[list[ResultIndex], Meta(max_length=MAX_RESULTS)]
    outcome: Literal["ranked", "restored", "unanswered", "interrupted", "unparsed"]
    ranking: Name = ""
    waited_ms: Annotated[int, Meta(ge=0, le=2**31)] | None = None


class ResultBox(Struct, array_like=True, frozen=True):
    result: ResultIndex
    x_page_px: Pixels
    y_page_px: Pixels
    width_px: Size
    height_px: Size


class ResultsPlaced(Event, tag="result_boxes"):
    """Where the latest search's results are drawn, from the next `viewport` event on. A hidden one has no box."""

    boxes: Annotated[list[ResultBox], Meta(max_length=MAX_RESULTS)]


class ResultClicked(Event, tag="result_click"):
    index: ResultIndex


AnyEvent = (
    VisitBegan
    | Retitled
    | PassagesFound
    | WordsLaidOut
    | WindowPlaced
    | ViewportShown
    | Presence
    | PointerMoved
    | Clicked
    | Selected
    | Searched
    | ResultsPlaced
    | ResultClicked
)

HEARTBEAT_MS = 3_000
# A longer silence means a sleeping computer or a dead tab, and is not counted as reading.
LONGEST_SILENCE_MS = 10_000
