"""What a timeline task asks the participant to find: pages by their address, and photos by when they were taken."""

from datetime import datetime

from readlight.errors import ReadlightError
from readlight.reading.privacy import clean_url

# A page's address, or the first and last millisecond of a scene.
Target = str | tuple[int, int]


def parse_target(text: str) -> Target | None:
    """A time counts to the end of its second, since that is all that a camera records."""
    try:
        if text.startswith(("https://", "http://")):
            return clean_url(text)
        times = [datetime.fromisoformat(part.strip()) for part in text.split("/")]
    except (ValueError, ReadlightError):
        return None
    if len(times) > 2 or any(time.tzinfo is None for time in times) or times[0] > times[-1]:
        return None
    return int(times[0].timestamp()) * 1000, int(times[-1].timestamp()) * 1000 + 999


def fault_in_target(text: str) -> str | None:
    if parse_target(text) is not None:
        return None
    return (
        f"\"{text}\" is not a target. Give a page's address, a photo's time with its zone, such as "
        '"2026-05-01T10:00:05+02:00", or the first and last times of a scene with / between.'
    )
