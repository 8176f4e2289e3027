"""Corrects several programs into a folder, in parallel. One refusal does not stop the rest."""

import multiprocessing
import os
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..engine import Job, Refused, correct
from ..engine.common.files import write_file
from ..engine.common.findings import refusal
from .printing import as_line, as_message

_WORTH_A_PROCESS_BYTES = 200_000  # starting one costs about as much as correcting this


@dataclass(frozen=True)
class Wanted:
    stamp: bool
    diff: bool
    report: bool


@dataclass(frozen=True)
class Done:
    refused: bool
    messages: list[str]
    diff: str = ""
    report: dict[str, Any] | None = None


def correct_all(programs: list[tuple[Path, Path]], folder: Path, job: Job, wanted: Wanted) -> Iterator[Done]:
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise refusal("This is a file, and several programs need a folder.", "Check -o.", str(folder))
    pairs = [(program, folder / name) for program, name in programs]
    _refuse_clashes(pairs)
    size = sum(program.stat().st_size for program, _ in pairs if os.path.isfile(program))
    workers = min(os.cpu_count() or 1, len(pairs), len(pairs) // 4 + size // _WORTH_A_PROCESS_BYTES)
    work = partial(_correct_one, job=job, wanted=wanted)
    if workers < 2:
        yield from map(work, pairs)
        return
    # A forked copy of a running Prolog is not safe to use.
    pool = ProcessPoolExecutor(workers, mp_context=multiprocessing.get_context("spawn"))
    try:
        yield from pool.map(work, pairs)
    finally:
        pool.shutdown(cancel_futures=True)


def _refuse_clashes(pairs: list[tuple[Path, Path]]) -> None:
    inputs = {os.path.realpath(program) for program, _ in pairs}
    taken: dict[str, Path] = {}
    for program, target in pairs:
        if (place := os.path.realpath(target)) in inputs:
            raise refusal(
                "This is an input file, which is never overwritten.", "Choose another folder.", str(target)
            )
        if place in taken:
            remedy = "Rename one, or correct them into separate folders."
            raise refusal(f"Both {taken[place]} and {program} would be written here.", remedy, str(target))
        taken[place] = program


def _correct_one(pair: tuple[Path, Path], job: Job, wanted: Wanted) -> Done:
    program, target = pair
    try:
        result = correct(program, job, stamp=wanted.stamp)
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise refusal(
                f"The folder cannot be made: {error.strerror}.", "Check -o.", str(target.parent)
            ) from None
        write_file(target, result.output, protect=[program])
    except Refused as refused:
        message = as_message(refused)
        named = message if message.startswith(str(program)) else f"{program}: {message}"
        return Done(True, [named], report={"program": str(program), "refused": str(refused)})
    messages = [*map(as_line, result.findings), f"{program} -> {target}: {result.summary[-1]}"]
    return Done(
        False, messages, result.diff() if wanted.diff else "", result.report() if wanted.report else None
    )
