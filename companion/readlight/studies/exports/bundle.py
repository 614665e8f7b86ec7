"""A bundle is a whole study in one zip file of JSON, for another Readlight. It holds the record, and nothing derived.

It may come from a stranger. So no member is ever unpacked to a path or opened as a database: each is read by name,
within limits, and its events pass the checks of live recording.
"""

import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta, Struct

from readlight.clock import LATEST_MS
from readlight.errors import ReadlightError, UnavailableError
from readlight.home import Home
from readlight.keeping.backups import Tell
from readlight.keeping.withdrawals import WITHDRAWALS, add_withdrawals, read_withdrawals, withdrawals_by_study
from readlight.protocol.events import Time
from readlight.store.database import Store
from readlight.store.gaze import GazeSample
from readlight.store.wrist import SIGNALS, WristSample
from readlight.studies.exports.source import WITHOUT_TEXT_MARKER, Source
from readlight.studies.folders import Study, create_study, save_participant, study_folder, study_names
from readlight.studies.histories import Entry, History, add_history, derive_all, history_of, scratch_home
from readlight.studies.protocol import IDEAL_ORDER_LENGTH, Name
from readlight.studies.protocol_file import parse_protocol
from readlight.studies.records import PSEUDONYM_PATTERN, Participant
from readlight.workspace import Workspace

VERSION = 1
MAX_PARTICIPANTS = 50_000
# Of a line, or of a member that is read whole.
MAX_PIECE_BYTES = 32 * 2**20
# Records shrink to a fifth or a tenth. A file made to exhaust a disk shrinks to a thousandth.
MAX_EXPANSION = 100

_MANIFEST, _PROTOCOL = "bundle.json", "protocol.toml"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)

_Number = Annotated[float, Meta(ge=-1e9, le=1e9)]
_Weight = Annotated[float, Meta(ge=0, le=1e9)]
_GazeRow = tuple[Time, _Number | None, _Number | None, _Weight | None, _Weight | None, _Weight | None]
_WristRow = tuple[Annotated[str, Meta(pattern=rf"\A(?:{'|'.join(SIGNALS)})\Z")], Time, _Number, _Number | None]


class _Heading(Struct):
    format: Literal["readlight-study"]
    version: int


class _Manifest(_Heading):
    name: Name
    without_text: bool
    participants: Annotated[list[Annotated[str, Meta(pattern=PSEUDONYM_PATTERN)]], Meta(max_length=MAX_PARTICIPANTS)]


def write_bundle(source: Source, path: Path) -> None:
    pseudonyms = [participant.pseudonym for participant in source.participants]
    manifest = _Manifest("readlight-study", VERSION, source.name, source.without_text, pseudonyms)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        _write_lines(archive, _MANIFEST, [manifest])
        archive.writestr(_PROTOCOL, source.protocol_toml)
        for participant, copy in source.copies():
            history = history_of(copy.store)
            _write_lines(archive, _member(participant.pseudonym, "participant.json"), [participant])
            _write_lines(archive, _member(participant.pseudonym, "events.jsonl"), history.entries)
            _write_lines(archive, _member(participant.pseudonym, "gaze.jsonl"), history.gaze)
            _write_lines(archive, _member(participant.pseudonym, "wrist.jsonl"), history.wrist)


class Bundle:
    """From `open_bundle`. Where it is `without_text`, numbers stand for pages and queries, and hold for it alone."""

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path, self._archive = path, archive
        if _MANIFEST not in archive.NameToInfo:
            raise ReadlightError(f"{path} is not a study's bundle: `readlight study export --bundle` writes those.")
        self.unpacked_bytes = sum(member.file_size for member in archive.infolist())
        if self.unpacked_bytes > MAX_EXPANSION * path.stat().st_size + MAX_PIECE_BYTES:
            raise ReadlightError(f"{path} would unpack to over {MAX_EXPANSION} times its size, which no bundle does.")
        if self._read(_MANIFEST, _Heading).version != VERSION:
            raise ReadlightError(f"{path} was written by another version of Readlight. Upgrade this one.")
        manifest: _Manifest = self._read(_MANIFEST, _Manifest)
        self.name, self.without_text, self.pseudonyms = manifest.name, manifest.without_text, manifest.participants
        # Some file systems ignore case.
        if len({pseudonym.lower() for pseudonym in self.pseudonyms}) < len(self.pseudonyms):
            raise ReadlightError(f"{path} lists a participant twice.")
        with self._placed(_PROTOCOL):
            self.protocol_toml = self._whole(_PROTOCOL).decode()
        self.protocol = parse_protocol(self.protocol_toml, f"{path}: {_PROTOCOL}")

    def participant(self, pseudonym: str) -> Participant:
        name = _member(pseudonym, "participant.json")
        participant: Participant = self._read(name, Participant)
        with self._placed(name):
            _check(participant, pseudonym)
        return participant

    def load(self, pseudonym: str, store: Store) -> None:
        """Records the participant's history into an empty store. After a failure, throw that store away."""
        with self._lines(_member(pseudonym, "events.jsonl"), Entry) as entries:
            add_history(store, History(entries, (), ()))
        with self._lines(_member(pseudonym, "gaze.jsonl"), _GazeRow) as rows:
            add_history(store, History((), map(GazeSample._make, rows), ()))
        with self._lines(_member(pseudonym, "wrist.jsonl"), _WristRow) as rows:
            add_history(store, History((), (), map(WristSample._make, rows)))

    def _read(self, name: str, kind: Any) -> Any:
        with self._placed(name):
            return msgspec.json.decode(self._whole(name), type=kind)

    def _whole(self, name: str) -> bytes:
        with self._archive.open(self._listed(name)) as file:
            return _within_limit(file.read(MAX_PIECE_BYTES + 1))

    @contextmanager
    def _lines(self, name: str, kind: Any) -> Iterator[Iterator[Any]]:
        decoder = msgspec.json.Decoder(kind)
        with self._placed(name), self._archive.open(self._listed(name)) as file:

            def rows() -> Iterator[Any]:
                for number, line in enumerate(iter(lambda: file.readline(MAX_PIECE_BYTES + 1), b""), 1):
                    try:
                        yield decoder.decode(_within_limit(line))
                    except msgspec.DecodeError as error:
                        raise ReadlightError(f"line {number}: {error}.") from error

            yield rows()

    def _listed(self, name: str) -> zipfile.ZipInfo:
        member = self._archive.NameToInfo.get(name)
        if member is None:
            raise ReadlightError("it is missing.")
        # zipfile bounds the memory that it takes to unpack these two, and no others.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ReadlightError("it is compressed by a method other than deflate.")
        return member

    @contextmanager
    def _placed(self, name: str) -> Iterator[None]:
        try:
            yield
        except UnavailableError:
            raise
        except (ReadlightError, msgspec.DecodeError, *_DAMAGE) as error:
            raise ReadlightError(f"{self.path} is damaged: {name}: {str(error).rstrip('.')[:300]}.") from error


@contextmanager
def open_bundle(path: Path) -> Iterator[Bundle]:
    try:
        archive = zipfile.ZipFile(path)
    except _DAMAGE as error:
        raise ReadlightError(f"{path} is cut off, damaged or not a study's bundle ({error}).") from error
    with archive:
        yield Bundle(path, archive)


def import_study(home: Home, path: Path, name: str | None = None, tell: Tell = lambda _: None) -> Study:
    """The study appears only once all of it has been read. `name` replaces the one that it had."""
    with open_bundle(path) as bundle, scratch_home(home.create()) as scratch:
        folder = study_folder(home, name or bundle.name)
        # Of a study that a restore took away, the record of withdrawals stays.
        if any(each.name != WITHDRAWALS for each in folder.glob("[!.]*")):
            raise ReadlightError(f"There is already a study named {folder.name}. Give this one another with --name.")
        if bundle.unpacked_bytes > shutil.disk_usage(home.folder).free:
            raise ReadlightError(f"The disk has too little free space to import {path}.")
        draft = create_study(scratch, folder.name, bundle.protocol_toml)
        if bundle.without_text:
            (draft.folder / WITHOUT_TEXT_MARKER).touch(mode=0o600)
        # Pseudonyms are random, so one means the same person whatever the study is called.
        withdrawn = {each.pseudonym: each for known in withdrawals_by_study(home).values() for each in known}
        for pseudonym in bundle.pseudonyms:
            if pseudonym not in withdrawn:
                save_participant(draft, bundle.participant(pseudonym))
                with Workspace(draft.home_of(pseudonym)) as workspace:
                    bundle.load(pseudonym, workspace.store)
                    derive_all(workspace)
        left_out = [pseudonym for pseudonym in bundle.pseudonyms if pseudonym in withdrawn]
        add_withdrawals(draft.folder, read_withdrawals(folder))
        add_withdrawals(draft.folder, (withdrawn[pseudonym].also_in([path.resolve()]) for pseudonym in left_out))
        folder.parent.mkdir(mode=0o700, exist_ok=True)
        if folder.exists() and folder.name not in study_names(home):
            folder.rename(scratch.folder / "replaced")
        draft.folder.rename(folder)
    if left_out:
        tell(f"Left out, because they have withdrawn: {', '.join(left_out)}. The bundle still holds their data.")
    return Study(folder, draft.protocol)


def _member(pseudonym: str, name: str) -> str:
    return f"participants/{pseudonym}/{name}"


def _write_lines(archive: zipfile.ZipFile, name: str, rows: Iterable[object]) -> None:
    with archive.open(name, "w", force_zip64=True) as file:
        for row in rows:
            file.write(msgspec.json.encode(row) + b"\n")


def _within_limit(piece: bytes) -> bytes:
    if len(piece) > MAX_PIECE_BYTES:
        raise ReadlightError(f"it holds a record of more than {MAX_PIECE_BYTES // 2**20} MB.")
    return piece


def _check(participant: Participant, pseudonym: str) -> None:
    if participant.pseudonym != pseudonym:
        raise ReadlightError("it belongs to another participant.")
    if any(abs(number) > LATEST_MS for number in _numbers_in(msgspec.to_builtins(participant))):
        raise ReadlightError("a time or number is out of range.")
    if participant.display and min(msgspec.structs.astuple(participant.display)) < 1:
        raise ReadlightError("the display has no size.")
    for ideal in participant.ideal_orders:
        if not sorted(ideal.order) == sorted(ideal.shown) == list(range(len(ideal.results))):
            raise ReadlightError("an ideal order must name each of its results once.")
        if len(ideal.order) > IDEAL_ORDER_LENGTH:
            raise ReadlightError(f"an ideal order has more than {IDEAL_ORDER_LENGTH} results.")


def _numbers_in(value: object) -> Iterator[float]:
    if isinstance(value, int | float):
        yield value
    elif isinstance(value, dict | list | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _numbers_in(part)
