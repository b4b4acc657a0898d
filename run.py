"""Set up .venv if need be, then run olmplib in it.

python run.py                reproduce the paper (the same as `reproduce`)
python run.py lab            open the notebooks in JupyterLab
python run.py test           run the tests; further arguments go to pytest
python run.py COMMAND ...    any `olmp` command, such as `solve`
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)


def set_up(extras: str) -> None:
    """Install unless .venv was made from this pyproject.toml, in this folder."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [VENV / "installed", VENV / f"installed{extras}"]
    if PYTHON.exists() and stamps[-1].exists() and stamps[-1].read_text() == wanted:
        return
    print("Setting up .venv; the first time takes a few minutes.", file=sys.stderr, flush=True)
    steps = [[str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".{extras}"]]
    if not (PYTHON.exists() and stamps[0].exists()):
        steps.insert(0, [sys.executable, "-m", "venv", "--clear", str(VENV)])
    for step in steps:
        if subprocess.call(step, cwd=ROOT, stdout=sys.stderr):
            sys.exit(f"Set-up failed at: {' '.join(step)}\nMend the cause above and run again.")
    for stamp in stamps:
        stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"olmplib needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    command, *rest = arguments or ["reproduce"]
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    set_up("[test]" if command == "test" else "")
    if command in ("lab", "test", "refresh") or (command == "reproduce" and not rest):
        os.chdir(ROOT)  # otherwise, paths that the user gives stay relative to where they stand
    modules = {
        "lab": ["jupyterlab", "notebooks/00_index.ipynb", f"--ServerApp.root_dir={ROOT}"],
        "test": ["pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup"],
    }
    line = [str(PYTHON), "-m", *modules.get(command, ["olmplib", command]), *rest]
    os.environ["PATH"] = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    if os.name != "nt":
        os.execv(PYTHON, line)
    # Windows has no exec. Ctrl-C reaches the child too, which decides what it means.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(line)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
