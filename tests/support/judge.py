"""LinuxCNC's interpreter, rs274, as an independent judge of what a program does."""

import re
import subprocess
import tempfile
from pathlib import Path

from .moves import PLANE_AXES, Move
from .tools import rs274_call

MM_PER_UNIT = {"mm": 1.0, "inch": 25.4}
STRAIGHT_KINDS = {
    "STRAIGHT_TRAVERSE": "rapid",
    "STRAIGHT_FEED": "feed",
    "STRAIGHT_PROBE": "probe",
    "RIGID_TAP": "tap",
}

CALL = re.compile(r"^ *\d+ N(\d+|\.+) *(\w+)\((.*)\)$", re.MULTILINE)
COMMENT = re.compile(r"\([^)]*\)|;.*")
NUMBERABLE = re.compile(r"^\s*(/?)\s*(?:N\s*\d+|(?=[A-MP-Z@^]))", re.IGNORECASE)
MACHINE_MOVE = re.compile(r"G0*(28|30|53)(?![\d.])")
COMPENSATION = re.compile(r"G\s*4[12](\.1)?(?![\d.])|D\s*[\d.]+", re.IGNORECASE)


class Rejected(AssertionError):
    """rs274 would not run the program."""


def moves_of(program, *, tool_table=None, compensation=True):
    """The moves of a program given as text, bytes or a Path. Raises Rejected if rs274 refuses it.

    Under cutter compensation rs274 reads ahead, so that a move may carry a later line, and it adds arcs at
    corners. compensation=False gives the programmed path instead.
    """
    if isinstance(program, Path):
        program = program.read_bytes()
    if isinstance(program, str):
        program = program.encode()
    lines = [line.rstrip("\r") for line in program.decode("latin-1").split("\n")]
    if not compensation:
        lines = [COMPENSATION.sub("", line) for line in lines]

    # rs274 labels each move with its N word, so that is made the line number.
    numbered = [NUMBERABLE.sub(rf"\1N{number} ", line) for number, line in enumerate(lines, 1)]
    machine = _Machine(lines)
    for label, name, arguments in CALL.findall(_run(numbered, tool_table)):
        machine.obey(int(label) if label.isdigit() else 0, name, arguments)
    return machine.moves


def _run(lines, tool_table=None):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.ngc")
        # Many programs just stop, which rs274 takes for a fault.
        path.write_bytes("\n".join([*lines, "M2\n"]).encode("latin-1"))
        call = rs274_call(path, folder, tool_table)
        done = subprocess.run(
            **call, stdin=subprocess.DEVNULL, capture_output=True, encoding="latin-1", timeout=120
        )
    if done.returncode:
        raise Rejected(f"exit {done.returncode}: {done.stderr.replace('executing', '').strip()}")
    return done.stdout


def _numbers(arguments):
    return [float(argument) for argument in arguments.split(",")]


class _Machine:
    """Follows rs274's canonical calls, to give each move its start and its modes."""

    def __init__(self, lines):
        self.lines = lines
        self.moves = []
        self.position = (0.0, 0.0, 0.0)
        self.offsets = {}
        self.off_part = set()
        self.units = "mm"
        self.plane = "XY"
        self.feed = 0.0

    def obey(self, line, name, arguments):
        if name in STRAIGHT_KINDS:
            numbers = _numbers(arguments)
            self._move(STRAIGHT_KINDS[name], line, self._mm(numbers[:3]), numbers[3:])
        elif name == "ARC_FEED":
            self._arc(line, _numbers(arguments))
        elif name == "USE_LENGTH_UNITS":
            self.units = "inch" if "INCH" in arguments else "mm"
        elif name == "SELECT_PLANE":
            self.plane = arguments.removeprefix("CANON_PLANE_")
        elif name == "SET_FEED_RATE":
            self.feed = float(arguments)
        elif name in ("SET_G5X_OFFSET", "SET_G92_OFFSET"):
            self._shift_origin(name, self._mm(_numbers(arguments)[-6:-3]))

    def _mm(self, lengths):
        return tuple(length * MM_PER_UNIT[self.units] for length in lengths)

    def _shift_origin(self, name, offset):
        shift = [new - old for new, old in zip(offset, self.offsets.get(name, (0, 0, 0)), strict=True)]
        self.offsets[name] = offset
        self.position = tuple(at - by for at, by in zip(self.position, shift, strict=True))
        self.off_part |= {axis for axis in range(3) if shift[axis]}

    def _arc(self, line, numbers):
        first, second, normal = PLANE_AXES[self.plane]
        end, centre = list(self.position), list(self.position)
        end[first], end[second], centre[first], centre[second] = self._mm(numbers[:4])
        (end[normal],) = self._mm(numbers[5:6])
        self._move("arc", line, tuple(end), numbers[6:], centre=tuple(centre), turn=int(numbers[4]))

    def _move(self, kind, line, end, rotary_deg, **arc):
        block = "".join(COMMENT.sub("", self.lines[line - 1]).upper().split()) if line else ""
        named = {axis for axis, letter in enumerate("XYZ") if letter in block}
        if kind == "probe" or MACHINE_MOVE.search(block):
            self.off_part |= named or {0, 1, 2}
        else:
            self.off_part -= named
        move = Move(
            kind=kind,
            line=line,
            block=block,
            start=self.position,
            end=end,
            rotary_deg=tuple(rotary_deg),
            units=self.units,
            feed_mm_min=self.feed * MM_PER_UNIT[self.units],
            plane=self.plane,
            off_part=frozenset(self.off_part),
            **arc,
        )
        self.moves.append(move)
        if kind != "tap":  # a rigid tap comes back to where it began
            self.position = end
