"""What the reader did with a result before: chose it for this query, keeps returning to it, reads its site, or left it.

These have the best record against real engines. Teevan, Liebling and Geetha (2011) found the first, Teevan, Adar, Jones
and Potts (2007) the second, and Matthijs and Radlinski (2011) the third.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise

from readlight.clock import DAY_MS
from readlight.errors import ReadlightError
from readlight.ranking.corrections import site_of_result
from readlight.ranking.features import Features
from readlight.ranking.history import History, Search
from readlight.reading.privacy import clean_url
from readlight.reading.stays import READ_S
from readlight.store.habits import PastClick, PastVisit
from readlight.store.searches import query_key

# A habit is this many occasions on a page, or twice as many pages of a site, within this time.
HABIT_COUNT = 3
USUAL_SITE_PAGES = 2 * HABIT_COUNT
HABIT_MS = 180 * DAY_MS
# Visits closer together are one occasion, and a page opened this soon after a click on it came from that click.
OCCASION_MS = 1_800_000
# From tenth to seventh, or from third to second, and never to first.
SITE_LIFT = math.log(1.7)


def habits_of(search: Search, history: History) -> list[Features]:
    addresses = [spellings(result.url) for result in search.results]
    known = history.visits_at({url for each in addresses for url in each})
    visits = [[visit for url in each for visit in known.get(url, ())] for each in addresses]
    clicks = defaultdict(list)
    for click in history.clicks_for(query_key(search.query)):
        clicks[spellings(click.url)].append(click)
    stays = [_stays_after(clicks[each] if each else [], visits[at], search.t_ms) for at, each in enumerate(addresses)]
    # The latest click has the last word. More stays go before fewer, and among equals the engine knows best.
    chosen = sorted((at for at, each in enumerate(stays) if each and each[-1]), key=lambda at: -sum(stays[at]))
    sites = [site_of_result(result.url) for result in search.results]
    since_ms, enough = search.t_ms - HABIT_MS, USUAL_SITE_PAGES
    usual = {site for site in set(sites) if site and history.count_pages_read(site, since_ms, enough) == enough}

    features = []
    for index, (site, its_visits, its_stays) in enumerate(zip(sites, visits, stays, strict=True)):
        occasions = _occasions([visit for visit in its_visits if visit.read_ms >= since_ms])
        has_stayed = any(its_stays) or any(visit.seconds >= READ_S for visit in its_visits)
        features.append(
            Features(
                returning=round(math.log(occasions), 4) if occasions >= HABIT_COUNT else 0.0,
                site=round(SITE_LIFT, 4) if site in usual else 0.0,
                chosen=chosen.index(index) + 1 if index in chosen else 0,
                left=bool(its_visits or its_stays) and not has_stayed,
                page_id=max(its_visits, key=lambda visit: visit.read_ms).page_id if its_visits else None,
            )
        )
    return features


@lru_cache(maxsize=2_000)
def cleaned(url: str) -> str:
    """The address as the history would hold it. Empty if it is not on the web."""
    try:
        return clean_url(url)
    except ReadlightError:
        return ""


def spellings(url: str) -> tuple[str, ...]:
    """The address with either scheme, and with and without `www.` and a final slash."""
    place, mark, query = cleaned(url).partition("://")[2].removeprefix("www.").partition("?")
    return tuple(
        f"{scheme}://{www}{place.rstrip('/')}{slash}{mark}{query}"
        for scheme in ("https", "http")
        for www in ("", "www.")
        for slash in ("", "/")
        if place
    )


def _stays_after(clicks: Sequence[PastClick], visits: Collection[PastVisit], now_ms: int) -> list[bool]:
    """For each click in order, whether the reader stayed.

    A link that redirects leaves no visit at the result's address. The stay then ran until the next search or click.
    """
    stays = []
    for click in sorted(clicks, key=lambda click: click.t_ms):
        seconds = [visit.seconds for visit in visits if 0 <= visit.start_ms - click.t_ms < OCCASION_MS]
        stays.append(max(seconds, default=((click.next_ms or now_ms) - click.t_ms) / 1000) >= READ_S)
    return stays


def _occasions(visits: Collection[PastVisit]) -> int:
    starts_ms = sorted(visit.start_ms for visit in visits if visit.seconds >= READ_S)
    return bool(starts_ms) + sum(later - earlier >= OCCASION_MS for earlier, later in pairwise(starts_ms))
