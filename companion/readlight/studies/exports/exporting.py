"""Writes a study in the formats asked for: all of them, or nothing."""

import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import permutations
from pathlib import Path
from typing import Literal

from readlight.errors import ReadlightError
from readlight.home import Home
from readlight.keeping.backups import UNNOTED, Tell, steady_files
from readlight.scratch import scratch_folder, sweep
from readlight.store.backups import note_backup
from readlight.store.database import Store
from readlight.studies.exports.bids import write_bids
from readlight.studies.exports.bundle import write_bundle
from readlight.studies.exports.source import Source, participants_so_far
from readlight.studies.exports.tidy import write_tidy
from readlight.studies.exports.trec import write_trec
from readlight.studies.folders import Study, participants, pseudonyms, study_folder
from readlight.studies.report.reranking import rank_study

Format = Literal["bids", "csv", "trec", "bundle"]


def export_study(
    study: Study, paths: Mapping[Format, Path], *, without_text: bool = False, tell: Tell = lambda _: None
) -> None:
    """The bundle's path must be new, and the others new or empty folders."""
    participants_so_far(study)
    if any(one.is_relative_to(other) for one, other in permutations(paths.values(), 2)):
        raise ReadlightError("Give each format a place of its own, outside the others.")
    with ExitStack() as stack:
        stack.enter_context(writing())
        drafts = {
            kind: stack.enter_context((new_file if kind == "bundle" else _new_folder)(study.home, path))
            for kind, path in paths.items()
        }
        study = stack.enter_context(exported(study, paths.values(), next(iter(drafts.values())).parent, tell))
        source = Source(study, without_text=without_text)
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


@contextmanager
def exported(study: Study, paths: Collection[Path], scratch: Path, tell: Tell) -> Iterator[Study]:
    """The study to read from. `paths` are then noted, so that a withdrawal can name the files that still hold it.

    Reading needs writing, so a study on a read-only disk is first copied into `scratch`.
    """
    if not study.home.is_writable():
        with scratch_folder(scratch) as folder:
            copy = Study(study_folder(Home(folder), study.name), study.protocol)
            for name, source in steady_files(Home(study.folder), folder):
                (copy.folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, copy.folder / name)
            yield copy
        tell(UNNOTED)
        return
    before = set(pseudonyms(study))
    yield study
    for pseudonym in pseudonyms(study):
        with Store(study.home_of(pseudonym).database) as store:
            for path in paths:
                note_backup(store, path)
    if gone := before - set(pseudonyms(study)):
        raise ReadlightError(f"{', '.join(sorted(gone))} withdrew meanwhile, so nothing was written. Do this again.")


@contextmanager
def writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ReadlightError(f"Cannot write {error.filename or 'the files'}: {error.strerror}.") from error


@contextmanager
def new_file(home: Home, path: Path, *, replacing: bool = False) -> Iterator[Path]:
    if path.exists() and not replacing:
        raise ReadlightError(f"{path} already exists. Choose another name.")
    path.parent.mkdir(parents=True, exist_ok=True)
    with home.scratch(path.parent) as folder:
        draft = folder / path.name
        draft.touch(mode=0o600)
        yield draft
        draft.replace(path)


@contextmanager
def _new_folder(home: Home, path: Path) -> Iterator[Path]:
    """Drafted inside it, because an existing one may be a drive's root or the working folder."""
    existed = path.exists()
    sweep(path)
    if existed and (not path.is_dir() or any(path.iterdir())):
        raise ReadlightError(f"{path} already holds something. Choose a new or empty folder.")
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    try:
        with home.scratch(path) as folder:
            (draft := folder / "draft").mkdir()
            yield draft
            for made in list(draft.iterdir()):
                made.rename(path / made.name)
    except BaseException:
        if not existed:
            with suppress(OSError):
                path.rmdir()
        raise
