"""What the first release offered is still there. A later one may add to it, and may take nothing away.

released/ holds that release's own description of itself, and files that it read or wrote.
"""

import http.client
import json
import shutil
from urllib.parse import urlsplit

import pytest

from precut.engine import Job, correct
from support import surface
from support.process import viewing
from support.programs import WARM_SHOP, WARM_SHOP_OPTIONS, refusal
from support.surface import JOB_FILE, PART, RELEASED

STAMPED = RELEASED / "stamped.nc"
TOOLS = [
    "1=bull:10,corner_radius=1,stickout=40,flute_length=20,shank=10,flutes=2,material=hss",
    "2=flat:6,depth=5,width=2,rpm=3000,force=100,stiffness=4000,wall=left,compensation=5.9",
    "3=ball:6",
    "4=v:6,angle=60",
    "5=drill:6",
    "6=turn,cuts=inside",
]
JOB_KEYS = {
    "machine": "grbl",
    "rules": ["shop"],
    "units": "inch",
    "integers": "increments",
    "temp": "86F",
    "machine_temp": 22,
    "material": "6061",
    "alpha": 12e-6,
    "work_offset": "x=-300,y=-200,z=-100",
    "tools": TOOLS,
    "corner_tolerance": "10um",
    "accel_time": 48,
    "accel_profile": "s-curve",
    "deflection": "offset",
    "deflection_limit": 0.01,
    "bar": "diameter=20,bore=8,chuck=-100,tailstock=0",
    "kerf": "0.06in",
    "backlash": "x=0.02,y=0.03,z=0.01",
    "stock": "0,0,-10,60,40,0",
}


@pytest.mark.parametrize("part", surface.PARTS)
def test_nothing_released_is_gone(part):
    released, offered = surface.recorded(part), set(surface.PARTS[part]())
    assert released
    assert [line for line in released if line not in offered] == []


@pytest.mark.parametrize(
    ("key", "field"),
    [*((key, key) for key in JOB_KEYS), ("tool", "tools"), ("corner-tolerance", "corner_tolerance")],
)
def test_a_job_file_takes_each_released_key(write, key, field):
    job = Job.from_file(write("job.toml", f"format = 1\n{key} = {json.dumps(JOB_KEYS[field])}\n"))
    assert job == Job(**{field: JOB_KEYS[field]}) != Job()


def test_the_stored_job_gives_the_stored_program():
    """X500 grows by 0.056 in the two ranges, and Y100 and Z5 by 10 x 80e-6 of themselves."""
    result = correct(PART, Job.from_file(JOB_FILE))
    assert result.output == STAMPED.read_bytes()
    assert (5, "warning", "Dry at 30 C.") in [(f.line, f.severity, f.message) for f in result.findings]


def test_the_stored_rule_file_passes_its_check(cli):
    done = cli("rules", "check", RELEASED / "shop_mill.pl", "--json")
    assert (done.exit_code, json.loads(done.stdout)["examples_passed"]) == (0, 1)


def test_the_stored_stamp_is_recognised():
    refused = refusal(STAMPED, Job(machine="fanuc-mill", **WARM_SHOP))
    assert refused.line == 3
    assert "already corrected" in refused.findings[0].message


def test_the_stamp_keeps_its_form_and_its_place():
    lines = correct(PART, Job(machine="fanuc-mill", **WARM_SHOP)).output.splitlines()
    assert lines[:3] == [b"%", b"O1001 (PLATE)", b"(PRECUT 1: TEMP 30C, MATERIAL 6061, FANUC-MILL)"]


def test_the_viewer_keeps_its_routes(tmp_path):
    edits = ["replace", "insert", "delete", "undo", "redo"]
    requests = [
        ("GET", "/", None),
        ("POST", "/page", {}),
        ("POST", "/explain", {"line": 7}),
        *(
            ("POST", "/edit", {"revision": revision, "action": action, "line": 8, "text": "Y90."})
            for revision, action in enumerate(edits)
        ),
        ("POST", "/save", {"revision": len(edits), "corrected": False}),
        ("POST", "/save", {"revision": len(edits), "corrected": True}),
    ]
    with viewing(shutil.copy(PART, tmp_path), *WARM_SHOP_OPTIONS) as url:
        address = urlsplit(url)
        for method, route, body in requests:
            connection = http.client.HTTPConnection(address.netloc, timeout=60)
            sent = None if body is None else json.dumps(body)
            connection.request(
                method, f"{route}?{address.query}", sent, {"Origin": f"http://{address.netloc}"}
            )
            response = connection.getresponse()
            assert response.status == 200, (route, body, response.read())
            connection.close()
    assert {"part-edited.nc", "part-corrected.nc"} <= {path.name for path in tmp_path.iterdir()}
