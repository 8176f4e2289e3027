"""Asks the rules what blocks mean: once for each shape, and once for each shape in each set of modes."""

from dataclasses import dataclass
from functools import cache, cached_property

from ...common.quantities import AXES
from ...knowledge.knowledge import Knowledge
from ...knowledge.prolog import Term
from ...knowledge.proof import sentence, show_term
from .roles import Role, Use, parse_role
from .shapes import Shape

MM_PER_INCH = 25.4
PLAIN_MOVES = ("rapid", "line", "clockwise", "counterclockwise")  # in the order of Kind

Modes = tuple[tuple[str, Term], ...]
Fault = tuple[str, str]  # a message and a remedy


@dataclass(frozen=True)
class Codes:
    """What a shape's codes do whatever the modes are."""

    facts: list[Term]
    groups: dict[Term, str]  # by code, as ("g", 1)
    plain_moves: tuple[float, ...]  # the G numbers that stand for a rapid, a line or an arc
    sets: Modes
    effects: list[Term]
    faults: list[Fault]


@dataclass(frozen=True)
class Situation:
    """A shape in a set of modes, the block's own codes included."""

    shape: Shape
    codes: Codes
    modes: dict[str, Term]
    facts: list[Term]
    move: str | None
    roles: dict[str, Role]
    effects: list[Term]
    faults: list[Fault]

    def effect(self, name: str) -> tuple[Term, ...] | None:
        return find_effect(self.effects, name)

    def forgets(self, axis: str) -> bool:
        return ("forgets", axis) in self.effects or ("forgets", "all") in self.effects


def mm_per_unit(situation: Situation) -> float:
    return MM_PER_INCH if situation.modes.get("units") == "inch" else 1.0


def is_diameter(situation: Situation, axis: int) -> bool:
    return axis == 0 and situation.modes.get("diameter") == "diameter"


def find_effect(effects: list[Term], name: str) -> tuple[Term, ...] | None:
    """The arguments of the first effect with this name."""
    terms = (effect if isinstance(effect, tuple) else (effect,) for effect in effects)
    return next((term[1:] for term in terms if term[0] == name), None)


class Dialect:
    def __init__(self, knowledge: Knowledge, machine: str) -> None:
        self.knowledge = knowledge
        self.machine = machine
        self.modes: list[Modes] = []  # a state is an index into this
        self._states: dict[Modes, int] = {}
        self._codes: dict[Shape, Codes] = {}
        self._situations: dict[tuple[int, Shape], Situation] = {}
        self.decimals = cache(self._decimals)
        self._classes: dict[int | str, Term] = {}
        self._teach = (
            f"If the machine has it, describe it in a rule file; if {machine} is wrong, give --machine."
        )

    @cached_property
    def power_on(self) -> int:
        return self._state(dict(reversed(self.knowledge.ask("power_on", None, None))))

    @cached_property
    def syntax(self) -> set[str]:
        answers = dict(reversed(self.knowledge.ask("syntax", None, None)))
        return {feature for feature, answer in answers.items() if answer == "yes"}

    @cached_property
    def integers(self) -> str | None:
        reading: str | None = self.knowledge.value("integers")
        return reading

    @cached_property
    def reads_every_decimal(self) -> bool:
        return bool(self.knowledge.value("resolution") == "free")

    def code_to_write(self, move: str) -> float:
        """The G number for a rapid, a line or an arc that precut adds."""
        number = self.knowledge.required("code_to_write", move)
        if not self.knowledge.ask("g_code", number, "motion", move):
            complaint = f"gives G{number:g}, which {self.machine} does not read as {move}"
            raise self.knowledge.bad_answer(("code_to_write", move, None), complaint)
        return float(number)

    def letter_to_write(self, word: Term) -> str:
        """`word` is ("axis", "x"), ("centre", "x") or "feed"."""
        letter = self.knowledge.required("letter_to_write", word)
        if not self.knowledge.ask("reads_as", letter, word):
            complaint = f"gives {letter.upper()}, which {self.machine} does not read as {show_term(word)}"
            raise self.knowledge.bad_answer(("letter_to_write", word, None), complaint)
        return str(letter)

    def may_repeat(self, shapes: list[Shape]) -> list[bool]:
        """Whether each shape would have a count of holes, under any cycle that these shapes start."""
        all_codes = self.codes(shapes)
        starts = (codes.sets for codes in all_codes if dict(codes.sets).get("cycle", "off") != "off")
        found = [False] * len(shapes)
        for state in {self.after(self.power_on, sets) for sets in starts}:
            modes = [("mode", *mode) for mode in self.modes[state]]
            goal = ("code_effect", dict(self.modes[state])["cycle"], ("repeats", None))
            answers = self.knowledge.ask_each([([*codes.facts, *modes], goal) for codes in all_codes])
            found = [before or bool(letters) for before, letters in zip(found, answers, strict=True)]
        return found

    @cached_property
    def arguments(self) -> dict[str, tuple[int, str]]:
        return {
            letter: (n, kind) for letter, n, kind in self.knowledge.ask("argument_variable", None, None, None)
        }

    def _decimals(self, units: str) -> tuple[int, int]:
        """The usual decimals of a length, and the most."""
        goal = ("decimals", units, None, None)
        if not (answers := self.knowledge.ask(*goal)):
            raise self.knowledge.missing(goal)
        usual, most = map(int, answers[0])
        if not usual <= most <= 8:
            raise self.knowledge.bad_answer(goal, "must give counts from 0 to 8, in order")
        return usual, most

    def variable_class(self, key: int | str) -> Term:
        if key not in self._classes:
            self._classes[key] = self.knowledge.value("variable_class", key)
        return self._classes[key]

    def after(self, state: int, sets: Modes) -> int:
        return self._state(dict(self.modes[state]) | dict(sets))

    def _state(self, modes: dict[str, Term]) -> int:
        key = tuple(sorted(modes.items(), key=lambda mode: mode[0]))
        if key not in self._states:
            self._states[key] = len(self.modes)
            self.modes.append(key)
        return self._states[key]

    def codes(self, shapes: list[Shape]) -> list[Codes]:
        new = [shape for shape in dict.fromkeys(shapes) if shape not in self._codes]
        named = self.knowledge.ask_each([(shape.facts(), ("block_code", None, None, None)) for shape in new])
        facts = [
            shape.facts() + list({repr(name): ("does", name) for _, _, name in codes}.values())
            for shape, codes in zip(new, named, strict=True)
        ]
        effects = self.knowledge.ask_each([(block, ("block_effect", None)) for block in facts])
        for shape, codes, block, answers in zip(new, named, facts, effects, strict=True):
            self._codes[shape] = self._read_codes(codes, block, [effect for (effect,) in answers])
        return [self._codes[shape] for shape in shapes]

    def _read_codes(self, codes: list[list[Term]], facts: list[Term], effects: list[Term]) -> Codes:
        sets = {
            effect[1]: effect[2] for effect in effects if isinstance(effect, tuple) and effect[0] == "sets"
        }
        chosen: dict[str, tuple[str, Term]] = {}
        faults = []
        for (letter, number), group, name in codes:
            code = f"{letter.upper()}{number}"
            if name == "unknown_g":
                faults.append((f"{code} is not a code that precut knows on {self.machine}.", self._teach))
            elif isinstance(name, tuple) and name[0] == "refused":
                faults.append((f"precut cannot correct {code} here: {sentence(name[1])}.", self._teach))
            elif group != "once":
                rival, other = chosen.setdefault(group, (code, name))
                if other != name:
                    faults.append((f"{rival} and {code} contradict each other.", "Remove one."))
        modes = sets | {group: name for group, (_, name) in chosen.items()}
        if sets.get("cycle") == "off" and modes["cycle"] != "off" and _cycle_comes_first(codes):
            faults.append(("A drilling cycle stands before a code that cancels it.", "Remove one."))
        groups = {code: group for code, group, _ in codes}
        plain = (code[1] for code, group, name in codes if group == "motion" and name in PLAIN_MOVES)
        return Codes(facts, groups, tuple(plain), tuple(modes.items()), effects, faults)

    def situations(self, pairs: list[tuple[int, Shape]]) -> list[Situation]:
        new = [pair for pair in dict.fromkeys(pairs) if pair not in self._situations]
        blocks = [
            self._codes[shape].facts + [("mode", *mode) for mode in self.modes[state]] for state, shape in new
        ]
        actions = self.knowledge.ask_each([(block, ("block_action", None)) for block in blocks])
        questions: list[tuple[list[Term], Term]] = []
        for (_, shape), block, action in zip(new, blocks, actions, strict=True):
            block += [("action", name) for (name,) in action]
            words = [("word_role", letter, None) for letter in dict.fromkeys(shape.letters)]
            questions += [(block, goal) for goal in (("block_move", None), ("block_effect", None), *words)]
        answers = iter([value for (value,) in found] for found in self.knowledge.ask_each(questions))
        for (state, shape), block in zip(new, blocks, strict=True):
            move, effects = next(answers), next(answers)
            terms = {letter: next(answers) for letter in dict.fromkeys(shape.letters)}
            roles, faults = self._read_roles(shape, terms, block)
            if why := find_effect(effects, "refused"):
                faults.append((f"precut cannot correct {sentence(why[0])}.", "Write the block another way."))
            codes = self._codes[shape]
            self._situations[state, shape] = Situation(
                shape, codes, dict(self.modes[state]), block, next(iter(move), None), roles, effects,
                codes.faults or faults,
            )  # fmt: skip
        return [self._situations[pair] for pair in pairs]

    def _read_roles(
        self, shape: Shape, terms: dict[str, list[Term]], block: list[Term]
    ) -> tuple[dict[str, Role], list[Fault]]:
        roles, faults = {}, []
        for letter, found in terms.items():
            if not found:
                faults.append(
                    (f"{letter.upper()} has no meaning in this block on {self.machine}.", self._teach)
                )
                continue
            role = parse_role(found[0])
            if role is None:
                raise self.knowledge.bad_answer(("word_role", letter, None), "gives an unknown role", block)
            roles[letter] = role
            if role.use != Use.OTHER and shape.letters.count(letter) > 1:
                faults.append(
                    (f"{letter.upper()} stands twice in the block.", "Remove one, or split the block.")
                )
        moved = [role.axis for role in roles.values() if role.use in (Use.TO, Use.BY)]
        faults += [
            (f"The block moves {AXES[axis].upper()} by two words.", "Remove one.")
            for axis in set(moved)
            if moved.count(axis) > 1
        ]
        return roles, faults


def _cycle_comes_first(codes: list[list[Term]]) -> bool:
    groups = [group for _, group, _ in codes]
    return "motion" in groups and groups.index("cycle") < groups.index("motion")
