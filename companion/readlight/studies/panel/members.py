"""Who is pooled. Of everyone else, only the record that holds their consent is read."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.studies.exports.bundle import open_bundle

FOLDS = 5


@dataclass(frozen=True)
class Member:
    """A search's features come from the people outside its searcher's `fold`."""

    bundle: Path
    pseudonym: str
    fold: int


@dataclass(frozen=True)
class Panel:
    """Simulated participants are pooled only where there are no real ones."""

    members: list[Member]
    simulated: bool
    without_consent: int
    simulated_left_out: int


def panel_of(paths: Iterable[Path], least_people: int) -> Panel:
    """A folder stands for the zip files in it. The order of the paths makes no difference."""
    real: list[tuple[Path, str]] = []
    simulated: list[tuple[Path, str]] = []
    found_in: dict[tuple[str, int], Path] = {}
    for path in sorted({found.resolve() for given in paths for found in _bundles_at(given)}):
        with open_bundle(path) as bundle:
            if bundle.without_text:
                raise ReadlightError(
                    f"{path} was exported --without-text, so its pages and queries match nobody else's. "
                    "Export it again with them."
                )
            for participant in map(bundle.participant, sorted(bundle.pseudonyms)):
                # Counted twice, one person would pass for two.
                if (other := found_in.setdefault((participant.pseudonym, participant.consent.t_ms), path)) != path:
                    raise ReadlightError(
                        f"The participant {participant.pseudonym} is in both {other} and {path}. "
                        "Give only the newest bundle of each study."
                    )
                if participant.panel_consent:
                    (simulated if participant.simulated else real).append((path, participant.pseudonym))
    pooled = real or simulated
    if len(pooled) < least_people:
        raise ReadlightError(
            f"A panel takes at least {least_people} people who consented to pooling, and these bundles have "
            f"{len(pooled)} among {len(found_in)} participants. A protocol asks for it with `panel_consent`."
        )
    return Panel(
        [Member(path, pseudonym, number % FOLDS) for number, (path, pseudonym) in enumerate(pooled)],
        simulated=not real,
        without_consent=len(found_in) - len(real) - len(simulated),
        simulated_left_out=len(simulated) if real else 0,
    )


def _bundles_at(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if found := [each for each in path.iterdir() if each.suffix.lower() == ".zip" and not each.name.startswith(".")]:
        return found
    raise ReadlightError(f"{path} holds no bundle. `readlight study export NAME --bundle FILE.zip` writes one.")
