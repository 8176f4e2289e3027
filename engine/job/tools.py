"""Tools as options and job files describe them: `1=flat:10,stickout=40,flutes=2`."""

import re
from collections.abc import Callable, Mapping

from ..common.findings import nearest
from ..common.quantities import choice, length, number

Record = dict[str, object]
Parser = Callable[[object], object]


def positive(parse: Callable[[object], float]) -> Callable[[object], float]:
    def checked(given: object) -> float:
        if (value := parse(given)) <= 0:
            raise ValueError("Give a value above zero.")
        return value

    return checked


def _count(given: object) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,2}", str(given).strip()):
        raise ValueError("Give a whole number above zero.")
    return int(str(given))


def _shape(given: object) -> str:
    name = re.sub(r"[-_ ]?(nose|bit)$", "", str(given).strip().lower())
    return choice("flat", "ball", "bull", "v", "drill", "turn")({"vee": "v"}.get(name, name))


_TOOL_KEYS: dict[str, Parser] = {
    "shape": _shape,
    "diameter": positive(length),
    "corner_radius": positive(length),
    "angle": positive(number),
    "stickout": positive(length),
    "flute_length": positive(length),
    "shank": positive(length),
    "flutes": _count,
    "material": lambda given: str(given).strip().lower(),
    "depth": positive(length),
    "width": positive(length),
    "rpm": positive(number),
    "force": positive(number),
    "stiffness": positive(number),
    "compensation": length,
    "wall": choice("left", "right"),
    "cuts": choice("outside", "inside"),
}
_BAR_KEYS: dict[str, Parser] = {
    "diameter": positive(length),
    "bore": positive(length),
    "chuck": length,
    "tailstock": length,
}
_SHORT_KEYS = {"corner": "corner_radius", "radius": "corner_radius", "r": "corner_radius"}


def parse_record(given: object, keys: Mapping[str, Parser]) -> Record:
    """From "key=value,key=value", or a mapping."""
    items = (item.partition("=")[::2] for item in str(given).split(",") if item.strip())
    record: Record = {}
    for written, value in given.items() if isinstance(given, Mapping) else items:
        key = str(written).strip().lower().replace("-", "_")
        key = _SHORT_KEYS.get(key, key)
        if key not in keys:
            raise ValueError(
                f"There is no key {written!r}. {nearest(key, keys)}The keys are {', '.join(keys)}."
            )
        if key in record:
            raise ValueError(f"Give {key} once.")
        try:
            record[key] = keys[key](value)
        except ValueError as error:
            raise ValueError(f"For {key}: {error}") from None
    return record


def parse_bar(given: object) -> Record:
    """A slender part on a lathe: its diameter, and the Z of what holds it."""
    return parse_record(given, _BAR_KEYS)


def parse_tools(given: object) -> dict[int, Record]:
    """From one or several "N=SHAPE:DIAMETER,...", or a mapping by number."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        texts = given if isinstance(given, list | tuple) else [given]
        pairs = [str(text).partition("=")[::2] for text in texts]
    tools: dict[int, Record] = {}
    for name, description in pairs:
        found = re.fullmatch(r"\s*[Tt]?([0-9]{1,8})\s*", str(name))
        if not found or not description:
            raise ValueError("Write a tool as N=SHAPE:DIAMETER, such as 1=flat:10,stickout=40.")
        if int(found.group(1)) in tools:
            raise ValueError(f"Describe tool {found.group(1)} once.")
        tools[int(found.group(1))] = _parse_tool(description)
    return tools


def _parse_tool(description: object) -> Record:
    if not isinstance(description, Mapping):
        head, _, rest = str(description).partition(",")
        shape, colon, diameter = head.partition(":")
        description = f"shape={shape}," + (f"diameter={diameter}," if colon else "") + rest
    tool = parse_record(description, _TOOL_KEYS)
    if "shape" not in tool or ("diameter" not in tool and tool["shape"] != "turn"):
        raise ValueError("Give the tool's shape and diameter, such as flat:10.")
    return tool
