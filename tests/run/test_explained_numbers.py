"""The numbers that an explanation gives for a line are the ones written, for every correction.

The explanation's text is parsed, and compared with the moves that rs274 makes of the output.
"""

import cmath
import math
import re
from collections import Counter
from dataclasses import dataclass

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from precut.engine import Job, correct, explain
from precut.engine.iso.reading.source import Source
from precut.engine.run.explanation import explain_line
from precut.engine.run.pipeline import Request, finished
from support.programs import values

N = r"[-+]?[\d.]+(?:e-?\d+)?"
SUM = re.compile(rf"([A-Z])({N})?: (.+) = ({N})(?:, written (?:as \d+ moves that ([a-z ]+) )?[A-Z]({N}).*)?")
TOOL = ["1=flat:10,force=100,stiffness=5000,wall=right"]
RULES = {
    "ranges": "expansion(x, -500, 10, 1.0e-4).\nexpansion(x, 10, 500, 3.0e-4).\n",
    "shop": """
        correction(lean, "Y leans."). watches(lean) :- move(_).
        proposes(lean, shift(x, Mm)) :- position(y, Y), Mm is Y / 1000.
        correction(gentle, "It is old."). watches(gentle) :- move(line).
        proposes(gentle, cap_feed(333.33)).
    """,
    "uneven": "take_up(x, forwards, backwards, -0.05).\ntake_up(x, backwards, forwards, 0.02).\n",
    "narrow": "kerf_offset(0.3) :- mode(plane, xy).\n",
}
WARM, CORNERS = {"temp": 30, "material": "6061"}, {"corner_tolerance": 0.005, "accel_time": 48}
PLAY = {"backlash": "x=0.05,y=0.08,z=0.03"}
# A job, the shop's rules, and the claims that must have been compared at least once.
JOBS = {
    "temperature": (WARM, None, {"sum"}),
    "ranges": (WARM, "ranges", {"sum"}),
    "kerf": ({"kerf": 1}, None, {"sum", "offset"}),
    "kerf by rule": ({"kerf": 1}, "narrow", {"sum", "offset"}),
    "corners": (CORNERS, None, {"feeds", "limit"}),
    "deflection_feed": ({"deflection_limit": 0.01, "tools": TOOL}, None, {"feeds", "share"}),
    "deflection_offset": ({"deflection": "offset", "tools": TOOL}, None, {"sum", "offset"}),
    "shop_rules": ({}, "shop", {"sum", "feeds", "cap"}),
    "backlash and drilling": (PLAY, None, {"sum", "take-up"}),
    "backlash by rule": (PLAY, "uneven", {"sum", "take-up"}),
    "all": ({"kerf": 1, **WARM, **CORNERS, **PLAY}, "shop", {"sum", "feeds"}),
}
FEW = settings(max_examples=settings().max_examples // 6)


@dataclass(frozen=True)
class Part:
    source: bytes
    mm_per_unit: float


@st.composite
def milled_parts(draw):
    """A convex outline, one side of which may be an arc, and a drilled hole."""
    inch, incremental, has_arc = draw(st.tuples(st.booleans(), st.booleans(), st.booleans()))
    unit, places = (25.4, 4) if inch else (1, 3)
    count, radius = draw(st.integers(3, 5)), draw(st.integers(20, 90))
    centre = complex(draw(st.integers(-60, 60)), draw(st.integers(-60, 60)))
    turn = draw(st.integers(0, 359))

    def point(degrees):
        at = (centre + cmath.rect(radius, math.radians(turn + degrees))) / unit
        return complex(round(at.real, places), round(at.imag, places))

    corners = [point(360 / count * index + draw(st.integers(0, 20))) for index in range(count)]
    blocks = [
        f"G{20 if inch else 21} G17 G90",
        "T1 M6",
        "S8000 M3",
        f"G0 X{corners[0].real} Y{corners[0].imag} Z{round(5 / unit, 2)}",
    ]
    blocks += [
        f"G1 Z{round(-2 / unit, 2)} F{round(draw(st.integers(600, 3000)) / unit)}",
        "G91" if incremental else "G90",
    ]
    for index, (start, end) in enumerate(zip(corners, [*corners[1:], corners[0]], strict=True)):
        to, middle = end - start if incremental else end, centre / unit - start
        arc = f" I{middle.real:.{places}f} J{middle.imag:.{places}f}" if has_arc and index == 1 else ""
        blocks.append(f"G{3 if arc else 1} X{to.real:.{places}f} Y{to.imag:.{places}f}{arc}")
    x, y, bottom, plane = (round(mm / unit, 2) for mm in (centre.real, centre.imag, -4, 1))
    hole = f"G98 G81 X{x} Y{y} Z{bottom} R{plane}"
    blocks += [f"G90 G0 Z{round(5 / unit, 2)}", hole, "G80", "M30", ""]
    return Part("\n".join(blocks).encode(), unit)


class Comparison:
    """Compares the explanations of one program with its output, and counts the claims by kind."""

    def __init__(self, rs274, part, job, claims):
        self.claims, self.unit = claims, part.mm_per_unit
        self.increment_mm = 0.00254 if self.unit > 1 else 0.001
        outcome = finished(Source.of(part.source), job, Request("correct", explains=True))
        explanations = [explain_line(outcome, line) for line in range(part.source.count(b"\n"))]
        output = correct(part.source, job, stamp=False).output
        assert [block for told in explanations for block in told.after] == output.decode().splitlines()
        assert explain(part.source, 7, job) == explanations[6]
        before, after, first = rs274(part.source), rs274(output), 1
        for told in explanations:
            self.old = [move for move in before if move.line == told.line]
            self.new = [move for move in after if first <= move.line < first + len(told.after)]
            first += len(told.after)
            self.told, self.text = told, str(told)
            assert "not always give the same answer" not in self.text
            self.check_sums()
            self.check_feeds()
            if len(outcome.corrections) == 1 or (told.shares and told.shares[0].correction == "backlash"):
                self.check_take_ups()
                self.check_offsets()

    def numbers(self, pattern):
        return [float(number) for number in re.findall(pattern.replace("#", f"({N})"), self.text)]

    def check_sums(self):
        """Each sum starts where the last one ended, is right, and ends in what the output has."""
        reached, written = {}, set()
        for found in filter(
            None, (SUM.fullmatch(line) for share in self.told.shares for line in share.working)
        ):
            letter, source, terms, result, how, final = found.groups()
            word = letter, source  # a hole's depth and the level that it returns to are both Z
            parts = [term.split(" × ") for term in terms.replace(" - ", " + -").split(" + ")]
            was = sum(float(part[0]) for part in parts) if "×" in terms else float(parts[0][0])
            assert was == pytest.approx(reached.get(word, float(source) if source else was), abs=3e-6)
            assert sum(math.prod(map(float, part)) for part in parts) == pytest.approx(
                float(result), abs=5e-6
            )
            reached[word] = float(result)
            if final is not None:
                written.add(word)
                assert float(final) == pytest.approx(float(result), abs=2.01 * self.increment_mm / self.unit)
                self.check_written(letter, how, float(final))
        for word, result in reached.items():
            if word not in written:
                assert result in values(word[0], " ".join(self.told.after))
        self.claims["sum"] += len(reached)

    def check_written(self, letter, how, final):
        if how is None:
            assert final in values(letter, " ".join(self.told.after))
        elif "feed" in how:
            feeds = [move for move in self.new if move.kind != "rapid"]
            level = min(move.end[2] for move in feeds) if how == "feed to" else feeds[0].start[2]
            assert level / self.unit == pytest.approx(final, abs=1e-4)
        else:
            axis = "XYZ".index(letter)
            start = self.new[0].start[axis] if how == "add up to" else 0
            assert (self.new[-1].end[axis] - start) / self.unit == pytest.approx(final, abs=1e-4)

    def check_feeds(self):
        cuts = [move for move in self.new if move.kind != "rapid"]
        stretches = []
        for move in cuts:
            if stretches and stretches[-1][1] == move.feed_mm_min:
                stretches[-1][0] += move.length
            else:
                stretches.append([move.length, move.feed_mm_min])
        slowest, step = min((feed for _, feed in stretches), default=0), 0.254 if self.unit > 1 else 0.1
        programmed = max((move.feed_mm_min for move in self.old if move.kind != "rapid"), default=0)
        said = re.findall(rf"({N}) mm at ({N})", "".join(re.findall("So the block runs .*", self.text)))
        assert bool(said) == (slowest < programmed)
        if said:
            assert [float(feed) * self.unit for _, feed in said] == pytest.approx(
                [feed for _, feed in stretches]
            )
            assert [float(mm) for mm, _ in said] == pytest.approx([mm for mm, _ in stretches], abs=0.004)
            self.claims["feeds"] += 1
        # What the rules allow, rounded down, is the slowest feed that is written.
        allowed = {
            "limit": self.numbers("allows # mm/min"),
            "cap": self.numbers(r"proposes cap_feed\(#\):"),
            "share": [share * programmed for share in self.numbers("feed is multiplied by #")],
        }
        if cuts and any(allowed.values()):
            lowest = min(programmed, *(feed for feeds in allowed.values() for feed in feeds))
            assert lowest - step - 0.001 <= slowest <= lowest + 0.001
            self.claims.update(kind for kind, feeds in allowed.items() if feeds)

    def check_take_ups(self):
        for letter, mm in re.findall(
            rf"([XYZ]) turns from \w+ to \w+, so its motor first moves ({N})", self.text
        ):
            if "itself takes up the play" not in self.text:
                axis = "XYZ".index(letter)
                steps = [move.end[axis] - move.start[axis] for move in self.new]
                assert any(abs(step - float(mm)) <= 1.01 * self.increment_mm for step in steps)
                self.claims["take-up"] += 1

    def check_offsets(self):
        """A straight side ends that far from where it was programmed."""
        for mm in self.numbers("runs # mm from the contour") + self.numbers("pass is moved # mm"):
            [old] = self.old
            if old.kind == "feed":
                way = complex(*old.end[:2]) - complex(*old.start[:2])
                side = max(self.new, key=lambda move: move.length)
                aside = ((complex(*side.end[:2]) - complex(*old.start[:2])) / way).imag * abs(way)
                assert abs(aside) == pytest.approx(mm, abs=1.01 * self.increment_mm)
                self.claims["offset"] += 1


@pytest.mark.parametrize(("options", "rules", "expected"), JOBS.values(), ids=JOBS)
def test_a_milled_part_is_explained_by_the_numbers_that_are_written(rs274, write, options, rules, expected):
    job = Job(machine="linuxcnc", rules=[write("shop.pl", RULES[rules])] if rules else [], **options)
    claims = Counter()

    @FEW
    @given(milled_parts())
    def compare(part):
        Comparison(rs274, part, job, claims)

    compare()
    assert expected <= set(+claims)


@FEW
@given(st.integers(16, 30), st.integers(60, 120), st.integers(80, 300))
def test_a_turned_bar_is_explained_by_the_numbers_that_are_written(rs274, diameter, length, force):
    source = (
        f"G21 G18 G8 G90\nT1 M6\nS900 M3\nG0 X{diameter / 2} Z0\nG1 Z-{length} F100\nG0 X20\nM30\n".encode()
    )
    job = Job(
        machine="linuxcnc-lathe",
        material="1020",
        tools=[f"1=turn,force={force}"],
        bar=f"diameter={diameter},chuck=-{length + 10}",
    )
    [microns] = re.findall(rf"diameter is corrected by ({N}) µm", str(explain(source, 5, job)))
    first_cut = next(move for move in rs274(correct(source, job).output) if move.kind == "feed")
    assert 2000 * (diameter / 2 - first_cut.start[0]) == pytest.approx(float(microns), abs=1.06)
