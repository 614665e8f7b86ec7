"""Lab Streaming Layer, in a session whose protocol asks for it."""

import gevent

from readlight.server.companion import Companion


def install(companion: Companion) -> None:
    companion.on_start.append(lambda: _start(companion))


def _start(companion: Companion) -> None:
    live = companion.app.extensions.get("session")
    if live is None or (plan := live.study.protocol.lsl) is None:
        return
    from readlight.server.children.lsl_link import Inputs, Markers

    states = companion.app.extensions["lsl"] = {}
    if plan.inputs():
        companion.on_stop.append(gevent.spawn(Inputs(live, plan, states).run).kill)
    if plan.markers:
        markers = Markers(live, plan, states)
        companion.on_events.append(markers.see_events)
        companion.on_stop.append(gevent.spawn(markers.run).kill)
