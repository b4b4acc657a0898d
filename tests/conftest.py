import os
import signal
from pathlib import Path

import matplotlib
import pytest

matplotlib.use("Agg")
# Left alone, tiny problems would run as plain Python whenever the cache is cold.
os.environ.setdefault("OLMP_KERNELS", "compiled")
os.environ["OLMP_STRICT"] = "1"
# A background job starts with Ctrl-C ignored, which the commands under test would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the tests marked `long`")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: one of the slowest tests, such as a whole notebook")


def pytest_runtest_setup(item):
    if item.get_closest_marker("long") and not item.config.getoption("--long"):
        pytest.skip("a long run; --long includes it")


@pytest.fixture(scope="session")
def reference():
    if not os.environ.get("OLMP_REFERENCE"):
        pytest.skip("OLMP_REFERENCE does not name a folder of reference instances")
    return Path(os.environ["OLMP_REFERENCE"])


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Write named CSV files in a fresh working folder, and give their names."""
    monkeypatch.chdir(tmp_path)

    def write(**contents):
        for name, content in contents.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / f"{name}.csv").write_bytes(data)
        return [f"{name}.csv" for name in contents]

    return write
