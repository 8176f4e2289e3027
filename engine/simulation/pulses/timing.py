"""When each pulse is sent."""

from abc import ABC, abstractmethod

import numpy as np

from ...common.arrays import Floats
from .interpolation import Interpolator, Pulses
from .route import Route


class Clock(ABC):
    """Takes the pulses in order, a chunk at a time."""

    def __init__(self, route: Route, interpolator: Interpolator, blu_mm: float) -> None:
        self._route = route
        self._pace = 60 * blu_mm / route.feed_mm_min  # seconds for one BLU, by move
        self._duration = interpolator.lengths * self._pace
        self._moving = 0.0  # the time of the last pulse, dwells aside
        self.programmed_s = float(self._duration.sum() + route.dwelt_s[-1])

    def times(self, pulses: Pulses) -> Floats:
        moving = self._moving_times(pulses)
        self._moving = float(moving[-1])
        times: Floats = moving + self._route.dwelt_s[pulses.move]
        return times

    @property
    def total_s(self) -> float:
        return self._moving + float(self._route.dwelt_s[-1])

    @abstractmethod
    def _moving_times(self, pulses: Pulses) -> Floats: ...


class StaircaseClock(Clock):
    """The paper's: a step takes as long as it is long. The staircase is longer than the contour."""

    def _moving_times(self, pulses: Pulses) -> Floats:
        lengths = np.sqrt(np.count_nonzero(pulses.step, axis=1))
        times: Floats = self._moving + np.cumsum(lengths * self._pace[pulses.move])
        return times


class ContourClock(Clock):
    """A pulse is due when the programmed feed reaches the nearest point of the true path."""

    def __init__(self, route: Route, interpolator: Interpolator, blu_mm: float) -> None:
        super().__init__(route, interpolator, blu_mm)
        path = route.path
        self._begins = np.cumsum(self._duration) - self._duration
        moving = path.end != path.start
        moving[path.arc_rows] |= np.arange(3) != path.normal[path.arc_rows, None]
        self._least_gap = self._pace / np.sqrt(np.maximum(moving.sum(axis=1), 1))

    def _moving_times(self, pulses: Pulses) -> Floats:
        due = self._begins[pulses.move] + pulses.share * self._duration[pulses.move]
        # A step onto an end that is off the grid may make no progress. It must not come in a burst, so it
        # waits as long as the shortest regular step takes, and the following pulses catch up.
        gaps = np.cumsum(self._least_gap[pulses.move])
        times: Floats = np.maximum.accumulate(np.maximum(due - gaps, self._moving)) + gaps
        return times


CLOCKS: dict[str, type[Clock]] = {"contour": ContourClock, "sqrt2": StaircaseClock}
