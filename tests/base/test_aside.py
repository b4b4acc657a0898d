import os
import time
from functools import partial

import psutil
import pytest

from olmplib.base.aside import aside


def test_the_value_comes_from_another_process_and_an_error_from_this_one():
    with aside(os.getpid) as value:
        assert value() != os.getpid()
    with aside(partial(int, "x")) as value, pytest.raises(ValueError, match="'x'"):
        value()


def test_no_process_outlives_the_block():
    before = psutil.Process().children()
    with pytest.raises(KeyboardInterrupt), aside(partial(time.sleep, 9999)):
        raise KeyboardInterrupt
    assert set(psutil.Process().children()) <= set(before)
