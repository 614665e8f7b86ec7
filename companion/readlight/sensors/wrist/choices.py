"""The columns that a user can name, where a table leaves them open or a guess was wrong."""

from collections.abc import Iterable
from typing import NamedTuple

import msgspec

from readlight.errors import ReadlightError
from readlight.store import wrist

TIME = "time"
ROLES = (TIME, wrist.HEART_RATE, wrist.RR, wrist.EDA, wrist.SKIN_TEMP, wrist.STEPS)


class NamedColumn(NamedTuple):
    """An empty heading leaves the signal out."""

    role: str
    heading: str


class Choice(msgspec.Struct, frozen=True):
    """The headings that could be named for a role. `is_needed` if a table was not read for want of one."""

    role: str
    headings: tuple[str, ...]
    is_needed: bool = False


class ChoiceError(ReadlightError):
    """A refusal that naming columns may overcome."""

    def __init__(self, message: str, choices: Iterable[Choice]) -> None:
        super().__init__(message)
        self.choices = list(choices)


def named_column(text: str) -> NamedColumn:
    """From ROLE=HEADING. The start of a role is enough: heart_rate, rr, eda."""
    start, equals, heading = (part.strip() for part in text.partition("="))
    roles = [role for role in ROLES if role.startswith(start.lower().replace("-", "_"))]
    if not equals or len(roles) != 1 or (roles == [TIME] and not heading):
        raise ReadlightError(f"Name a column as WHAT=HEADING, where WHAT is one of {', '.join(ROLES)}; not {text!r}.")
    return NamedColumn(roles[0], heading)


def ask_which(file_name: str, rivals: dict[str, list[str]]) -> ChoiceError:
    """`rivals` has, for each role that is open, the headings of columns that are equally plausible but differ."""
    doubts = (" or ".join(f'"{heading}"' for heading in rivals[role][:8]) + f" could be the {role}" for role in rivals)
    flags = " ".join(f'--column "{role}={headings[0]}"' for role, headings in rivals.items())
    return ChoiceError(
        f"{file_name}: {', and '.join(doubts)}. Say which, as in {flags}, or in the dashboard's import form.",
        [Choice(role, tuple(headings), is_needed=True) for role, headings in rivals.items()],
    )
