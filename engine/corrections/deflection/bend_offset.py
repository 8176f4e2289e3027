"""What the two ways of moving a path by a bend have in common."""

from abc import ABC, abstractmethod

import numpy as np

from ...common.arrays import Ints
from ...common.findings import Finding
from ...iso.interpreting.program import Program
from ...toolpath.path import Path
from .loads import Load

Goals = list[tuple[object, ...]]


class BendOffset(ABC):
    predicate: str  # what the rules are asked of each load

    def __init__(self, program: Program, path: Path, loads: list[Load]) -> None:
        self.program, self.knowledge, self.path, self.loads = program, program.dialect.knowledge, path, loads
        self.offset = np.zeros(len(path))  # the most in each row
        self.findings: list[Finding] = []
        self._caps_told: set[tuple[float, float]] = set()

    @abstractmethod
    def moved(self, bit: int) -> Path: ...

    @abstractmethod
    def outcome(self) -> str: ...

    @abstractmethod
    def account(self, load: Load, rows: Ints, pieces: int) -> tuple[Goals, list[str]]:
        """The goals that explain one block, and the working."""

    def reach_mm(self) -> float:
        return float(self.offset.max())

    def warn(self, row: int, message: str, remedy: str) -> None:
        step = self.program.moves[self.path.source[row]]
        self.findings.append(self.program.finding(step, message, remedy, "warning"))

    def capped(self, row: int, bend: float) -> float:
        offset = self.knowledge.number("path_offset", bend) or 0.0
        if offset < bend - 1e-9 and (bend, offset) not in self._caps_told:
            self._caps_told.add((bend, offset))
            message = (
                f"The bend here is up to {bend:.3f} mm, and the path is moved by no more than {offset:g} mm."
            )
            self.warn(row, message, "Take a lighter cut, or raise --deflection-limit.")
        return offset
