"""Stand-ins for what Pyodide lacks: numba, threads, POT and highspy.

Kernels run as plain Python, background work runs synchronously, and scipy replaces the two solver
packages.
"""

import logging
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any

IN_BROWSER = sys.platform == "emscripten"


def thread_pool(workers: int) -> Executor:
    return _OnTheSpot() if IN_BROWSER else ThreadPoolExecutor(workers)


def in_background(work: Callable[[], None]) -> Any:
    """Start `work` in a daemon thread. In a browser, run it to completion instead."""
    if IN_BROWSER:
        work()
        return _Ended()
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread


def resident_bytes() -> int:
    """The resident memory of this process, or 0 in a browser, which does not report it."""
    if IN_BROWSER:
        return 0
    import psutil

    return psutil.Process().memory_info().rss


class _OnTheSpot(Executor):
    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        try:
            future.set_result(fn(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future


class _Ended:
    def is_alive(self) -> bool:
        return False

    def join(self, timeout: float | None = None) -> None:
        pass


if IN_BROWSER:
    from olmplib.base.browser import highs, transport

    sys.modules.setdefault("highspy", highs)
    sys.modules.setdefault("ot", transport)
    # No file outlives the page, so every notebook would open with a warning about the font cache.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
