"""An error as a notebook shows it: the reader's own lines, then the message."""

import linecache
import re
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import FrameType, TracebackType
from typing import Any

PACKAGE = Path(__file__).parents[1]
INSTALLED = re.compile(r"[/\\](site-packages|dist-packages|lib[/\\]python[\w.]*|Lib)[/\\]")
MOST_LINES = 4  # of the reader's code; a recursion repeats them


def brief(error: BaseException) -> list[str]:
    places = list(dict.fromkeys(_place(*step) for step in _steps(error) if _is_own(step[0])))
    message = [f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ())]
    return [*places[-MOST_LINES:], *message]


def failing_line(error: BaseException) -> str:
    """The statement of the reader's code in which the error arose, or its first line."""
    lines = [_line(*step) for step in _steps(error) if _is_own(step[0])]
    return lines[-1] if lines else ""


def shorten_tracebacks() -> None:
    """Make a running IPython leave out libraries' code, unless it has another handler already."""
    shell = _shell()
    if shell and not shell.custom_exceptions:
        shell.set_custom_exc((Exception, KeyboardInterrupt), _show)


def _show(shell: Any, kind: type, error: Any, stack: TracebackType, **_: Any) -> None:
    own = [_is_own(frame) for frame, _ in traceback.walk_tb(stack.tb_next)]  # the shell's is first
    went_into_a_library = any(own) and not all(own)
    if hasattr(error, "_render_traceback_") or not went_into_a_library:
        shell.showtraceback((kind, error, stack))
        return
    lines = [*brief(error), "(The libraries' own code is left out. Run %tb to see it.)"]
    vars(error)["_render_traceback_"] = lambda: lines
    shell.showtraceback((kind, error, stack))
    del vars(error)["_render_traceback_"]


def _shell() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _steps(error: BaseException | None) -> Iterator[tuple[FrameType, int]]:
    """The stack, and then that of the cause, which holds the failing line of a reader's rule."""
    seen = set()
    while error and id(error) not in seen:
        seen.add(id(error))
        yield from traceback.walk_tb(error.__traceback__)
        error = error.__cause__


def _is_own(frame: FrameType) -> bool:
    if frame.f_globals.get("__name__") == "__main__":
        return True
    path = Path(frame.f_code.co_filename)
    return path.is_absolute() and not (path.is_relative_to(PACKAGE) or INSTALLED.search(str(path)))


def _line(frame: FrameType, number: int) -> str:
    return linecache.getline(frame.f_code.co_filename, number).strip()


def _place(frame: FrameType, number: int) -> str:
    code = frame.f_code
    if code.co_name.startswith("<"):
        where = "the cell" if frame.f_globals.get("__name__") == "__main__" else code.co_filename
    else:
        where = code.co_name
    return f"In {where}, line {number}: {_line(frame, number)}"
