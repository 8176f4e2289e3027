"""Limits how far a path is moved for a bend."""

from ...common.findings import Finding
from ...common.indices import StepIndices
from ...knowledge.asked import Asked
from ...knowledge.knowledge import Knowledge
from ...toolpath.blocks import Blocks


class OffsetCap:
    """`findings` warn, once for each size of bend, where the rules move the path by less than the bend."""

    def __init__(self, blocks: Blocks, rules: Knowledge) -> None:
        self.blocks, self.rules = blocks, rules
        self.findings: list[Finding] = []
        self._offsets: dict[float, Asked] = {}

    def offset_for(self, bend_mm: float, steps: StepIndices) -> Asked:
        if bend_mm not in self._offsets:
            offset = self._offsets[bend_mm] = self.rules.consult("path_offset", bend_mm)
            if offset.value < bend_mm - 1e-9:
                message = (
                    f"The bend here is up to {bend_mm:.3f} mm, "
                    f"and the path is moved by no more than {offset.value:g} mm."
                )
                self.findings += self.blocks.warning(
                    steps, message, "Take a lighter cut, or raise --deflection-limit."
                )
        return self._offsets[bend_mm]
