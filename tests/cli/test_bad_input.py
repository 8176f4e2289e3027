"""Bad input: one clear message, exit 2, no traceback, no output."""

import pytest

from support.process import run_precut
from support.programs import WARM_SHOP_OPTIONS, program

GOOD = program("G1 X500.")
BROKEN = program("G1 X5. / G1 X1.2.3")


@pytest.mark.parametrize(
    ("source", "options", "named"),
    [
        pytest.param(None, "--temp 30 --material 6061", "part.nc", id="no such file"),
        pytest.param(GOOD, "--temp 30 --material cheddar", "cheddar", id="unknown material"),
        pytest.param(GOOD, "--temp 300 --material 6061", "300", id="temperature of an oven"),
        pytest.param(GOOD, "--temp nan --material 6061", "temp", id="temperature not a number"),
        pytest.param(GOOD, "--temp 30 --alpha 23.6", "23.6", id="coefficient in millionths"),
        pytest.param(GOOD, "--material 6061", "--temp", id="no temperature in a script"),
        pytest.param(GOOD, "--temp 30", "--material", id="no material in a script"),
        pytest.param(BROKEN, "--temp 30 --material 6061", "part.nc:3", id="broken line"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(cli, write, tmp_path, source, options, named):
    if source:
        write("part.nc", source)
    output = tmp_path / "warm.nc"
    done = cli("correct", tmp_path / "part.nc", "--machine", "fanuc-mill", *options.split(), "-o", output)
    assert (done.exit_code, done.stdout) == (2, "")
    assert named in done.stderr.replace(str(tmp_path), "")
    assert not output.exists()


def test_an_unknown_machine_gets_the_known_ones(cli, write):
    done = cli("correct", write("part.nc", GOOD), "--machine", "fanuc-mil", "--temp", "30", "--alpha", "1e-5")
    assert done.exit_code == 2
    assert "fanuc-mill" in done.stderr


def test_a_refusal_leaves_an_earlier_output_as_it_was(cli, write):
    output = write("warm.nc", "yesterday's")
    assert cli("correct", write("part.nc", BROKEN), *WARM_SHOP_OPTIONS, "-o", output).exit_code == 2
    assert output.read_text() == "yesterday's"


def test_the_process_gives_one_message_and_no_traceback(write):
    done = run_precut("correct", write("part.nc", BROKEN), *WARM_SHOP_OPTIONS)
    assert (done.returncode, done.stdout) == (2, b"")
    assert done.stderr.count(b"part.nc:3") == 1
    assert b"Traceback" not in done.stderr
