"""The user's own corrections, applied on top of whatever a ranker proposes."""

from collections.abc import Mapping, Sequence

from readlight.errors import ReadlightError
from readlight.reading.privacy import site_of
from readlight.store.corrections import SiteRule

PLACES_MOVED = 5


def site_of_result(url: str) -> str:
    """Empty for an address that is not on the web, which a script may well send."""
    try:
        return site_of(url)
    except ReadlightError:
        return ""


def ruling_site(site: str, rules: Mapping[str, SiteRule]) -> str:
    """The site whose rule applies: itself or its nearest parent domain that has one. Itself, if none has."""
    labels = site.split(".")
    return next((domain for at in range(len(labels)) if (domain := ".".join(labels[at:])) in rules), site)


def corrected(order: Sequence[int], rules: Sequence[SiteRule | None], dislikes: Sequence[float]) -> list[int]:
    """Pinned results go first and hidden ones last. `rules` and `dislikes` go by the engine's index."""
    step = PLACES_MOVED + 0.5
    shifts: dict[SiteRule | None, float] = {"raise": -step, "lower": step}
    places = {
        index: (
            (rules[index] == "hide") - (rules[index] == "pin"),
            place + shifts.get(rules[index], 0) + dislikes[index] * len(order),
        )
        for place, index in enumerate(order)
    }
    return sorted(order, key=places.__getitem__)
