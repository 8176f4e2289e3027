"""Finds rule files by name, and puts them in order of precedence."""

import os
from functools import cache
from pathlib import Path

from ..common.files import FilePath
from ..common.findings import nearest, refusal
from .rule_file import RuleFile, load_rule_file
from .vocabulary import SHIPPED

PROJECT_FOLDER = "precut-rules"


def search_folders() -> list[Path]:
    listed = [Path(folder) for folder in os.environ.get("PRECUT_RULES", "").split(os.pathsep) if folder]
    config = os.environ.get("XDG_CONFIG_HOME") or os.environ.get("APPDATA") or os.path.expanduser("~/.config")
    own = Path(config) / "precut"
    return [Path(PROJECT_FOLDER), *listed, own / "rules", own, SHIPPED / "machines"]


def machine_names() -> list[str]:
    return sorted(
        {path.stem.replace("_", "-") for folder in search_folders() for path in folder.glob("*.pl")}
    )


def find_rule_file(name: FilePath, child: RuleFile | None = None, line: int | None = None) -> Path:
    """Finds a rule file.

    A path stands for itself. A bare name is looked up, first beside the file that extends it.
    """
    text = os.fspath(name)
    if Path(text).suffix == ".toml":
        raise refusal("This is a job file, not a rule file.", "Give it with --job.", text)
    if Path(text).suffix or Path(text).name != text:
        return child.path.parent / text if child else Path(text)
    folders = search_folders()
    if child:
        folders = [*([] if child.shipped else [child.path.parent, *folders]), SHIPPED / "machines"]
        folders.append(SHIPPED / "dialect")
    else:
        folders.append(Path())
    for folder in folders:
        for stem in (text, text.lower().replace("-", "_"), text.lower().replace("_", "-")):
            path = folder / f"{stem}.pl"
            if os.path.isfile(path) and not (child and path.samefile(child.path)):
                return path
    known = machine_names()
    remedy = (
        f"{nearest(text.replace('_', '-'), known)}The known ones are {', '.join(known)}; or name a .pl file."
    )
    raise refusal(
        f"There is no machine or rule file called {text!r}.", remedy, child.name if child else None, line
    )


def layers_of(paths: list[Path]) -> list[RuleFile]:
    """The files, each before all that it extends; then the rules that every job has."""
    chain = [file for path in paths for file in _with_ancestors(path, ())]
    last_first = dict(reversed([*((file.path.resolve(), file) for file in chain), *_always_loaded()]))
    return list(reversed(last_first.values()))


@cache
def _always_loaded() -> list[tuple[Path, RuleFile]]:
    """Loads the rule files that every job has.

    That is done once in a process, as it is for the vocabulary.
    """
    return [
        (path, load_rule_file(path)) for path in sorted(SHIPPED.glob("*.pl")) if path.stem != "vocabulary"
    ]


def _with_ancestors(path: Path, descendants: tuple[Path, ...]) -> list[RuleFile]:
    file = load_rule_file(path)
    chain = [file]
    lineage = (*descendants, path.resolve())
    for clause in file.about("extends"):
        if not clause.is_fact or not isinstance(clause.head[1], str):
            remedy = "Write it as extends(fanuc_mill), with _ for a hyphen."
            raise refusal("extends/1 takes one plain name.", remedy, file.name, clause.line)
        parent = find_rule_file(clause.head[1], file, clause.line)
        if parent.resolve() in lineage:
            raise refusal(
                "These rule files extend each other in a circle.", "Remove one.", file.name, clause.line
            )
        chain += _with_ancestors(parent, lineage)
    return chain
