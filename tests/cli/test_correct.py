"""`precut correct`: what goes where."""

import json

from support.programs import WARM_SHOP_OPTIONS, program

SOURCE = program("G1 X500.")
CORRECTED = program("G1 X500.06")


def test_only_the_program_goes_to_standard_output(cli, write):
    done = cli("correct", write("part.nc", SOURCE), *WARM_SHOP_OPTIONS, "--no-stamp")
    assert (done.exit_code, done.stdout_bytes) == (0, CORRECTED)
    assert "6061" in done.stderr
    assert "0.06" in done.stderr


def test_at_20_degrees_the_output_is_the_input(cli, write):
    source = b"%\r\nO12 (\xd8 8)\r\ng21 g90\r\nG1X+500.000 y-.5  F100.\r\nM30\r\n%"
    options = ("--machine", "fanuc-mill", "--temp", "20", "--material", "6061", "--no-stamp")
    done = cli("correct", write("part.nc", source), *options)
    assert (done.exit_code, done.stdout_bytes) == (0, source)


def test_an_output_file_is_all_that_is_written(cli, write, tmp_path):
    path = write("part.nc", SOURCE)
    done = cli("correct", path, *WARM_SHOP_OPTIONS, "--no-stamp", "-o", tmp_path / "warm.nc")
    assert done.exit_code == 0
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {
        "part.nc": SOURCE,
        "warm.nc": CORRECTED,
    }


def test_the_input_is_never_overwritten(cli, write, tmp_path):
    path = write("part.nc", SOURCE)
    (tmp_path / "link.nc").symlink_to(path)
    for output in (path, tmp_path / "link.nc"):
        assert cli("correct", path, *WARM_SHOP_OPTIONS, "-o", output).exit_code == 2
        assert path.read_bytes() == SOURCE


def test_a_temperature_may_be_in_fahrenheit(cli, write):
    options = ("--machine", "fanuc-mill", "--temp", "86F", "--material", "6061", "--no-stamp")
    assert cli("correct", write("part.nc", SOURCE), *options).stdout_bytes == CORRECTED


def test_the_diff_and_the_report_show_the_change(cli, write, tmp_path):
    report = tmp_path / "report.json"
    options = ("-o", tmp_path / "warm.nc", "--diff", "--report", report)
    done = cli("correct", write("part.nc", SOURCE), *WARM_SHOP_OPTIONS, *options)
    assert "X500.06" in done.stdout + done.stderr
    assert "X500.06" in str(json.loads(report.read_text(encoding="utf-8")))


def test_one_refusal_does_not_stop_the_other_programs(cli, write, tmp_path):
    paths = [write("a.nc", SOURCE), write("b.nc", program("G1 X1.2.3")), write("c.nc", SOURCE)]
    folder = tmp_path / "warm"
    done = cli("correct", *paths, *WARM_SHOP_OPTIONS, "--no-stamp", "-o", folder)
    assert done.exit_code == 2
    assert "b.nc:2" in done.stderr
    assert {file.name: file.read_bytes() for file in folder.iterdir()} == {
        "a.nc": CORRECTED,
        "c.nc": CORRECTED,
    }
