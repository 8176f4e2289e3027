"""Variables and expressions under a uniform factor."""

import pytest

from precut.engine import correct
from support.programs import faults_after_scaling, job_for, program, scaled


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        ("#7=450. (ROUGH) / G1 X[#1+2.] F#7", "#7=450. (ROUGH) / G1 X[[#1+2.]*1.000121] F#7"),
        ("#1=500. / G1 X#1", "#1=500. / G1 X[#1*1.000121]"),
    ],
)
def test_an_expression_is_scaled_as_a_whole(blocks, expected):
    assert scaled(blocks, 1.000121) == expected


@pytest.mark.parametrize(
    "blocks",
    [
        "#1=100. / #7=450. (ROUGH) / G1 X[#1+2.] F#7",
        "#1=100. / G1 X-#1 Y-[#1/2]",
        "#<width>=80. / G1 X#<width> Y[#<width>*SIN[30]]",
        "#1=0 / o1 while [#1 LT 3] / G1 X[#1*100.] Y50. / #1=[#1+1] / o1 endwhile",
        "o1 sub / G1 X#1 Y20. / o1 endsub / o1 call [100.] / o1 call [200.]",
    ],
)
def test_scaled_expressions_agree_with_rs274(rs274, blocks):
    assert faults_after_scaling(rs274, program(blocks), 1.001) == []


@pytest.mark.parametrize("blocks", ["G1 X[#5041+2.]", "#1=#5041 / G1 X[#1+2.]"])
def test_a_position_read_back_is_not_scaled_twice(blocks):
    result = correct(program(f"G1 X100. / {blocks}"), job_for(1.001), stamp=False)
    assert result.output == program(f"G1 X100.1 / {blocks}")
    assert [found.severity for found in result.findings] == ["warning"]


def test_a_call_to_a_program_elsewhere_is_reported():
    findings = correct(program("G1 X100. / M98 P2000"), job_for(1.001)).findings
    assert any(found.line == 3 and "2000" in found.message for found in findings)
