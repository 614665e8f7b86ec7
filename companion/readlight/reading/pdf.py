"""The text of a PDF. A strange file can crash or stall a native library, so this runs in a child process."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any

import msgspec

from readlight.errors import ReadlightError
from readlight.protocol.events import TITLE_CHARS
from readlight.reading.imported import split_passages

MAX_BYTES = 30_000_000
MAX_PAGES = 500
MAX_CHARS = 1_000_000
MAX_PASSAGES = 5_000

# PDFium puts one of these for a hyphen that breaks a word at the end of a line.
_BROKEN_WORD = re.compile(r"[\x02\ufffe\xad]\s*")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\uffff]")
_LIGATURE = re.compile(r"[\ufb00-\ufdff\ufe70-\ufefc]")
_ENDS_SENTENCE = re.compile(r"""[.!?:؟।。！？]["'”’)\]]*$""")
_UNSPACED_BREAK = re.compile(r"(?<=[\u3000-\u30ff\u3400-\u9fff\uff00-\uffef])\n(?=[\u3000-\u30ff\u3400-\u9fff])")


class Document(msgspec.Struct):
    """`is_whole` is false if it was cut at a limit."""

    title: str
    passages: list[str]
    is_whole: bool


def report_text(send: Callable[[Document], None], content: bytes) -> None:
    send(read_pdf(content))


def read_pdf(content: bytes) -> Document:
    import pypdfium2

    if b"%PDF-" not in content[:1024]:
        raise ReadlightError("This is not a PDF.")
    try:
        with pypdfium2.PdfDocument(content) as pdf:
            return _text_of(pdf)
    except pypdfium2.PdfiumError as error:
        cause = "needs a password" if "password" in str(error).lower() else "is damaged"
        raise ReadlightError(f"This PDF {cause}.") from error


def _text_of(pdf: Any) -> Document:
    passages: list[str] = []
    pages, chars = 0, 0
    while pages < min(len(pdf), MAX_PAGES) and chars < MAX_CHARS:
        text = pdf[pages].get_textpage().get_text_range()[: MAX_CHARS - chars]
        passages += [each for paragraph in paragraphs_of(text) for each in split_passages(paragraph)]
        pages, chars = pages + 1, chars + len(text)
    passages = [passage for passage in passages if any(map(str.isalpha, passage))]
    title = " ".join(_CONTROL.sub("", pdf.get_metadata_value("Title")).split())[:TITLE_CHARS]
    is_whole = pages == len(pdf) and chars < MAX_CHARS and len(passages) <= MAX_PASSAGES
    return Document(title, passages[:MAX_PASSAGES], is_whole)


def paragraphs_of(page_text: str) -> Iterator[str]:
    """A PDF has only lines. A paragraph ends where a sentence stops short of the margin, or at a very short line."""
    text = _LIGATURE.sub(lambda found: unicodedata.normalize("NFKC", found[0]), _BROKEN_WORD.sub("", page_text))
    lines = [line.strip() for line in _CONTROL.sub("", text).split("\n")]
    full, paragraph = sorted(map(len, lines))[3 * len(lines) // 4], []
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        paragraph.append(line)
        is_short = len(line) < (0.85 if _ENDS_SENTENCE.search(line) else 0.5) * full
        if not following or (is_short and not following[0].islower()):
            yield _UNSPACED_BREAK.sub("", "\n".join(paragraph))
            paragraph = []
