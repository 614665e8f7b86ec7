"""Bluetooth's Heart Rate Measurement characteristic (0x2A37), and the samples that a stream of them gives."""

import struct
from dataclasses import dataclass

from readlight.sensors.wrist.samples import KJ_PER_KCAL, beats_ending_at, energy_over, is_valid
from readlight.store.wrist import HEART_RATE, WristSample

_WIDE_RATE, _CONTACT, _DETECTS_CONTACT, _HAS_ENERGY, _HAS_RR = (1 << bit for bit in range(5))
_RR_TICKS_PER_S = 1024
# The counter stops here and does not wrap.
_FULL_ENERGY_KJ = 0xFFFF
# At rest the counter rises by about 5 kJ a minute, so a shorter window would show only its rounding.
_ENERGY_WINDOW_MS = 60_000


@dataclass(frozen=True)
class Measurement:
    """`contact` is None where the device cannot tell. `energy_kj` is a running total."""

    bpm: int
    contact: bool | None
    energy_kj: int | None
    rr_ms: list[float]

    @property
    def is_reading(self) -> bool:
        """A device that cannot detect contact sends a rate of 0 instead."""
        return self.contact is not False and self.bpm > 0


def parse_measurement(packet: bytes) -> Measurement | None:
    """None for a packet too short for its own flags."""
    flags = packet[0] if packet else 0
    fixed = struct.Struct(f"<x{'H' if flags & _WIDE_RATE else 'B'}{'H' if flags & _HAS_ENERGY else ''}")
    if len(packet) < fixed.size:
        return None
    bpm, *energy = fixed.unpack_from(packet)
    beat_count = (len(packet) - fixed.size) // 2 if flags & _HAS_RR else 0
    return Measurement(
        bpm,
        contact=bool(flags & _CONTACT) if flags & _DETECTS_CONTACT else None,
        energy_kj=energy[0] if energy else None,
        rr_ms=[ticks * 1000 / _RR_TICKS_PER_S for ticks in struct.unpack_from(f"<{beat_count}H", packet, fixed.size)],
    )


class Sampler:
    """For one connection. Packets carry no time, so each is stamped as it arrives."""

    def __init__(self) -> None:
        self._energy: tuple[int, int] | None = None

    def samples_of(self, measurement: Measurement, t_ms: int) -> list[WristSample]:
        if not measurement.is_reading:
            self._energy = None
            return []
        samples = [
            WristSample(HEART_RATE, t_ms, measurement.bpm),
            *beats_ending_at(t_ms, measurement.rr_ms),
            *self._energy_rate(measurement.energy_kj, t_ms),
        ]
        return [sample for sample in samples if is_valid(sample)]

    def _energy_rate(self, total_kj: int | None, t_ms: int) -> list[WristSample]:
        if total_kj is None or total_kj == _FULL_ENERGY_KJ:
            return []
        if self._energy is None or total_kj < self._energy[1]:
            self._energy = t_ms, total_kj
        since_ms, before_kj = self._energy
        if t_ms - since_ms < _ENERGY_WINDOW_MS:
            return []
        self._energy = t_ms, total_kj
        return list(energy_over(since_ms, t_ms, (total_kj - before_kj) / KJ_PER_KCAL))
