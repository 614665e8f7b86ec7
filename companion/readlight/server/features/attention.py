"""The attention method as a setting, and the heat that the extension's overlay draws."""

import msgspec

from readlight.clock import LATEST_MS
from readlight.protocol.messages import VisitKey
from readlight.reading.heat import heat_of_visit
from readlight.server.companion import Companion
from readlight.settings import Section
from readlight.settings.attention import AttentionSettings
from readlight.store.visits import mark_changed


class HeatRequest(msgspec.Struct):
    visit: VisitKey


def install(companion: Companion) -> None:
    def derive_again(before: Section, after: Section) -> None:
        if isinstance(after, AttentionSettings) and after != before:
            mark_changed(companion.store, 0, LATEST_MS)

    companion.on_settings.append(derive_again)
    companion.add_call(
        "heat", HeatRequest, lambda _, __, asked: companion.analyst.call_slow(heat_of_visit, asked.visit)
    )
