"""What an export may see of a study."""

from collections.abc import Iterator

from readlight.errors import ReadlightError
from readlight.store.database import Store
from readlight.store.tables import one_moment
from readlight.studies.exports.masking import Mask, protocol_toml
from readlight.studies.folders import Study, participants
from readlight.studies.histories import add_history, history_of, scratch_home
from readlight.studies.protocol_file import protocol_text
from readlight.studies.records import Participant
from readlight.workspace import Workspace

# An empty file in the folder of a study that was imported from a bundle with no text.
WITHOUT_TEXT_MARKER = "without-text"


def lacks_text(study: Study) -> bool:
    return (study.folder / WITHOUT_TEXT_MARKER).exists()


def participants_so_far(study: Study) -> list[Participant]:
    if not (found := participants(study)):
        raise ReadlightError(f"Nobody has taken part in the study {study.name} yet.")
    return found


class Source:
    """`without_text`, the writers are handed a masked copy, so none of them can let text through."""

    def __init__(self, study: Study, *, without_text: bool = False) -> None:
        self._study = study
        self._mask = mask = Mask(study.protocol) if without_text else None
        self.name = study.name
        self.without_text = without_text or lacks_text(study)
        self.protocol = mask.protocol() if mask else study.protocol
        self.protocol_toml = protocol_toml(self.protocol) if mask else protocol_text(study.protocol_path)
        self.participants = [mask.participant(each) if mask else each for each in participants_so_far(study)]

    def copies(self) -> Iterator[tuple[Participant, Workspace]]:
        """Each record in turn, as it stood at one moment, in a passing home where nothing is derived yet.

        What the participant's own home derived can predate later samples, and would not be had again from a bundle.
        """
        for participant in self.participants:
            home = self._study.home_of(participant.pseudonym)
            with scratch_home(home) as scratch, Workspace(scratch) as copy:
                with Store(home.database) as store, one_moment(store):
                    history = history_of(store)
                    add_history(copy.store, self._mask.history(history) if self._mask else history)
                yield participant, copy
