import json
import os
import subprocess
import sys

import pytest

from tests.course.playing import play_lesson_6
from tests.helpers import ROOT, wait_until

PATIENCE_MS = 180_000


@pytest.fixture
def lab(browser, tmp_path):
    """JupyterLab through run.py's own command line, on a copy of the notebooks."""
    subprocess.run([sys.executable, "-m", "olmplib", "init", tmp_path], check=True)
    start = f"""
import pathlib, sys, run
run.ROOT, run.PYTHON = pathlib.Path({str(tmp_path)!r}), pathlib.Path(sys.executable)
run.set_up = lambda extras: None
run.subprocess.Popen = lambda *line, **streams: None  # no compiler is to outlive the test
run.main(["lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", *sys.argv[1:]])
"""
    private = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
    environment = os.environ | dict.fromkeys(private, str(tmp_path / ".jupyter"))
    offline = [
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with subprocess.Popen(
        [sys.executable, "-c", start, *offline], cwd=ROOT, env=environment
    ) as server:
        try:
            info = tmp_path / f".jupyter/jpserver-{server.pid}.json"
            wait_until(lambda: info.exists() and info.read_text(encoding="utf-8").endswith("}"))
            yield json.loads(info.read_text(encoding="utf-8"))
        finally:
            server.terminate()


@pytest.mark.long
def test_a_notebook_runs_in_jupyterlab_and_its_plaything_responds(lab, browser):
    page = browser.new_page(viewport={"width": 1300, "height": 12_000})
    page.set_default_timeout(PATIENCE_MS)
    page.goto(f"{lab['url']}lab/tree/notebooks/06_example_1.ipynb?token={lab['token']}")
    page.get_by_text("| Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
    play_lesson_6(page, PATIENCE_MS)
