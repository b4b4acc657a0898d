"""Set up .venv if need be, then run olmplib in it.

python run.py                in a checkout, `reproduce`; in a copy of the course, `lab`
python run.py reproduce      reproduce the paper
python run.py lab            open the notebooks in JupyterLab
python run.py site           build the course as a website, in build/site
python run.py test           in a checkout, run the tests; further arguments go to pytest
python run.py COMMAND ...    any `olmp` command, such as `solve`
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
EXTRAS = {"test": "[test]", "site": "[site]"}
IF_BUILDING_FAILED = """\
If pip tried to build numba, llvmlite, POT or highspy, there is no wheel of it for this Python and
computer. Install Python 3.13 (64-bit; on Windows, the x64 edition), and run this file with that."""


def is_checkout() -> bool:
    """True in a source checkout; False in a copy made by `olmp init`, which holds a wheel."""
    return (ROOT / "pyproject.toml").exists() and (ROOT / "olmplib").is_dir()


def newest_wheel() -> Path:
    wheels = sorted(ROOT.glob("olmplib-*.whl"), key=lambda path: path.stat().st_mtime)
    if not wheels:
        sys.exit(f"{ROOT} holds neither olmplib's source nor its wheel. Copy the whole folder.")
    return wheels[-1]


def set_up(extras: str) -> None:
    """Install unless .venv was made from this pyproject.toml or wheel, in this folder."""
    source = ROOT / "pyproject.toml" if is_checkout() else newest_wheel()
    wanted = hashlib.sha256(source.read_bytes() + bytes(ROOT)).hexdigest().encode()
    stamps = [VENV / "installed", VENV / f"installed{extras}"]
    if PYTHON.exists() and stamps[-1].exists() and stamps[-1].read_bytes() == wanted:
        return
    print("Setting up .venv; the first time takes a few minutes.", file=sys.stderr, flush=True)
    # A failed set-up starts afresh, perhaps with another Python. The user's own .venv is kept.
    unfinished = VENV / "unfinished"
    if unfinished.exists() or not PYTHON.exists():
        shutil.rmtree(VENV, ignore_errors=True)
        VENV.mkdir(exist_ok=True)
        unfinished.touch()
        run_step([sys.executable, "-m", "venv", str(VENV)])
    pip = [str(PYTHON), "-m", "pip", "--quiet"]
    target = ["--editable", f".{extras}"] if is_checkout() else [f"./{source.name}{extras}"]
    # An older wheel is better than a newer release that needs a compiler.
    run_step([*pip, "install", "--prefer-binary", *target], IF_BUILDING_FAILED)
    if not is_checkout() and not unfinished.exists():  # a new wheel may have the same version
        run_step([*pip, "install", "--force-reinstall", "--no-deps", f"./{source.name}"])
    unfinished.unlink(missing_ok=True)
    for stamp in stamps:
        stamp.write_bytes(wanted)


def run_step(step: list[str], advice: str = "") -> None:
    if subprocess.call(step, cwd=ROOT, stdout=sys.stderr):
        sys.exit(
            f"Set-up failed at: {' '.join(step)}\nFix the error above and run again.\n{advice}"
        )


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"olmplib needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    command, *rest = arguments or ["reproduce" if is_checkout() else "lab"]
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    if command == "test" and not is_checkout():
        sys.exit("This is a copy of the course. The tests are in a checkout of olmplib.")
    set_up(EXTRAS.get(command, ""))
    if command in ("lab", "test", "refresh") or (command in ("reproduce", "site") and not rest):
        os.chdir(ROOT)  # otherwise, the user's paths stay relative to their working directory
    modules = {
        "lab": ["jupyterlab", "notebooks/00_index.ipynb", f"--ServerApp.root_dir={ROOT}"],
        "test": ["pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup"],
    }
    line = [str(PYTHON), "-m", *modules.get(command, ["olmplib", command]), *rest]
    os.environ["PATH"] = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    if command == "lab":  # compile the solvers while the user reads the first notebook
        compiler = [str(PYTHON), "-m", "olmplib", "compile", "--background"]
        nowhere = subprocess.DEVNULL
        subprocess.Popen(compiler, stdin=nowhere, stdout=nowhere, stderr=nowhere)
    if os.name != "nt":
        os.execv(PYTHON, line)
    # Windows has no exec. Ctrl-C reaches the child too, which decides what it means.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(line)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
