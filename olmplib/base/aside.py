"""A call that runs on another core meanwhile.

multiprocessing will not do: where it cannot fork, it runs the user's script a second time.
"""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from olmplib.base.browser import IN_BROWSER

Value = TypeVar("Value")

CHILD = """
import pickle, sys
sys.path[:] = pickle.load(sys.stdin.buffer)
pickle.dump(pickle.load(sys.stdin.buffer)(), sys.stdout.buffer)
"""


@contextmanager
def aside(call: Callable[[], Value]) -> Iterator[Callable[[], Value]]:
    """Yield a function that waits for the value. If the process fails, the call is made here."""
    if IN_BROWSER:
        yield call
        return
    with tempfile.TemporaryFile() as job, tempfile.TemporaryFile() as answer:
        job.write(pickle.dumps(sys.path) + pickle.dumps(call))
        job.seek(0)
        line = [sys.executable, "-P", "-c", CHILD]
        with subprocess.Popen(line, stdin=job, stdout=answer, stderr=subprocess.DEVNULL) as child:

            def value() -> Value:
                if child.wait():
                    return call()
                answer.seek(0)
                return pickle.load(answer)

            try:
                yield value
            finally:
                child.kill()
