"""Real programs: rs274's moves for the output are its moves for the input, times the factor."""

import pytest

from precut.engine import Job, correct
from support.agreement import disagreements
from support.corpus import each_entry
from support.programs import WARM_SHOP, WARM_SHOP_FACTOR

# Macros, polar coordinates and lathe cycles.
NOT_PLAIN = ("macro/", "__threading.ngc", "__polar.ngc", "__lathe_g70_71_demo.ngc")


def is_plain(entry):
    return entry.rs274_reads and not any(part in entry.name for part in NOT_PLAIN)


def machine_for(entry):
    # The thread milling program is labelled GRBL, which has no cutter compensation.
    return "linuxcnc" if entry.machine == "other" or "helical-thread" in entry.name else entry.machine


# A real factor moves a small part by less than the tolerance, so a large one is tried too.
@pytest.mark.parametrize(
    ("conditions", "factor"),
    [(WARM_SHOP, WARM_SHOP_FACTOR), ({"temp": 30, "alpha": 3.7e-4}, 1.0037)],
    ids=["6061", "large factor"],
)
@each_entry(is_plain)
def test_a_plain_program_agrees_with_rs274(rs274, entry, conditions, factor):
    # rs274 starts in millimetres and reads whole units.
    job = Job(machine=machine_for(entry), units="mm", integers="whole", **conditions)
    before = rs274(entry.path, compensation=False)
    after = rs274(correct(entry.path, job).output, compensation=False)
    assert disagreements(before, after, factor)[:10] == []
