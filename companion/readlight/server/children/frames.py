"""What crosses the pipes: pickles, each after its length. That is safe, since both ends are this program."""

import pickle
import struct
from typing import IO, Any, NamedTuple

from readlight.errors import CannotRankError, ReadlightError, UnavailableError

# How long a cancelled coroutine has to let go.
GRACE_S = 3.0

_LENGTH = struct.Struct("<Q")


class Ended(NamedTuple):
    """A child's last frame. Without it, the child crashed."""

    error: ReadlightError | None = None


def frame_of(content: object) -> bytes:
    body = pickle.dumps(content)
    return _LENGTH.pack(len(body)) + body


def read_frame(pipe: IO[bytes]) -> Any:
    """Raises EOFError once the other end has gone, even in the middle of a frame."""
    (length,) = _LENGTH.unpack(_read_exactly(pipe, _LENGTH.size))
    return pickle.loads(_read_exactly(pipe, length))


def portable(error: ReadlightError) -> ReadlightError:
    """Of a plain kind, since not every subclass can be unpickled."""
    return next(kind for kind in (CannotRankError, UnavailableError, ReadlightError) if isinstance(error, kind))(
        str(error)
    )


def _read_exactly(pipe: IO[bytes], length: int) -> bytes:
    content = pipe.read(length)
    if len(content) < length:
        raise EOFError
    return content
