"""mypy tells lines, words, steps, moves and rows apart."""

import re
import subprocess
import sys

from support import CHECKOUT

MIX_UPS = """
from indices import By, Line, Move, Row, Rows, Step, StepIndices, WordIndices

def use(line: By[Step, Line], step: By[Row, Step], rows: Rows, words: WordIndices, move: Move) -> None:
    by_row: By[Row, Line] = line[step]
    steps: StepIndices = step[rows]
    one: Line = line[step[Row(0)]]
    line[rows]  # wrong
    line[words]  # wrong
    line[move]  # wrong
    line[3]  # wrong
    step[steps]  # wrong
    lines_for_steps: StepIndices = line[steps]  # wrong
"""


def test_a_column_takes_only_its_own_kind_of_index(tmp_path):
    package = tmp_path / "common"
    package.mkdir()
    for name in ("__init__.py", "arrays.py", "indices.py"):
        (package / name).write_bytes((CHECKOUT / "engine" / "common" / name).read_bytes())
    (tmp_path / "mix_ups.py").write_text(MIX_UPS.replace("from indices", "from common.indices"))
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "mix_ups.py"], cwd=tmp_path, capture_output=True, text=True
    )
    faulty = {int(line) for line in re.findall(r"mix_ups.py:(\d+): error", done.stdout)}
    assert faulty == {
        number for number, text in enumerate(MIX_UPS.split("\n"), 1) if text.endswith("# wrong")
    }
