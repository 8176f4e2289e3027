"""What the caller chooses for a pulse train, and what the rules say of the machine."""

from dataclasses import dataclass
from typing import Literal

from ...common.findings import refusal

Timing = Literal["contour", "sqrt2"]
TIMINGS: tuple[Timing, ...] = ("contour", "sqrt2")


@dataclass(frozen=True)
class Settings:
    """None leaves a value to the machine's rules."""

    blu_mm: float | None = None
    rapid_mm_min: float | None = None
    timing: Timing = "contour"

    def __post_init__(self) -> None:
        if self.blu_mm is not None and not 1e-6 <= self.blu_mm <= 10:
            remedy = "Give the travel of one pulse, from 0.000001 to 10 mm."
            raise refusal(f"A BLU of {self.blu_mm:g} mm makes no sense.", remedy)
        if self.rapid_mm_min is not None and not 0 < self.rapid_mm_min < 1e7:
            raise refusal(
                f"A rapid feed of {self.rapid_mm_min:g} makes no sense.", "Give mm/min, above zero."
            )
        if self.timing not in TIMINGS:
            raise refusal(f"There is no timing called {self.timing!r}.", f"Choose {' or '.join(TIMINGS)}.")
