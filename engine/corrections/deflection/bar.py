"""How far a slender bar gives along its length."""

import numpy as np

from ...common.arrays import Floats, following, previous
from ...common.findings import Refused
from ...common.indices import Rows
from ...knowledge.asked import Asked
from ...knowledge.knowledge import Knowledge
from ...toolpath.moves import Moves
from ...toolpath.path import TINY_MM
from .loads import Load

_SAMPLES = 401


class Bar:
    """The rules' compliance, sampled from the chuck to the furthest cut. The part lies on the +Z side."""

    def __init__(self, moves: Moves, rules: Knowledge, loads: list[Load]) -> None:
        path, chuck = moves.path, float(rules.required("bar", "chuck"))
        start = np.where(path.start_known[:, 2], path.start[:, 2], path.end[:, 2])
        self.low, self.high = np.sort([start, path.end[:, 2]], axis=0)
        cuts: Rows = np.concatenate([load.rows for load in loads])
        cuts = cuts[path.end_known[cuts, 2]]
        if len(cuts) and self.high[cuts].max() <= chuck:
            message = f"No cut lies in front of the chuck, whose face is at Z{chuck:g} mm."
            remedy = "Give chuck= in --bar as the program's Z: negative, if Z0 is the end of the part."
            raise Refused(*moves.blocks.refusals(moves.step[cuts[:1]], message, remedy))
        self.findings = moves.blocks.counted_warning(
            moves.step[cuts[self.low[cuts] < chuck - TINY_MM]],
            (
                "The bar is taken as rigid for part of this cut, "
                f"since it passes the chuck's face at Z{chuck:g} mm."
            ),
            "Check chuck= in --bar.",
        )
        self.z = np.linspace(chuck, self.high[cuts].max(initial=chuck + 1), _SAMPLES)
        self.compliance = rules.consult("bar_compliance", self.z).value.astype(float)
        # Where Z is not known, the cut may be anywhere.
        self.low[~path.end_known[:, 2]], self.high[~path.end_known[:, 2]] = self.z[0], self.z[-1]
        tools = {load.tool for load in loads}
        self._stiffness = {tool: rules.consult_if_known("tool_stiffness", tool) for tool in tools}
        self.tool_compliance = np.zeros(len(path))
        for load in loads:
            if (stiffness := self._stiffness[load.tool]) and stiffness.value:
                self.tool_compliance[load.rows] = 1 / stiffness.value
        self.softest_z = self._softest()

    def _softest(self) -> Floats:
        """The Z at which the bar gives most in each row. A shop's bar may have several soft places."""
        compliance = self.compliance
        peaks = (compliance > previous(compliance, -np.inf)) & (compliance >= following(compliance, -np.inf))
        softest, most = self.low.copy(), np.full(len(self.low), -np.inf)
        for peak_z in self.z[peaks]:
            z = np.clip(peak_z, self.low, self.high)
            gives = np.interp(z, self.z, compliance)
            softest[gives > most] = z[gives > most]
            most = np.maximum(most, gives)
        return np.asarray(softest)

    def at(self, rows: Rows, z: Floats) -> Floats:
        """How far the bar and the tool of each row part, in mm for each newton."""
        return np.asarray(np.interp(z, self.z, self.compliance) + self.tool_compliance[rows])

    def greatest(self, rows: Rows) -> Floats:
        return self.at(rows, self.softest_z[rows])

    def asked(self, tool: int, rows: Rows) -> list[Asked]:
        """The questions behind `greatest`: the sample nearest to each row's softest place, and the tool."""
        nearest = np.rint(np.interp(self.softest_z[rows], self.z, np.arange(_SAMPLES))).astype(int)
        stiffness = self._stiffness[tool]
        return [
            Asked(("bar_compliance", self.z[nearest], self.compliance[nearest])),
            *([stiffness] if stiffness else []),
        ]
