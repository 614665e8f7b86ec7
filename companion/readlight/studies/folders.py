"""Studies on disk.

    HOME/studies/NAME/protocol.toml
    HOME/studies/NAME/participants/PSEUDONYM/    a whole home, with participant.json beside its database

So whatever works on a home works on a participant, and erasing one is deleting a folder.
"""

import re
import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path

import msgspec

from readlight.errors import ReadlightError
from readlight.home import Home, write_private
from readlight.studies.balancing import next_order
from readlight.studies.protocol import NAME_PATTERN, Protocol
from readlight.studies.protocol_file import parse_protocol, protocol_text
from readlight.studies.records import PSEUDONYM_PATTERN, Consent, Participant

_PROTOCOL = "protocol.toml"
_RECORD = "participant.json"
# No vowels, so that no word is spelt, and nothing that is easily misread.
_PSEUDONYM_SIGNS = "BCDFGHJKMNPQRTVWXZ234679"


@dataclass(frozen=True)
class Study:
    folder: Path
    protocol: Protocol

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def home(self) -> Home:
        """The researcher's."""
        return Home(self.folder.parents[1])

    @property
    def protocol_path(self) -> Path:
        return self.folder / _PROTOCOL

    def home_of(self, pseudonym: str) -> Home:
        if not re.match(PSEUDONYM_PATTERN, pseudonym):
            raise ReadlightError(f"{pseudonym!r} is not a pseudonym: those hold only letters and digits.")
        return Home(self.folder / "participants" / pseudonym)


def study_folder(home: Home, name: str) -> Path:
    if not re.match(NAME_PATTERN, name):
        raise ReadlightError(
            f"{name!r} cannot name a study. Use up to 40 lower-case letters, digits, - and _, and begin with a letter."
        )
    return home.folder / "studies" / name


def study_names(home: Home) -> list[str]:
    names = (path.parent.name for path in home.folder.glob(f"studies/*/{_PROTOCOL}"))
    return sorted(name for name in names if re.match(NAME_PATTERN, name))


def create_study(home: Home, name: str, text: str, source: object = _PROTOCOL) -> Study:
    """`text` is the protocol, and `source` names it in a message."""
    study = Study(study_folder(home, name), parse_protocol(text, source))
    if study.protocol_path.exists():
        raise ReadlightError(f"There is already a study named {name}. Choose another name.")
    home.create()
    study.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    write_private(study.protocol_path, text.encode())
    return study


def protocol_path(home: Home, name: str) -> Path:
    """Of a study that exists."""
    path = study_folder(home, name) / _PROTOCOL
    if not path.exists():
        known = ", ".join(study_names(home))
        remedy = f"The studies are: {known}." if known else "`readlight study new` makes one."
        raise ReadlightError(f"There is no study named {name}. {remedy}")
    return path


def open_study(home: Home, name: str) -> Study:
    path = protocol_path(home, name)
    return Study(path.parent, parse_protocol(protocol_text(path), path))


def pseudonyms(study: Study) -> list[str]:
    names = (path.parent.name for path in study.folder.glob(f"participants/*/{_RECORD}"))
    return sorted(name for name in names if re.match(PSEUDONYM_PATTERN, name))


def participants(study: Study) -> list[Participant]:
    """In the order in which they consented."""
    return sorted((read_participant(study, name) for name in pseudonyms(study)), key=lambda one: one.consent.t_ms)


def read_participant(study: Study, pseudonym: str) -> Participant:
    path = study.home_of(pseudonym).folder / _RECORD
    try:
        return msgspec.json.decode(path.read_bytes(), type=Participant)
    except FileNotFoundError as error:
        raise ReadlightError(f"The study {study.name} has no participant {pseudonym}.") from error
    except msgspec.DecodeError as error:
        raise ReadlightError(f"{path} is damaged ({error}). Put it back from a backup.") from error


def save_participant(study: Study, participant: Participant) -> Participant:
    """Writes the whole record in one step, making the participant's home if need be."""
    home = study.home_of(participant.pseudonym).create()
    write_private(home.folder / _RECORD, msgspec.json.format(msgspec.json.encode(participant)) + b"\n")
    return participant


def new_pseudonym(study: Study) -> str:
    """Random, so that it tells nothing of who came when, and those of two laboratories do not collide."""
    while True:
        pseudonym = "P" + "".join(secrets.choice(_PSEUDONYM_SIGNS) for _ in range(6))
        if not study.home_of(pseudonym).folder.exists():
            return pseudonym


def enrol(
    study: Study, t_ms: int, *, pooled: bool = False, simulated: bool = False, pseudonym: str | None = None
) -> Participant:
    """Records consent, and gives the next order of conditions. `pooled` counts only if the protocol asks for it."""
    protocol = study.protocol
    peers = [other.condition_order for other in participants(study) if other.simulated == simulated]
    participant = Participant(
        pseudonym or new_pseudonym(study),
        Consent(t_ms, protocol.consent),
        Consent(t_ms, protocol.panel_consent) if pooled and protocol.panel_consent else None,
        simulated,
        next_order(protocol, peers),
    )
    return save_participant(study, participant)


def erase_participant(study: Study, pseudonym: str) -> None:
    """The record goes last, so that an erasure that was cut short can be repeated."""
    folder = study.home_of(pseudonym).folder
    for path in sorted(folder.iterdir(), key=lambda path: path.name == _RECORD):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
    folder.rmdir()
