"""The files inside whatever the user points at: a file, a folder, a zip, a gzip or a workbook, nested within limits."""

import gzip
import io
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from readlight.errors import ReadlightError
from readlight.sensors.wrist import workbooks
from readlight.textfiles import encoding_of

HEAD_BYTES = 65_536
MAX_NESTING = 3
MAX_FILES = 500_000
# Health exports are repetitive and shrink to about a fortieth. A bomb shrinks to a thousandth.
MAX_EXPANSION = 200
FREE_EXPANSION_BYTES = 128 * 2**20

_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError)

Progress = Callable[[float], None]
Opener = Callable[[], AbstractContextManager[IO[bytes]]]


class UnknownFileError(ReadlightError):
    """Not a file of wristband samples. Exports are full of these, so passing it over is no fault."""


class LimitError(ReadlightError):
    """Stops the whole import, where any other fault stops only its file."""


@dataclass
class Source:
    """A file that can be read from its start any number of times. `is_chosen` unless it is one of several."""

    name: str
    open: Opener
    is_chosen: bool

    @property
    def file_name(self) -> str:
        return PurePosixPath(self.name).name

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(HEAD_BYTES)

    @cached_property
    def encoding(self) -> str:
        encoding = encoding_of(self.head)
        # Times and numbers are ASCII, so a legacy code page only matters for a µ or a ° in a heading.
        is_legacy = encoding == "utf-8-sig" and "\ufffd" in self.head[:1024].decode(errors="replace")[:-1]
        return "cp1252" if is_legacy and not self.head.startswith(b"\xef\xbb\xbf") else encoding

    @cached_property
    def head_text(self) -> str:
        return self.head.decode(self.encoding, errors="replace")

    @contextmanager
    def text(self) -> Iterator[IO[str]]:
        with self.open() as stream, io.TextIOWrapper(stream, self.encoding, errors="replace") as text:
            yield text


def walk(path: Path, scratch: Path, progress: Progress, name: str) -> Generator[Source, None, None]:
    """Each source is good until the next is asked for. `progress` is told the fraction of the whole that is read."""
    is_folder = path.is_dir()
    if not is_folder and not path.is_file():
        raise ReadlightError(f"{path} is not a file or a folder.")
    files = sorted(file for file in path.rglob("*") if file.is_file()) if is_folder else [path]
    sizes = [file.stat().st_size for file in files]
    unpacker = _Unpacker(scratch, FREE_EXPANSION_BYTES + MAX_EXPANSION * sum(sizes))
    for file, size, share in zip(files, sizes, _shares(sizes, progress), strict=True):
        label = f"{name}/{file.relative_to(path).as_posix()}" if is_folder else name
        yield from unpacker.unpack(label, partial(_open_file, file, label), size, share, not is_folder, 0)


def _shares(sizes: list[int], progress: Progress) -> Iterator[Progress]:
    def report(before: int, size: int, fraction: float) -> None:
        progress((before + size * fraction) / total)

    total, before = sum(sizes) or 1, 0
    for size in sizes:
        yield partial(report, before, size)
        before += size


class _Unpacker:
    def __init__(self, scratch: Path, bytes_left: int) -> None:
        self._scratch = scratch
        self._bytes_left = bytes_left
        self._files_left = MAX_FILES

    def unpack(
        self, name: str, opener: Opener, size: int, progress: Progress, is_chosen: bool, depth: int
    ) -> Iterator[Source]:
        """A file that cannot be unpacked is still given, and raises its fault when it is opened."""
        try:
            yield from self._contents(name, opener, size, progress, is_chosen, depth)
        except LimitError:
            raise
        except ReadlightError as error:
            yield Source(name, partial(_fail, error), is_chosen)
        progress(1)

    def _contents(
        self, name: str, opener: Opener, size: int, progress: Progress, is_chosen: bool, depth: int
    ) -> Iterator[Source]:
        source = Source(name, _watched(name, opener, lambda read: progress(min(1, read / (size or 1)))), is_chosen)
        with _damage_named(name), opener() as stream:
            magic = stream.read(4)
        if magic[:2] == b"\x1f\x8b":
            self._check_depth(name, depth)
            inflated = _watched(name, partial(_gunzipped, source), self._spender(name))
            yield from self.unpack(name.removesuffix(".gz"), inflated, 0, lambda _: None, is_chosen, depth + 1)
        elif magic in (b"PK\x03\x04", b"PK\x05\x06"):
            self._check_depth(name, depth)
            with self._seekable(opener, depth, name) as stream:
                yield from self._members(name, stream, progress, is_chosen, depth + 1)
        else:
            yield source

    def _members(
        self, name: str, stream: IO[bytes], progress: Progress, is_chosen: bool, depth: int
    ) -> Iterator[Source]:
        with _damage_named(name, ValueError, NotImplementedError):
            archive = zipfile.ZipFile(stream)
        with archive:
            members = sorted((m for m in archive.infolist() if m.file_size), key=lambda member: member.filename)
            # zipfile never inflates past a member's declared size, so the declarations can be trusted.
            sizes = [member.file_size for member in members]
            self._spend(name, sum(sizes), len(members))
            if workbooks.is_workbook(archive):
                yield from self._sheets(name, stream, archive, is_chosen)
                return
            if {"mimetype", "content.xml"} <= set(archive.namelist()):
                raise UnknownFileError(f"{name} is an OpenDocument file. Save a sheet of samples as .xlsx or CSV.")
            for member, share in zip(members, _shares(sizes, progress), strict=True):
                label = f"{name}/{member.filename}"
                opener = partial(_open_member, archive, member, label)
                yield from self.unpack(label, opener, member.file_size, share, False, depth)

    def _sheets(self, name: str, stream: IO[bytes], archive: zipfile.ZipFile, is_chosen: bool) -> Iterator[Source]:
        with tempfile.TemporaryDirectory(dir=self._scratch) as folder:
            sheets = workbooks.write_sheets(name, stream, archive, Path(folder))
            for title, path in sheets:
                label = f"{name} [{title}]"
                yield Source(label, partial(_open_file, path, label), is_chosen and len(sheets) == 1)

    @contextmanager
    def _seekable(self, opener: Opener, depth: int, name: str) -> Iterator[IO[bytes]]:
        """A zip is read back to front, which inside another archive would inflate it again for every member."""
        with opener() as stream:
            if depth == 0:
                yield stream
                return
            with tempfile.TemporaryFile(dir=self._scratch) as copy:
                with _damage_named(name):
                    shutil.copyfileobj(stream, copy)
                yield copy

    def _spender(self, name: str) -> Callable[[int], None]:
        furthest = 0

        def spend(read: int) -> None:
            nonlocal furthest
            self._spend(name, max(0, read - furthest), 0)
            furthest = max(furthest, read)

        return spend

    def _spend(self, name: str, size: int, files: int) -> None:
        self._bytes_left -= size
        self._files_left -= files
        if self._bytes_left < 0:
            raise LimitError(f"{name} expands to over {MAX_EXPANSION} times its size, which no real export does.")
        if self._files_left < 0:
            raise LimitError(f"{name} holds over {MAX_FILES:,} files. Unpack it and import the folder you need.")

    @staticmethod
    def _check_depth(name: str, depth: int) -> None:
        if depth >= MAX_NESTING:
            raise ReadlightError(f"{name} is packed inside more than {MAX_NESTING} archives. Unpack it first.")


def _fail(error: ReadlightError) -> IO[bytes]:
    raise error


def _open_file(path: Path, name: str) -> IO[bytes]:
    try:
        return path.open("rb")
    except OSError as error:
        raise ReadlightError(f"{name} cannot be opened: {error.strerror}.") from error


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> IO[bytes]:
    if member.flag_bits & 1:
        raise ReadlightError(f"{name} is protected by a password. Unpack the archive and import the folder.")
    # zipfile inflates the other methods with no bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ReadlightError(f"{name} is packed by an unusual method. Unpack the archive and import the folder.")
    with _damage_named(name, ValueError, NotImplementedError, OSError):
        return archive.open(member)


@contextmanager
def _gunzipped(source: Source) -> Iterator[Any]:
    with source.open() as stream, gzip.open(stream) as inflated:
        yield inflated


@contextmanager
def _damage_named(name: str, *also: type[Exception]) -> Iterator[None]:
    try:
        yield
    except _DAMAGE + also as error:
        raise ReadlightError(f"{name} is cut off or damaged ({error}). Export or download it again.") from error


def _watched(name: str, opener: Opener, on_read: Callable[[int], None]) -> Opener:
    @contextmanager
    def open_watched() -> Iterator[IO[bytes]]:
        with opener() as stream, io.BufferedReader(_Watched(name, stream, on_read), HEAD_BYTES) as watched:
            yield watched

    return open_watched


class _Watched(io.RawIOBase):
    def __init__(self, name: str, stream: IO[bytes], on_read: Callable[[int], None]) -> None:
        self._name, self._stream, self._on_read = name, stream, on_read
        self._read = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _damage_named(self._name):
            data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        self._read += len(data)
        self._on_read(self._read)
        return len(data)
