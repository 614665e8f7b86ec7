"""The dashboard's menu, and the tabs under each of its links."""

from typing import NamedTuple

import flask

from readlight.ranking.panel.stored import model_path
from readlight.server.companion import current_companion
from readlight.settings import load_settings
from readlight.settings.controls import changed_controls
from readlight.settings.research import ResearchSettings
from readlight.studies.folders import study_names


class Tab(NamedTuple):
    """It stands for every page of its endpoint's blueprint, and of those in `also`."""

    label: str
    endpoint: str
    also: tuple[str, ...] = ()

    @property
    def is_current(self) -> bool:
        return flask.request.blueprint in (self.endpoint.partition(".")[0], *self.also)


class Entry(NamedTuple):
    """Its link leads to the first tab. A single tab is not drawn."""

    label: str
    tabs: tuple[Tab, ...]

    @property
    def is_current(self) -> bool:
        return any(tab.is_current for tab in self.tabs)


def _link(label: str, endpoint: str, *also: str) -> Entry:
    return Entry(label, (Tab(label, endpoint, also),))


_EVERYDAY = [
    _link("Home", "overview.front"),
    Entry(
        "History",
        (
            Tab("Pages", "history.page"),
            Tab("Searches", "searches.listing"),
            Tab("Timeline", "timeline.page"),
            Tab("Photos", "photos.listing"),
        ),
    ),
    _link("Interests", "interests.page"),
    _link("Privacy", "forget.overview", "sites"),
    Entry(
        "Settings",
        (
            Tab("General", "settings.form"),
            Tab("Set-up", "setup.checklist"),
            Tab("Camera", "camera.page"),
            Tab("Wristband", "wrist.page"),
            Tab("Search engines", "engines.listing"),
        ),
    ),
]
_RESEARCH = Entry(
    "Research",
    (
        Tab("Studies", "studies.page", ("replay",)),
        Tab("Methods", "methods.form"),
        Tab("Signals", "signals.page"),
        Tab("Panel", "panel.page"),
    ),
)
_HELP = _link("Help", "help.page")
_DEMO = _link("Try it", "demo.page")
_PARTICIPANT = [
    _link("Back to the study", "session.step"),
    _link("History", "history.page"),
    _link("Your data", "session.data"),
]


def shown() -> list[Entry]:
    """A research page that is opened by its address has its place in the menu, even while the switch is off."""
    companion = current_companion()
    if companion.host:
        return _PARTICIPANT
    research = [_RESEARCH] if _RESEARCH.is_current or research_is_on() else []
    return [*([_DEMO] if companion.is_demo else []), *_EVERYDAY, *research, _HELP]


def research_is_on() -> bool:
    """The menu and each search's card ask, so it is worked out once for a request."""
    if "research_is_on" not in flask.g:
        flask.g.research_is_on = _is_research_wanted()
    return bool(flask.g.research_is_on)


def _is_research_wanted() -> bool:
    """Until the user has chosen, it is wanted in a home that uses anything behind it."""
    companion = current_companion()
    home, store = companion.home, companion.store
    if (chosen := load_settings(store, ResearchSettings).enabled) is not None:
        return chosen
    return bool(study_names(home) or changed_controls(store, "methods") or model_path(home).exists())
