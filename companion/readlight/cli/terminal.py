"""Text from pages, made safe to print."""

import re

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """A terminal obeys control characters, and a page chooses its own title."""
    return _CONTROLS.sub(" ", text)
