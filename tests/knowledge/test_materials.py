"""Each material's figures, typed from their sources and found again in corrected programs."""

import json
import math
import re

import pytest

from precut.engine import Job, correct
from support.programs import corrected, program, values

# In millionths per degree. Callister, Fundamentals of Materials Science and Engineering, 3rd ed., table B.6.
GROWTH = {
    "1020": 11.7,
    "a36": 11.7,
    "1040": 11.3,
    "4140": 12.3,
    "4340": 12.3,
    "304": 17.2,
    "316": 16.0,
    "440a": 10.2,
    "grey_iron": 11.4,
    "ductile_iron": (10.6 + 11.2) / 2,
    "az31b": 26.0,
    "soda_lime_glass": 9.0,
    "6061": 23.6,
    "7075": 23.4,
    "2024": 22.9,
    "c11000": 17.0,
    "c36000": 20.5,
    "ti_6al_4v": 8.6,
    "inconel_625": 12.8,
    "invar": 1.6,
    "nylon_66": 144,
}
FAMILIES = {
    "steel": "1020",
    "mild_steel": "1020",
    "stainless": "304",
    "aluminium": "6061",
    "aluminum": "6061",
    "gray_iron": "grey_iron",
    "cast_iron": "grey_iron",
    "magnesium": "az31b",
    "copper": "c11000",
    "brass": "c36000",
    "titanium": "ti_6al_4v",
    "inconel": "inconel_625",
    "nylon": "nylon_66",
    "glass": "soda_lime_glass",
}
# kc1.1 in N/mm2 and mc. ISCAR's 2022 catalogue, by VDI 3323 group.
CUTTING = {
    "1020 a36": (1350, 0.21),  # steel under 0.25% carbon
    "1040": (1500, 0.22),  # steel from 0.25% carbon, annealed
    "4140 4340": (1775, 0.24),  # low-alloy steel, annealed
    "304 316": (2150, 0.20),  # austenitic stainless
    "grey_iron": (1150, 0.20),
    "ductile_iron": (1225, 0.25),
    "6061 7075 2024": (800, 0.25),  # hardenable wrought aluminium
    "c11000 c36000": (700, 0.27),
    "inconel_625": (3300, 0.24),
    "ti_6al_4v": (1245, 0.24),
}
# In GPa. Steel and stainless are from Callister's table B.2; the rest are the usual handbook figures.
MODULI = {
    "1020 a36 1040 4140 4340": 207,
    "304 316": 193,
    "6061 7075 2024": 70,  # one figure for alloys that span 69 to 72
    "c11000": 115,
    "c36000": 97,
    "ti_6al_4v": 114,
}


def by_material(table):
    return [(name, figures) for names, figures in table.items() for name in names.split()]


@pytest.mark.parametrize("material", [*GROWTH, *FAMILIES])
def test_growth(material):
    """Over 10 m and ten degrees, the table's last digit is worth ten increments."""
    job = Job(machine="fanuc-mill", temp=30, machine_temp=20, material=material)
    (x,) = values("X", corrected("G0 X10000.", job))
    assert x == pytest.approx(10000 + GROWTH[FAMILIES.get(material, material)] / 10, abs=0.0005)


def test_no_material_is_shipped_without_a_figure_here(cli):
    passages = json.loads(cli("rules", "show", "material_expansion", "--json").stdout)["passages"]
    names = re.findall(r"(?m)^material_expansion\('?(\w+)", "\n".join(part["text"] for part in passages))
    assert sorted(names) == sorted(GROWTH)


def wall_offset(tool, **options):
    job = Job(
        machine="fanuc-mill", tools=[f"{tool},wall=right"], deflection="offset", deflection_limit=1, **options
    )
    return values("X", corrected("T1 M6 / S1000 M3 / G0 X0. Y0. Z0. / G1 Y90.", job))[-1]


# Two chips, so that one constant cannot make up for the other.
@pytest.mark.parametrize("flutes", [1, 4])
@pytest.mark.parametrize(("material", "constants"), by_material(CUTTING))
def test_cutting_constants(material, constants, flutes):
    """Kienzle's force on one tooth, in a cut 2 mm deep and half as wide as the tool, at 0.1 mm a turn."""
    kc, mc = constants
    offset = wall_offset(f"1=flat:10,stiffness=1200,depth=2,width=5,flutes={flutes}", material=material)
    assert offset == pytest.approx(kc * 2 * (0.1 / flutes) ** (1 - mc) / 1200, abs=0.00051)


@pytest.mark.parametrize(("material", "gpa"), [("carbide", 580), ("hss", 200)])
def test_the_modulus_of_a_tool(material, gpa):
    """A cantilever of 0.8 of the tool's diameter."""
    bend = 200 * 80**3 / (3 * gpa * 1000 * math.pi * 8**4 / 64)
    offset = wall_offset(f"1=flat:10,force=200,stickout=80,material={material}")
    assert offset == pytest.approx(bend, abs=0.00051)


@pytest.mark.parametrize(("material", "gpa"), by_material(MODULI))
def test_the_modulus_of_a_bar(material, gpa):
    """The free end of a cantilever gives way, so it is turned smaller by twice its bend."""
    bar = {"tools": ["1=turn,force=100"], "bar": "diameter=20,chuck=-200", "deflection_limit": 1}
    job = Job(machine="fanuc-lathe", material=material, deflection="offset", **bar)
    source = program("T0101 / G0 X20. Z-199. / G1 Z0.", "G21 G18 G99 F0.2 S1000")
    bend = 100 * 200**3 / (3 * gpa * 1000 * math.pi * 20**4 / 64)
    x = values("X", correct(source, job, stamp=False).output.decode())[-1]
    assert x == pytest.approx(20 - 2 * bend, abs=0.001)
