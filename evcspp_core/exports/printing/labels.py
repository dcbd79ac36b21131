"""Find room for labels, so that none overlaps another, a marker or the scale bar."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evcspp_core.model.arrays import Floats
from evcspp_core.places.geography import Bounds

_ANGLES = np.radians([0, 180, 90, 270, 45, 135, 315, 225, *np.arange(22.5, 360, 45)])
_STEP = 6.0  # points between rings of candidate positions


@dataclass(frozen=True)
class Spot:
    """A label's box, and the end of its leader line if it is not beside its marker."""

    box: Bounds
    leader: tuple[float, float] | None


class FreeSpace:
    """The space that is still free inside a frame."""

    def __init__(self, frame: Bounds, taken: Sequence[Bounds]) -> None:
        self._frame = np.array(frame)
        self._taken: Floats = np.array(taken, dtype=float).reshape(-1, 4)

    def place(
        self, at: Floats, radius: float, width: float, height: float, farthest: float
    ) -> Spot | None:
        """Take the nearest free box around a marker."""
        rings = np.arange(math.floor(farthest / _STEP) + 1) * _STEP
        sides = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
        sides /= np.abs(sides).max(axis=1, keepdims=True)
        half = np.array([width, height]) / 2
        for ring in rings:
            anchors = at + sides * (radius + 1 + ring)
            middles = anchors + sides * half
            boxes = np.hstack([middles - half, middles + half])
            inside = (boxes[:, :2] >= self._frame[:2]).all(axis=1) & (
                boxes[:, 2:] <= self._frame[2:]
            ).all(axis=1)
            clashes = (boxes[:, None, :2] < self._taken[:, 2:]) & (
                boxes[:, None, 2:] > self._taken[:, :2]
            )
            if len(free := np.flatnonzero(inside & ~np.any(clashes.all(axis=2), axis=1))):
                self._taken = np.vstack([self._taken, boxes[free[0]]])
                return Spot(tuple(boxes[free[0]]), tuple(anchors[free[0]]) if ring else None)
        return None
