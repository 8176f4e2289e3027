"""How far a slender bar gives along its length."""

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.findings import Refused
from ...iso.interpreting.program import Program
from ...toolpath.path import TINY_MM, Path
from ...toolpath.slowing import warn_once
from .loads import Load

_SAMPLES = 401


class Bar:
    """The rules' compliance, sampled from the chuck to the furthest cut. The part lies on the +Z side."""

    def __init__(self, program: Program, path: Path, loads: list[Load]) -> None:
        knowledge = program.dialect.knowledge
        chuck = knowledge.number("bar", "chuck") or 0.0
        start = np.where(path.start_known[:, 2], path.start[:, 2], path.end[:, 2])
        self.low, self.high = np.sort([start, path.end[:, 2]], axis=0)
        cuts = np.concatenate([load.rows for load in loads])
        cuts = cuts[path.end_known[cuts, 2]]
        if len(cuts) and self.high[cuts].max() <= chuck:
            message = f"No cut lies in front of the chuck, whose face is at Z{chuck:g} mm."
            remedy = "Give chuck= in --bar as the program's Z: negative, if Z0 is the end of the part."
            raise Refused(program.finding(program.moves[path.source[cuts[0]]], message, remedy))
        self.findings = warn_once(
            program,
            path.source[cuts[self.low[cuts] < chuck - TINY_MM]],
            "The bar is taken as rigid for part of this cut",
            f"it passes the chuck's face at Z{chuck:g} mm",
            "Check chuck= in --bar.",
        )
        self.z = np.linspace(chuck, self.high[cuts].max(initial=chuck + 1), _SAMPLES)
        goals = [("bar_compliance", z, None) for z in self.z.tolist()]
        answers = knowledge.ask_each([([], goal) for goal in goals])
        for goal, found in zip(goals, answers, strict=True):
            if not found:
                raise knowledge.bad_answer(goal, "gives no answer")
        self.compliance = np.array([found[0][0] for found in answers])
        # Where Z is not known, the cut may be anywhere.
        self.low[~path.end_known[:, 2]], self.high[~path.end_known[:, 2]] = self.z[0], self.z[-1]
        self.tool_compliance = np.zeros(len(path))
        for load in loads:
            stiffness = knowledge.number("tool_stiffness", load.tool)
            self.tool_compliance[load.rows] = 1 / stiffness if stiffness else 0

    def at(self, rows: Ints, z: Floats) -> Floats:
        """How far the bar and the tool of each row part, in mm for each newton."""
        return np.asarray(np.interp(z, self.z, self.compliance) + self.tool_compliance[rows])

    def softest(self, rows: Ints) -> Floats:
        """The Z at which the bar gives most in each of `rows`."""
        return np.asarray(np.clip(self.z[self.compliance.argmax()], self.low[rows], self.high[rows]))

    def greatest(self, rows: Ints) -> Floats:
        return self.at(rows, self.softest(rows))

    def goals(self, tool: int, rows: Ints) -> list[tuple[object, ...]]:
        """What explains the greatest bend in `rows`."""
        z = float(self.softest(rows)[self.greatest(rows).argmax()])
        return [("cutting_force", tool), ("bar_compliance", z), ("tool_stiffness", tool)]
