"""How far a change to the record reaches. Those who read the record use the same bounds."""

from readlight.clock import DAY_MS, now_ms
from readlight.store.database import Store
from readlight.store.visits import mark_changed, mark_due

# A step count can stand for the minute after its time, and the heart takes about another to settle.
MOVEMENT_REACH_MS = 120_000
# Heart rate drifts with the hour, meals and coffee by more than a page moves it, so a visit's norm is a local one.
NORM_REACH_MS = 3_600_000
# A click's norm comes from as many of the days before its own as it takes, up to this.
CLICK_NORM_DAYS = 90
# White and Ma's longest window around a click.
_CLICK_REACH_MS = 300_000
# A live device adds to the norm of the last hour's visits every second. They are derived again this often.
NORM_DELAY_MS = 300_000


def outdate_for_wrist(store: Store, first_ms: int, last_ms: int) -> None:
    """Has all that rests on the span's samples derived again, now that some have come or gone."""
    last_felt_ms, now = last_ms + MOVEMENT_REACH_MS, now_ms()
    reached_ms = first_ms - NORM_REACH_MS, last_felt_ms + NORM_REACH_MS
    with store.transaction():
        if last_ms < now - NORM_DELAY_MS:
            mark_changed(store, *reached_ms)
        else:
            mark_changed(store, first_ms, last_ms)
            mark_due(store, *reached_ms, now + NORM_DELAY_MS)
        store.execute(
            "UPDATE measured_clicks SET changes = 0 WHERE features IS NOT NULL AND t_ms >= ? AND t_ms < ? AND changes",
            [(first_ms // DAY_MS + 1) * DAY_MS, (last_felt_ms // DAY_MS + 1 + CLICK_NORM_DAYS) * DAY_MS],
        )


def outdate_clicks_near(store: Store, start_ms: int, end_ms: int) -> None:
    """For a search that has gone, with its clicks: it cut short the window of the clicks around it."""
    with store.transaction():
        store.execute(
            "UPDATE measured_clicks SET changes = 0"
            " WHERE (visit_id, seq) IN (SELECT visit_id, seq FROM result_clicks WHERE t_ms BETWEEN ? AND ?)",
            [start_ms - _CLICK_REACH_MS, end_ms + _CLICK_REACH_MS],
        )
