"""Writes a study in the formats asked for: all of them, or nothing."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from readlight.errors import ReadlightError
from readlight.store.backups import note_backup
from readlight.store.database import Store
from readlight.studies.exports.bids import write_bids
from readlight.studies.exports.bundle import write_bundle
from readlight.studies.exports.source import Source
from readlight.studies.exports.tidy import write_tidy
from readlight.studies.exports.trec import write_trec
from readlight.studies.folders import Study, participants, pseudonyms
from readlight.studies.report.reranking import rank_study

Format = Literal["bids", "csv", "trec", "bundle"]


def export_study(study: Study, paths: Mapping[Format, Path], *, without_text: bool = False) -> None:
    """The bundle's path must be new, and the others new or empty folders."""
    source = Source(study, without_text=without_text)
    if any(one.is_relative_to(other) for one, other in permutations(paths.values(), 2)):
        raise ReadlightError("Give each format a place of its own, outside the others.")
    with ExitStack() as stack:
        stack.enter_context(writing())
        drafts = {
            kind: stack.enter_context(_new_file(path) if kind == "bundle" else _new_folder(path))
            for kind, path in paths.items()
        }
        # The rankers need the real text. What leaves of their work is only orders and scores.
        ranked = rank_study(study, participants(study)) if drafts.keys() & {"csv", "trec"} else []
        if "trec" in drafts:
            if not ranked:
                raise ReadlightError("No search has an ideal order or a click yet, so TREC files would be empty.")
            write_trec(ranked, drafts["trec"], without_text=source.without_text)
        if "bids" in drafts:
            write_bids(source, drafts["bids"])
        if "csv" in drafts:
            write_tidy(source, ranked, drafts["csv"])
        if "bundle" in drafts:
            write_bundle(source, drafts["bundle"])
        for path in paths.values():
            note_copy(study, path)


def note_copy(study: Study, path: Path) -> None:
    """So that a withdrawal can name the files that still hold the participant's data."""
    for pseudonym in pseudonyms(study):
        with Store(study.home_of(pseudonym).database) as store:
            note_backup(store, path)


@contextmanager
def writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ReadlightError(f"Cannot write {error.filename or 'the files'}: {error.strerror}.") from error


@contextmanager
def _new_file(path: Path) -> Iterator[Path]:
    if path.exists():
        raise ReadlightError(f"{path} already exists. Choose another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".readlight-", dir=path.parent) as folder:
        draft = Path(folder, path.name)
        draft.touch(mode=0o600)
        yield draft
        draft.replace(path)


@contextmanager
def _new_folder(path: Path) -> Iterator[Path]:
    """Drafted inside it, because an existing one may be a drive's root or the working folder."""
    existed = path.exists()
    if existed and (not path.is_dir() or any(path.iterdir())):
        raise ReadlightError(f"{path} already holds something. Choose a new or empty folder.")
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        with TemporaryDirectory(prefix=".readlight-", dir=path) as draft:
            yield Path(draft)
            for made in list(Path(draft).iterdir()):
                made.rename(path / made.name)
    except BaseException:
        if not existed:
            with suppress(OSError):
                path.rmdir()
        raise
