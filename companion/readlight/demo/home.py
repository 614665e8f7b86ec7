"""Chooses and fills the demo's home, without ever touching a real one."""

import shutil
from pathlib import Path

from readlight.clock import DAY_MS, now_ms
from readlight.demo import study, visitor
from readlight.demo.photos import add_demo_photos
from readlight.demo.reader import play_story
from readlight.errors import ReadlightError
from readlight.home import Home, chosen_home, usual_demo_home
from readlight.settings import change_settings
from readlight.settings.research import ResearchSettings
from readlight.store.searches import recent_searches
from readlight.studies.folders import study_folder
from readlight.workspace import Workspace

_FILLING, _FILLED = "filling", "filled"


def _marker(home: Home) -> Path:
    return home.folder / "demo"


def _is_free(home: Home) -> bool:
    """Empty, or already the demo's."""
    return _marker(home).is_file() or not home.folder.exists() or not any(home.folder.iterdir())


def demo_home() -> Home:
    """READLIGHT_HOME if that is set and free, and otherwise a folder beside the usual home."""
    for home in chosen_home(), usual_demo_home():
        if home and _is_free(home):
            return home
    raise ReadlightError("The demo's folder holds other data. Set READLIGHT_HOME to an empty folder.")


def fill(home: Home) -> None:
    """Only freshens a home that was filled before, and starts again if that was interrupted."""
    marker = _marker(home.create())
    if marker.exists() and marker.read_text() == _FILLED:
        _freshen(home)
        return
    marker.write_text(_FILLING)
    for path in home.folder.glob(f"{home.database.name}*"):
        path.unlink()
    shutil.rmtree(study_folder(home, study.NAME), ignore_errors=True)
    with Workspace(home) as workspace:
        play_story(workspace)
        add_demo_photos(workspace)
        study.add_demo_study(workspace)
        change_settings(workspace.store, ResearchSettings, enabled=False)
    marker.write_text(_FILLED)


def _freshen(home: Home) -> None:
    """Old reading fades, so after a day the simulated reader reads it all again."""
    with Workspace(home) as workspace:
        visitor.start_again(workspace)
        if not any(now_ms() - search.t_ms < DAY_MS for search in recent_searches(workspace.store, 1)):
            play_story(workspace)
