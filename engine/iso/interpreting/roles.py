"""The meanings that the rules can give a word."""

from dataclasses import dataclass
from enum import IntEnum, auto

from ...common.arrays import Flags, Ints
from ...common.quantities import AXES
from ...knowledge.prolog import Term


class Use(IntEnum):
    """What a word is used for, named as in the rules. The order matters to the functions below."""

    TO = 0
    BY = auto()
    DECLARE = auto()
    CENTRE_BY = auto()
    CENTRE_BACK = auto()
    CENTRE_AT = auto()
    RADIUS = auto()
    POINT = auto()
    OFFSET = auto()
    ORIGIN = auto()
    HOLE_BOTTOM = auto()
    HOLE_PLANE = auto()
    SIZE = auto()
    CORNER = auto()
    PECK = auto()
    ALLOWANCE = auto()  # shapes the cutting, not the part: left as it is when it has no decimal point
    FEED = auto()
    LEAD = auto()
    SPEED = auto()
    SPEED_LIMIT = auto()
    TOOL = auto()
    TURNS = auto()
    ROTARY = auto()
    OTHER = auto()
    READBACK = auto()  # a length taken from the machine's own position

    @property
    def is_length(self) -> bool:
        return self <= Use.ALLOWANCE

    @property
    def is_rewritable(self) -> bool:
        """Whether it is a length or a feed."""
        return self <= Use.FEED


PLACING_USES = (Use.TO, Use.BY, Use.DECLARE)
CENTRE_USES = (Use.CENTRE_BY, Use.CENTRE_BACK, Use.CENTRE_AT, Use.RADIUS)


def are_lengths(uses: Ints) -> Flags:
    return uses <= Use.ALLOWANCE


def size_the_part(uses: Ints) -> Flags:
    """Marks the lengths, less those that only shape the cutting."""
    return uses < Use.PECK


_WITHOUT_AXIS = {Use.RADIUS, *(use for use in Use if use >= Use.SIZE)}


@dataclass(frozen=True)
class Role:
    use: Use
    axis: int
    term: Term


def parse_role(term: Term) -> Role | None:
    name, *arguments = term if isinstance(term, tuple) else (term,)
    use = Use.__members__.get(str(name).upper())
    if use is None:
        return None
    if use in _WITHOUT_AXIS:
        return Role(use, -1, term)
    return Role(use, AXES.index(arguments[0]), term) if arguments and arguments[0] in AXES else None
