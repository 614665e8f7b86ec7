"""The record of who withdrew from a study. It only grows: neither a restore nor an import brings anyone back."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import msgspec

from readlight.errors import ReadlightError
from readlight.home import Home, write_private

WITHDRAWALS = "withdrawals.json"


class Withdrawal(msgspec.Struct, frozen=True):
    """All that stays of someone who withdrew: enough to count them, and to find them in copies."""

    pseudonym: str
    t_ms: int
    copies: tuple[str, ...]

    @property
    def remaining_copies(self) -> list[str]:
        return [path for path in self.copies if Path(path).exists()]

    def also_in(self, copies: Iterable[str | Path]) -> "Withdrawal":
        return msgspec.structs.replace(self, copies=tuple(dict.fromkeys([*self.copies, *map(str, copies)])))


def read_withdrawals(study_folder: Path) -> list[Withdrawal]:
    path = study_folder / WITHDRAWALS
    try:
        return msgspec.json.decode(path.read_bytes(), type=list[Withdrawal])
    except FileNotFoundError:
        return []
    except msgspec.DecodeError as error:
        raise ReadlightError(
            f"{path} is damaged ({error}). Copy it out of a backup, or delete it: Readlight then no longer knows who "
            "withdrew from that study."
        ) from error


def add_withdrawals(study_folder: Path, added: Iterable[Withdrawal]) -> None:
    """One that is already there gains the other's copies, and moves to the end."""
    known = {each.pseudonym: each for each in read_withdrawals(study_folder)}
    for each in added:
        known[each.pseudonym] = known.pop(each.pseudonym, each).also_in(each.copies)
    if known:
        study_folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_private(study_folder / WITHDRAWALS, msgspec.json.encode([*known.values()]))


def withdrawals_by_study(home: Home) -> dict[str, list[Withdrawal]]:
    """With the studies that a restore has taken away, of which only this record stays."""
    return {path.parent.name: read_withdrawals(path.parent) for path in home.folder.glob(f"studies/*/{WITHDRAWALS}")}


def carry_withdrawals_over(current: Home, restored: Home, backup: Path) -> list[str]:
    """Erases from an unpacked backup those who have withdrawn since. Returns who, as STUDY/PSEUDONYM."""
    if current.outermost != current and current.folder.name in (
        each.pseudonym for each in read_withdrawals(current.folder.parents[1])
    ):
        raise ReadlightError(f"{current.folder.name} has withdrawn, so their data cannot be restored.")
    left_out = []
    for name, withdrawals in sorted(withdrawals_by_study(current).items()):
        study_folder = restored.folder / "studies" / name
        held = {folder.name: folder for folder in study_folder.glob("participants/*")}
        add_withdrawals(study_folder, (each.also_in([backup] * (each.pseudonym in held)) for each in withdrawals))
        for pseudonym in sorted(held.keys() & {each.pseudonym for each in withdrawals}):
            shutil.rmtree(held[pseudonym])
            left_out.append(f"{name}/{pseudonym}")
    return left_out
