"""Stores each ranking after its answer has gone out, and knows it meanwhile."""

import logging
from contextlib import suppress

import gevent

from readlight.errors import ReadlightError, UnavailableError
from readlight.ranking import live
from readlight.server.companion import Companion
from readlight.store.rankings import RankedResult, RankingRecord, add_ranking, ranked_result

_log = logging.getLogger(__name__)

# With a full disk the oldest are given up. Their orders were good all the same.
_MOST_UNSTORED = 200
_RETRY_S = 5.0


class Rankings:
    def __init__(self, companion: Companion) -> None:
        self._companion = companion
        self._unstored: dict[str, RankingRecord] = {}
        self._storing: gevent.Greenlet[[], None] | None = None
        companion.on_stop.append(self._stop)

    def add(self, record: RankingRecord) -> None:
        self._unstored[record.id] = record
        if len(self._unstored) > _MOST_UNSTORED:
            del self._unstored[next(iter(self._unstored))]
        if not self._storing:
            self._storing = gevent.spawn(self._store_all)

    def result(self, ranking: str, index: int) -> RankedResult:
        record = self._unstored.get(ranking)
        if record and index < len(record.results):
            return record.results[index]
        if result := ranked_result(self._companion.store, ranking, index):
            return result
        raise ReadlightError("Readlight no longer has this ranking. Search again.")

    def _store_all(self) -> None:
        """In the analyst, because the server stands still while a commit of its own reaches the disk."""
        while record := next(iter(self._unstored.values()), None):
            try:
                self._companion.analyst.call_slow(live.keep, record)
            except UnavailableError as error:
                _log.warning("A ranking is not stored yet. %s", error)
                gevent.sleep(_RETRY_S)
                continue
            except Exception:
                _log.exception("Could not store a ranking")
            self._unstored.pop(record.id, None)

    def _stop(self) -> None:
        if self._storing:
            self._storing.kill()
        with suppress(UnavailableError):
            for record in list(self._unstored.values()):
                add_ranking(self._companion.store, record)


def rankings_of(companion: Companion) -> Rankings:
    if "rankings" not in companion.app.extensions:
        companion.app.extensions["rankings"] = Rankings(companion)
    rankings: Rankings = companion.app.extensions["rankings"]
    return rankings
