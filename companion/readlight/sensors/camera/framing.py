"""Advice on how to sit, before calibrating."""

import math

from msgspec import Struct

from readlight.sensors.camera.messages import Observation, Outline

_NEAREST_MM, _FURTHEST_MM = 280, 850
_LEAST_BRIGHTNESS = 0.16
_MOST_TURN = 0.45


class Framing(Struct, frozen=True):
    """`ready` means that there is nothing to put right."""

    advice: str
    ready: bool = False
    outline: Outline | None = None
    distance_mm: float | None = None


def framing_of(observation: Observation) -> Framing:
    eyes, outline = observation.eyes, observation.outline
    if outline is None:
        return Framing("No face in view. Sit in front of the camera, and check that its lens is not covered.")
    if eyes is None:
        return Framing("Your eyes look closed, or are hidden.", outline=outline)
    distance_mm = eyes.position_mm[2]
    in_frame = all(0 <= x <= 1 and 0 <= y <= 1 for line in outline.lines for x, y in line)
    faults = [
        (distance_mm < _NEAREST_MM, "Sit back a little."),
        (distance_mm > _FURTHEST_MM, "Come closer."),
        (not in_frame, "Move, or tilt the camera, until your whole face is in view."),
        (outline.brightness < _LEAST_BRIGHTNESS, "Put more light on your face, and less behind you."),
        (math.hypot(*eyes.facing) > _MOST_TURN, "Turn towards the camera."),
        (observation.faces > 1, "Somebody else is in view. Make sure that the outline is yours."),
    ]
    advice = next((advice for at_fault, advice in faults if at_fault), None)
    return Framing(advice or "Good. Sit as you do when you read.", advice is None, outline, distance_mm)
