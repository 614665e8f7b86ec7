"""Lays out box plots, for the template to draw as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from readlight.studies.report.statistics import Box, box_of

WIDTH_PX = 340
_LEFT_PX, _RIGHT_PX = 104, 322
_ROW_PX, _AXIS_PX = 28, 22
_TICKS = 5


@dataclass(frozen=True)
class BoxPlot:
    """Horizontal boxes, each with its label and height, over one axis."""

    boxes: list[tuple[str, float, Box]]
    ticks: list[float]
    axis_y_px: int
    height_px: int
    width_px: int = WIDTH_PX

    def x_px(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(_LEFT_PX + share * (_RIGHT_PX - _LEFT_PX), 1)


def box_plot(series: Sequence[tuple[str, Sequence[float]]]) -> BoxPlot:
    values = [value for _, own in series for value in own]
    boxes = [(label, (row + 0.5) * _ROW_PX, box_of(own)) for row, (label, own) in enumerate(series)]
    axis_y_px = len(series) * _ROW_PX
    return BoxPlot(boxes, _round_ticks(min(0, *values), max(1, *values)), axis_y_px, axis_y_px + _AXIS_PX)


def _round_ticks(low: float, high: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10((high - low) / _TICKS))
    step = next(power * multiple for multiple in (1, 2, 5, 10) if (high - low) / (power * multiple) <= _TICKS + 1e-9)
    return [round(step * count, 6) for count in range(math.floor(low / step), math.ceil(high / step - 1e-9) + 1)]
