"""A session is one sitting of one participant. While its file is in the home, the companion serves nobody else."""

import hashlib
import hmac
import secrets
from contextlib import suppress
from pathlib import Path

import msgspec

from readlight.clock import SteadyClock, now_ms
from readlight.errors import ReadlightError
from readlight.home import Home, write_private
from readlight.store.database import Store
from readlight.store.forgetting import note_forgotten_span
from readlight.store.quality import last_recorded_ms
from readlight.studies import folders, steps
from readlight.studies.design import check_design
from readlight.studies.folders import Study
from readlight.studies.protocol import Protocol
from readlight.studies.records import Participant
from readlight.studies.stimuli import check_pages

SHORTEST_PASSCODE = 4


class Session(msgspec.Struct, frozen=True):
    """It holds the protocol, so that editing the file cannot disturb it. `began_ms` is on the system's clock."""

    study_name: str
    protocol: Protocol
    pseudonym: str
    began_ms: int
    salt: bytes
    passcode_digest: bytes
    clock_offset_ms: int = 0
    # The same moment as `began_ms`, on the session's clock.
    steady_began_ms: int = 0
    has_withdrawn: bool = False
    has_declined: bool = False

    @property
    def id(self) -> str:
        """What the extension marks this participant's events with."""
        return f"{self.study_name}/{self.pseudonym}"

    def study(self, home: Home) -> Study:
        return Study(folders.study_folder(home, self.study_name), self.protocol)

    def participant(self, home: Home) -> Participant | None:
        """None until they have consented."""
        study = self.study(home)
        return folders.read_participant(study, self.pseudonym) if self.pseudonym in folders.pseudonyms(study) else None

    def accepts(self, passcode: str) -> bool:
        return hmac.compare_digest(_digest(passcode, self.salt), self.passcode_digest)


def _digest(passcode: str, salt: bytes) -> bytes:
    return hashlib.pbkdf2_hmac("sha256", passcode.encode(errors="replace"), salt, 100_000)


def _path(home: Home) -> Path:
    # The dot keeps it out of backups: restoring one must not hand the computer to a participant.
    return home.folder / ".session.json"


def open_session(home: Home, study: Study, passcode: str, pseudonym: str | None = None) -> Session:
    """With a pseudonym, that participant carries on where they stopped."""
    if _path(home).exists():
        raise ReadlightError("A session is already running. End it first.")
    if len(passcode) < SHORTEST_PASSCODE:
        raise ReadlightError(f"Choose a passcode of at least {SHORTEST_PASSCODE} characters, to end the session with.")
    check_pages(study.protocol, study.folder)
    check_design(study)
    if pseudonym and folders.read_participant(study, pseudonym).simulated:
        raise ReadlightError(f"{pseudonym} is simulated, and cannot have a session.")
    salt = secrets.token_bytes(16)
    pseudonym = pseudonym or folders.new_pseudonym(study)
    session = Session(study.name, study.protocol, pseudonym, now_ms(), salt, _digest(passcode, salt))
    return save_session(home, msgspec.structs.replace(session, steady_began_ms=clock_of(home, session).now_ms()))


def save_session(home: Home, session: Session) -> Session:
    write_private(_path(home), msgspec.json.encode(session))
    return session


def current_session(home: Home) -> Session | None:
    try:
        return msgspec.json.decode(_path(home).read_bytes(), type=Session)
    except FileNotFoundError:
        return None
    except msgspec.DecodeError as error:
        raise ReadlightError(f"{_path(home)} is damaged. `readlight study stop` ends that session.") from error


def clock_of(home: Home, session: Session) -> SteadyClock:
    """It starts no earlier than the participant's record ends, whatever the system's clock has done meanwhile."""
    if (participant := session.participant(home)) is None:
        return SteadyClock(session.clock_offset_ms, session.steady_began_ms)
    with Store(session.study(home).home_of(session.pseudonym).database) as store:
        recorded_ms = last_recorded_ms(store)
    latest_ms = max(recorded_ms, steps.last_time_ms(participant), session.steady_began_ms)
    return SteadyClock(session.clock_offset_ms, latest_ms)


def close_session(home: Home, owner: Store) -> bool:
    """False if there was none. A task under way waits for the next session; without consent, nothing stays."""
    if not _path(home).exists():
        return False
    # Nothing may stand between the owner and their home, not even a damaged record.
    with suppress(ReadlightError):
        if session := current_session(home):
            # What a browser read meanwhile is the participant's, also in its own history, which can be imported.
            if session.began_ms < now_ms():
                note_forgotten_span(owner, session.began_ms, now_ms())
            study = session.study(home)
            if participant := session.participant(home):
                folders.save_participant(study, steps.interrupted(participant, clock_of(home, session).now_ms()))
            elif study.home_of(session.pseudonym).folder.exists():
                folders.erase_participant(study, session.pseudonym)
    _path(home).unlink()
    return True
