"""Reading models of every kind, and placing them."""

import io
import json
import math
import re
import sys
import zipfile

import numpy as np
import pytest
import trimesh

from precut.engine.common.findings import Refused
from precut.engine.simulation.stock.grid import Box, Grid
from precut.engine.simulation.stock.target import Placement, check_placement, design_of, load_target

STOCK = Box((0, 0, -10), (40, 30, 0))
BLOCK = trimesh.creation.box(bounds=[STOCK.low, STOCK.high])
TEXT_STL = BLOCK.export(file_type="stl_ascii")
BINARY_STL = BLOCK.export(file_type="stl")


def corners(target):
    return [*target.bounds.low, *target.bounds.high]


def refused(path):
    with pytest.raises(Refused) as caught:
        load_target(path, Placement())
    finding = caught.value.findings[0]
    assert finding.file == str(path)
    assert finding.remedy
    return finding


def three_mf(unit="millimeter", prologue="", extra=""):
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in BLOCK.vertices)
    faces = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in BLOCK.faces)
    model = (
        f'{prologue}<model unit="{unit}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">'
        f'<resources><object id="1"><mesh><vertices>{vertices}</vertices>'
        f"<triangles>{faces}</triangles></mesh>"
        f'</object></resources><build><item objectid="1"/>{extra}</build></model>'
    )
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("3D/3dmodel.model", model)
    return packed.getvalue()


def step_ball(extra=""):
    """Of radius 2, about (20, 15, -2)."""
    return f"""ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT('ball','ball','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3);
#5=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#6=PRODUCT_DEFINITION('','',#4,#5);
#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));
#9=(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.));
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#8,#9)) REPRESENTATION_CONTEXT('',''));
#11=CARTESIAN_POINT('',(20.,15.,-2.));
#12=DIRECTION('',(0.,0.,1.));
#13=DIRECTION('',(1.,0.,0.));
#14=AXIS2_PLACEMENT_3D('',#11,#12,#13);
#15=SPHERICAL_SURFACE('',#14,2.);
#16=CARTESIAN_POINT('',(20.,15.,-4.));
#17=VERTEX_POINT('',#16);
#18=VERTEX_LOOP('',#17);
#19=FACE_BOUND('',#18,.T.);
#20=ADVANCED_FACE('',(#19),#15,.T.);
#21=CLOSED_SHELL('',(#20));
#22=MANIFOLD_SOLID_BREP('',#21);
#23=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#22),#10);
#24=SHAPE_DEFINITION_REPRESENTATION(#7,#23);
{extra}ENDSEC;
END-ISO-10303-21;
"""


def surface(points, degrees, knots_u, knots_v, weights=None):
    points = np.asarray(points, dtype=float)
    control = {"points": points.reshape(-1, 3).tolist()}
    if weights is not None:
        control["weights"] = np.ravel(weights).tolist()
    return {
        "degree_u": degrees[0],
        "degree_v": degrees[1],
        "size_u": points.shape[0],
        "size_v": points.shape[1],
        "knotvector_u": knots_u,
        "knotvector_v": knots_v,
        "control_points": control,
    }


def nurbs(*surfaces, kind="surface"):
    return json.dumps({"shape": {"type": kind, "count": len(surfaces), "data": surfaces}})


def sheet(x0, x1, z):
    return surface([[(x, y, z) for y in (0, 30)] for x in (x0, x1)], (1, 1), [0, 0, 1, 1], [0, 0, 1, 1])


def dome(x=20, y=15):
    """Half a ball of radius 10 that touches Z0: rational, with a pole, a seam and a vertical rim."""
    ring = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
    points = [[(x + r * c, y + r * s, z) for r, z in ((0, 0), (10, 0), (10, -10))] for c, s in ring]
    weights = np.outer(([1, 0.5**0.5] * 5)[:9], [1, 0.5**0.5, 1])
    return surface(points, (2, 2), [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], [0, 0, 0, 1, 1, 1], weights)


def centres(grid):
    return np.meshgrid(grid.centres(0), grid.centres(1))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("binary.stl", BINARY_STL),
        ("says solid.STL", b"solid" + BINARY_STL[5:]),
        ("padded.stl", BINARY_STL + b"\0\0"),
        ("text.stl", TEXT_STL),
        ("wide.stl", TEXT_STL.upper().replace("\n", "\r\n").encode("utf-16")),
        ("named.stl", TEXT_STL.replace("solid", "solid vertex Träger", 1).encode("latin-1")),
        ("block.obj", "mtllib other.mtl\n" + BLOCK.export(file_type="obj")),
        ("block.3mf", three_mf()),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_a_block_in_each_mesh_format(write, name, content):
    target = load_target(write(name, content), Placement())
    assert target.bounds == STOCK
    assert (design_of(target, Grid(STOCK, 1)).heights == 0).all()


def test_3mf_has_units_and_copies(write):
    copy = '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 50 0 0"/>'
    target = load_target(write("a.3mf", three_mf("inch", extra=copy)), Placement())
    assert corners(target) == pytest.approx(np.array([0, 0, -10, 90, 30, 0]) * 25.4)


def test_3mf_reads_no_other_file(write):
    other = write("other.xml", '<item objectid="1" transform="1 0 0 0 1 0 0 0 1 50 0 0"/>')
    prologue = f'<!DOCTYPE model [<!ENTITY more SYSTEM "{other.as_uri()}">]>'
    assert (
        load_target(write("a.3mf", three_mf(prologue=prologue, extra="&more;")), Placement()).bounds == STOCK
    )


@pytest.mark.parametrize("start", range(8))
def test_obj_keeps_the_notch_of_a_concave_face(write, start):
    outline = [(0, 0), (30, 0), (30, 20), (20, 20), (20, 10), (10, 10), (10, 20), (0, 20)]
    text = (
        "".join(f"v {x} {y} -1\n" for x, y in outline[start:] + outline[:start]) + "f 1 2 3 4 \\\n5 6 7 8\n"
    )
    heights = design_of(load_target(write("u.obj", text), Placement()), Grid(STOCK, 1)).heights
    assert np.isfinite(heights).sum() == 30 * 20 - 10 * 10


def test_obj_counts_relative_indices_from_their_own_line(write):
    text = "".join(f"v {x} 0 0\nv {x + 1} 0 0\nv {x} 1 0\nf -3//1 -2//1 -1//1\n" for x in (0, 5))
    assert corners(load_target(write("a.obj", text), Placement())) == [0, 0, 0, 6, 1, 0]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.dxf", "0\nSECTION", "not a kind of model"),
        ("a.stl", "", "empty"),
        ("a.stl", "G0 X0\n", "No faces"),
        ("a.stl", bytes(84), "No faces"),
        ("a.stl", BINARY_STL[:-70], "should have 684 bytes"),
        ("a.stl", TEXT_STL + TEXT_STL[: len(TEXT_STL) // 2].rpartition("\n")[0], "cut short"),
        ("a.stl", TEXT_STL.replace(".", ","), "decimal points"),
        ("a.stl", TEXT_STL.replace("40.0", "nan"), "not a number"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 3\n", "does not have"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nf 1 2\n", "vertex numbers"),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n", "no area"),
        ("a.3mf", three_mf()[:-40], "damaged"),
        ("a.3mf", three_mf("cubit"), "damaged"),
        ("a.json", '{"shape": ', "not JSON"),
        ("a.json", "[]", "no shape"),
        ("a.json", nurbs(), "No faces"),
        ("a.json", nurbs(kind="curve"), "'curve'"),
        ("a.json", nurbs(dome(), {}), "Surface 2 has no size_u"),
        ("a.json", nurbs(dome() | {"size_u": 8}), "8 × 3 control points"),
        ("a.json", nurbs(dome() | {"degree_v": 3}), "degree 3"),
        ("a.json", nurbs(dome() | {"degree_v": None}), "wrong kind"),
        ("a.json", nurbs(dome() | {"knotvector_v": [1, 1, 1, 0, 0, 0]}), "rise"),
        ("a.json", nurbs(dome() | {"trims": {"count": 1, "data": [{}]}}), "trimmed"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_bad_files_are_refused(write, name, content, words):
    assert words in refused(write(name, content)).message


@pytest.mark.parametrize(
    ("name", "content", "module", "extra"),
    [("a.3mf", three_mf(), "lxml", "verify"), ("a.step", step_ball(), "cascadio", "step")],
    ids=["3mf", "step"],
)
def test_a_missing_library_names_its_extra(write, monkeypatch, name, content, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(Refused, match=rf"precut\[{extra}\]"):
        load_target(write(name, content), Placement())


class TestStep:
    def test_is_in_millimetres_with_z_up_and_finely_meshed(self, write):
        target = load_target(write("ball.step", step_ball()), Placement())
        assert corners(target) == pytest.approx([18, 13, -4, 22, 17, 0], abs=0.01)
        x, y = centres(grid := Grid(STOCK, 0.1))
        radii = np.sqrt((x - 20) ** 2 + (y - 15) ** 2 + (design_of(target, grid).heights + 2) ** 2)
        assert np.nanmax(abs(radii - 2)) < 0.01

    def test_damage_is_refused_without_a_word_printed(self, write, capfd):
        assert (
            "damaged" in refused(write("a.stp", step_ball().replace("#21=CLOSED_SHELL(", "#21=(("))).message
        )
        assert "cut short" in refused(write("a.stp", step_ball()[:900])).message
        assert capfd.readouterr() == ("", "")

    def test_other_files_are_not_opened(self, write):
        text = step_ball(extra="#30=DOCUMENT_FILE('other.step','',$,#31,'',$);\n#31=DOCUMENT_TYPE('');\n")
        assert "other files" in refused(write("a.step", text)).message


class TestNurbs:
    @pytest.mark.parametrize(("x0", "y0"), [(20, 15), (20.05, 15.05), (19.987, 15.031)])
    def test_a_rational_dome_to_a_micron(self, write, x0, y0):
        x, y = centres(grid := Grid(STOCK, 0.1))
        heights = design_of(load_target(write("a.json", nurbs(dome(x0, y0))), Placement()), grid).heights
        squares = 100 - (x - x0) ** 2 - (y - y0) ** 2
        assert heights[squares > 1e-6] == pytest.approx(np.sqrt(squares[squares > 1e-6]) - 10, abs=1e-3)
        assert np.isnan(heights[squares < -1e-6]).all()

    def test_the_highest_patch_counts(self, write):
        x, y = centres(grid := Grid(STOCK, 0.5))
        target = load_target(write("a.json", nurbs(dome(), sheet(0, 40, -4))), Placement())
        expected = np.sqrt(np.maximum(100 - (x - 20) ** 2 - (y - 15) ** 2, 36)) - 10
        assert design_of(target, grid).heights == pytest.approx(expected, abs=1e-6)

    def test_a_saddle_from_geomdl_placed(self, tmp_path):
        from geomdl import BSpline, exchange, operations

        saddle = BSpline.Surface()
        saddle.degree_u, saddle.degree_v = 2, 1
        saddle.set_ctrlpts(
            [[x, y, z * y] for x, z in ((-1, 0.1), (0, -0.1), (1, 0.1)) for y in (-2, 2)], 3, 2
        )
        saddle.knotvector_u, saddle.knotvector_v = [0, 0, 0, 1, 1, 1], [0, 0, 1, 1]
        operations.insert_knot(saddle, [0.3, 0.6], [1, 1])
        exchange.export_json(saddle, str(tmp_path / "a.json"))
        target = load_target(tmp_path / "a.json", Placement(10, 90, (20, 15, -5)))
        x, y = centres(grid := Grid(Box((0, 5, -10), (40, 25, 0)), 0.5))
        expected = ((y - 15) / 10) ** 2 * (20 - x) / 10 - 5
        assert design_of(target, grid).heights == pytest.approx(expected, abs=1e-6)


class TestPlacement:
    @pytest.fixture
    def block(self, write):
        def load(low, high, placement=None):
            data = trimesh.creation.box(bounds=[low, high]).export(file_type="stl")
            return load_target(write("a.stl", data), placement or Placement())

        return load

    def test_scales_then_turns_then_moves(self, block):
        assert corners(block((0, 0, 0), (4, 3, 1), Placement(2, 90, (10, 20, 30)))) == [4, 20, 30, 10, 28, 32]

    @pytest.mark.parametrize("fields", [{"scale": 0}, {"scale": math.nan}, {"offset": (0, math.inf, 0)}])
    def test_needs_usable_numbers(self, fields):
        with pytest.raises(Refused):
            Placement(**fields)

    @pytest.mark.parametrize(
        ("low", "high"),
        [
            ((0, 0, -10), (40, 30, 0)),
            ((2, 2, -9), (38, 28, -1)),
            ((1, 1, -4), (5, 4, 0)),
            ((30, 20, -10), (31.5, 21, 0)),
            ((-500, -400, -20), (500, 400, 0)),
        ],
    )
    def test_a_smaller_or_a_larger_part_is_fine(self, block, low, high):
        check_placement(block(low, high), STOCK)

    @pytest.mark.parametrize(
        ("scale", "shift", "options"),
        [
            (1 / 25.4, (0, 0, 0), "--target-scale 25.4"),
            (0.001, (0, 0, 0), "--target-scale 1000"),
            (0.1, (0, 0, 0), "--target-scale 10"),
            (1000, (0, 0, 0), "--target-scale 0.001"),
            (1, (0, 0, 10), "--target-offset 0,0,-10"),
            (1, (-20, -15, 0), "--target-offset 20,15,0"),
            (1 / 25.4, (100, 0, 10), "--target-scale 25.4 --target-offset -100,0,-10"),
        ],
    )
    def test_the_remedy_fits_the_model(self, block, scale, shift, options):
        low, high = (np.array([STOCK.low, STOCK.high]) + shift) * scale
        with pytest.raises(Refused, match=re.escape(f"Give {options},")):
            check_placement(block(low, high), STOCK)

    def test_the_remedy_replaces_the_options_given(self, block):
        with pytest.raises(Refused, match="--target-scale 1 --target-offset 0,0,0,"):
            check_placement(block(STOCK.low, STOCK.high, Placement(25.4, 0, (90, 0, 0))), STOCK)

    def test_a_model_that_covers_no_cell_cannot_pass(self, block):
        with pytest.raises(Refused, match="covers no cell"):
            design_of(block((0, 0, -1), (0.3, 0.3, 0)), Grid(STOCK, 1))
