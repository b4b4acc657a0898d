"""numba's njit, with a disk cache that is never stale and never in the package."""

import os
import time
import uuid
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import platformdirs

from olmplib.base.browser import IN_BROWSER

if not IN_BROWSER:
    import numba
    from numba.core import event


def dispatcher(function: Callable[..., Any], fingerprint: str, options: dict[str, bool]) -> Any:
    """A numba dispatcher that compiles lazily, releases the GIL and caches its code on disk."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("olmplib")
    config: Any = numba.config
    njit: Any = partial(numba.njit, nogil=True, no_cfunc_wrapper=True, **options)
    users_folder = config.CACHE_DIR
    # numba reads this setting while decorating, so other code in the process never sees ours.
    config.CACHE_DIR = str(Path(root, fingerprint))
    try:
        return _with_own_file_names(njit(cache=True)(function))
    except RuntimeError:  # no folder can be written
        return njit()(function)
    finally:
        config.CACHE_DIR = users_folder


def inner_dispatcher(function: Callable[..., Any], options: dict[str, bool]) -> Any:
    """A dispatcher for calls from other kernels. It is cached as part of its callers.

    It skips the Python wrapper, which takes much of the compile time. Literal argument types are
    widened, or numba would compile it again for each constant that it is called with.
    """
    njit: Any = numba.njit
    compiled = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)(function)
    for_types = compiled.get_call_template
    compiled.get_call_template = lambda types, named: for_types(
        tuple(map(numba.types.unliteral, types)), named
    )
    return compiled


def type_of(compiled: Any) -> Any:
    return numba.typeof(compiled)


def _with_own_file_names(compiled: Any) -> Any:
    """Give the cache files unique names.

    numba numbers them without a lock, so two processes that compile a function for different types
    at once would both write number 1, and later runs would load the wrong code.
    """
    files = getattr(getattr(compiled, "_cache", None), "_cache_file", None)
    if pattern := getattr(files, "_data_name_pattern", None):
        vars(files)["_data_name"] = lambda _: pattern.replace("{number:d}", uuid.uuid4().hex[:12])
    return compiled


def is_on_disk(compiled: Any) -> bool:
    """Whether a call is likely to load machine code, and not to wait for the compiler."""
    if not hasattr(compiled, "stats"):  # NUMBA_DISABLE_JIT
        return False
    source, folder = Path(compiled.py_func.__code__.co_filename), compiled.stats.cache_path
    indexes = Path(folder).glob(f"{source.stem}.{compiled.__name__}-*.nbi") if folder else ()
    return any(index.stat().st_mtime >= source.stat().st_mtime for index in indexes)


class _Compilation:
    """Adds up the time spent compiling our kernels, which time limits leave out."""

    def __init__(self) -> None:
        self._depth = 0
        self._seconds = 0.0
        self._since = 0.0

    def notify(self, happening: Any) -> None:
        if not str(happening.data["dispatcher"].py_func.__module__).startswith("olmplib."):
            return
        if happening.is_start and self._depth == 0:
            self._since = time.perf_counter()
        elif happening.is_end and self._depth == 1:
            self._seconds += time.perf_counter() - self._since
        self._depth += 1 if happening.is_start else -1

    def seconds(self) -> float:
        return self._seconds + (time.perf_counter() - self._since if self._depth else 0.0)


compilation = _Compilation()

if not IN_BROWSER:

    class _Listener(event.Listener):
        on_start = on_end = compilation.notify

    event.register("numba:compile", _Listener())
