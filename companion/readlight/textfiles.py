"""Reads text files as people save them. This is the one place that decides an encoding."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TextIO, TypeVar

import msgspec

from readlight.errors import ReadlightError

MAX_LINE_CHARS = 64 * 1024 * 1024

T = TypeVar("T")

# UTF-32 comes first, as its little-endian mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def encoding_of(head: bytes) -> str:
    """The Unicode encoding that a file's first bytes show: by its mark, or by the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:64:2].count(0), head[1:64:2].count(0)
    if abs(even - odd) > len(head[:64]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def decoded(file: IO[bytes], errors: str = "strict") -> TextIO:
    """A seekable binary file as text, with any style of line end."""
    encoding = encoding_of(file.read(64))
    file.seek(0)
    return io.TextIOWrapper(file, encoding=encoding, errors=errors)


@contextmanager
def open_text(path: Path, errors: str = "strict") -> Iterator[TextIO]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise ReadlightError(f"Cannot read {path}: {error.strerror}.") from error
    with file, decoded(file if file.seekable() else io.BytesIO(file.read()), errors) as text:
        try:
            yield text
        except UnicodeError as error:
            raise ReadlightError(f"{path} is not whole UTF-8 or UTF-16 text. Save it as UTF-8.") from error


def read_json_lines(path: Path, row_type: type[T]) -> Iterator[tuple[int, T]]:
    """Each row of a JSON Lines file with its line number. Blank lines are skipped, and a quoted number is a number."""
    decoder = msgspec.json.Decoder(row_type, strict=False)
    with open_text(path, errors="surrogateescape") as text:
        for number, line in enumerate(iter(lambda: text.readline(MAX_LINE_CHARS + 1), ""), start=1):
            place = f"{path}, line {number}"
            if len(line) > MAX_LINE_CHARS:
                raise ReadlightError(f"{place}: longer than the limit of {MAX_LINE_CHARS:,} characters.")
            # Joined files leave a byte-order mark inside, and old Windows tools end a file with Ctrl-Z.
            if row := line.strip().strip("\ufeff\x1a"):
                yield number, _decode_row(decoder, row, place)


def _decode_row(decoder: "msgspec.json.Decoder[T]", row: str, place: str) -> T:
    try:
        return decoder.decode(row.encode())
    except UnicodeEncodeError as error:
        raise ReadlightError(f"{place}: not UTF-8 or UTF-16 text. Save the file as UTF-8.") from error
    except msgspec.ValidationError as error:
        hint = " Each line must hold one JSON object, with no list around them." if row.startswith("[") else ""
        raise ReadlightError(f"{place}: {error}.{hint}") from error
    except (msgspec.DecodeError, RecursionError) as error:
        raise ReadlightError(f"{place}: {error}. Each line must hold one whole JSON object.") from error
