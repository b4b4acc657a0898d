"""All that differs under Pyodide, which has no numba, threads, POT or highspy.

Kernels run as plain Python, work for a thread is done on the spot, and scipy answers to the names
of the two solvers.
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
    """A started thread that does not keep the process alive."""
    if IN_BROWSER:
        work()
        return _Ended()
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread


def resident_bytes() -> int:
    """The memory that this process holds. A browser does not tell."""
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
