"""Sets a participant's home up as the protocol says. Of the owner's settings, only the devices carry over."""

from typing import Any

from readlight.reading.privacy import is_excluded
from readlight.settings import Section, load_settings
from readlight.settings.attention import AttentionSettings
from readlight.settings.camera import CameraSettings
from readlight.settings.history import HistorySettings
from readlight.settings.learning import LearningSettings
from readlight.settings.ranking import RankingSettings
from readlight.settings.sites import SiteSettings
from readlight.settings.timeline import TimelineSettings
from readlight.settings.wristband import WristbandSettings
from readlight.store.database import Store
from readlight.studies.protocol import METHODS, Protocol
from readlight.studies.records import Participant
from readlight.studies.sites import ALL_SITES

Changes = dict[type[Section], dict[str, Any]]


def is_sensing(participant: Participant | None) -> bool:
    """Sensors run from consent to the last step."""
    return participant is not None and participant.finished_ms is None


def session_settings(protocol: Protocol, participant: Participant | None, owner: Store) -> Changes:
    sensors = protocol.sensors if is_sensing(participant) else ()
    band = load_settings(owner, WristbandSettings) if "wristband" in sensors else WristbandSettings()
    device = load_settings(owner, CameraSettings).device
    return {
        CameraSettings: {
            "enabled": "camera" in sensors,
            "device": device,
            "rate_hz": protocol.camera_rate_hz,
            "learn_from_clicks": protocol.click_calibration,
        },
        WristbandSettings: {"address": band.address, "device_name": band.device_name},
        # The participant agreed to these by name, so they count even if they are of a kind that is left out by default.
        # Agreeing to a social site is not agreeing to its direct messages.
        SiteSettings: {
            "allowed": [s for s in protocol.sites if s != ALL_SITES and is_excluded(f"https://{s}/", (), ())]
        },
        # Either would be a treatment that the protocol does not name.
        LearningSettings: {"learn": False},
        HistorySettings: {"read_before": False},
    }


def task_settings(protocol: Protocol, condition_name: str | None) -> Changes:
    """Outside the comparison nothing is reordered, so that no condition gets a head start."""
    condition = protocol.condition(condition_name)
    method, ranker = METHODS[condition.ranker if condition else "engine" if protocol.conditions else "default"]
    return {
        AttentionSettings: {"method": method},
        RankingSettings: {"ranker": ranker},
        TimelineSettings: {"interface": condition.timeline if condition else "learning"},
    }
