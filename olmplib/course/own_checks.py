"""A teacher's exercises: each file in `notebooks/checks` has a dict CHECKS, keyed by exercise."""

import re
import runpy
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from olmplib.base.errors import InputError
from olmplib.base.places import CHECKS, own_or_shipped
from olmplib.course import feedback
from olmplib.course.feedback import Judge
from olmplib.course.page_answers import DECIMALS

NAME = re.compile(r"[1-9]\d?\.[1-9]\d?")


def by_hand(right: Any, hint: str) -> Judge:
    """A check for an exercise of your own, which can be answered on its page too.

    The right answer is a number, a name, a list of numbers, or a set of numbers or of pairs.
    Numbers are compared to six decimals.
    """
    return feedback.value(right if callable(right) else lambda: right, hint, _rounded)


def in_code(right: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> Judge:
    """A check that a student's function agrees with yours to six decimals, on each case."""
    kept = [case if isinstance(case, tuple) else (case,) for case in cases]
    if not kept:
        raise InputError("in_code needs at least one case, or it would pass every answer")
    return feedback.function(right, lambda: kept, _rounded)


def own_judges() -> dict[str, Judge]:
    judges: dict[str, Judge] = {}
    for path in sorted(own_or_shipped("notebooks", CHECKS).glob("[!.]*.py")):
        for name, judge in _loaded(path.absolute(), path.read_bytes()).items():
            if name in judges:
                raise InputError(f"{path} checks exercise {name}, and so does another file there")
            judges[name] = judge
    return judges


def _rounded(answer: Any) -> Any:
    if isinstance(answer, set | frozenset | list | tuple):
        return type(answer)(map(_rounded, answer))
    return round(answer, DECIMALS) if isinstance(answer, float) else answer


@cache
def _loaded(path: Path, _content: bytes) -> Mapping[str, Judge]:
    """Load a file's CHECKS. `_content` is part of the cache key, so an edited file is reloaded."""
    try:
        checks = runpy.run_path(str(path)).get("CHECKS")
    except Exception as error:
        raise InputError(f"{path} raised {type(error).__name__}: {error}") from error
    if not isinstance(checks, Mapping):
        raise InputError(f'{path} must set CHECKS, such as {{"50.1": course.by_hand(7, "a hint")}}')
    for name, judge in checks.items():
        if not (isinstance(name, str) and NAME.fullmatch(name) and callable(judge)):
            raise InputError(f"{path}: {name!r} must be a name like '50.1', and have a check")
    return checks
