"""What the corrections pass from one to the next: the intended program, unrounded."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from ..common.arrays import Floats
from ..common.findings import Finding
from ..iso.interpreting.program import Program
from ..knowledge.knowledge import Knowledge
from ..knowledge.proof import Proof
from .path import Path


@dataclass(frozen=True)
class Insertion:
    """A block that does not move the tool, put beside a source line."""

    line: int
    text: str
    after: bool
    by: int


@dataclass(frozen=True)
class Draft:
    path: Path
    origins: Floats  # of each of the program's frames
    loose: Floats  # the value of each of the program's loose lengths
    factor: float = 1.0  # for lengths that are written as expressions
    scaled_by: int = 0  # the correction that changed the three above
    reach_mm: float = 0.0  # the most that the rules can have moved any point
    is_compensated_by_control: bool = True  # G41 and G42 are still in the program
    insertions: tuple[Insertion, ...] = ()
    removals: dict[int, int] = field(default_factory=dict)  # word to the correction that removed it

    @staticmethod
    def of(program: Program) -> "Draft":
        return Draft(program.path, program.frames.origins, program.loose.value)


@dataclass(frozen=True)
class Account:
    """Why a correction did what it did to one block."""

    proofs: list[Proof]
    working: list[str]


class Correction(ABC):
    """A module of this package holds one subclass, and the plan names the module."""

    def __init__(self, program: Program, bit: int) -> None:
        self.program = program
        self.knowledge: Knowledge = program.dialect.knowledge
        self.bit = bit
        self.findings: list[Finding] = []
        self.summary: list[str] = []
        self.conditions: list[str] = []  # for the stamp
        self.grounds: list[Proof] = []  # those that hold for the whole program

    @property
    def name(self) -> str:
        return (
            type(self).__module__.partition("corrections.")[2].removesuffix(".correction").replace(".", "_")
        )

    def forget_working(self) -> None:
        """Drops the tables that only `explain` needs, which on a long program are large."""
        kept = ("program", "knowledge", "bit", "findings", "summary", "conditions", "grounds")
        for name in vars(self).keys() - kept:
            delattr(self, name)

    @abstractmethod
    def apply(self, draft: Draft) -> Draft: ...

    @abstractmethod
    def explain(self, step: int, before: Draft, after: Draft) -> Account | None:
        """None if the correction has nothing to say of this step."""
