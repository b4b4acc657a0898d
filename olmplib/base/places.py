"""Where the notebooks and their data are: as shipped, or in the user's copy."""

import os
from pathlib import Path

INDEX = "notebooks/00_index.ipynb"
TEACHER = "teacher"
CHECKS = "checks"  # the folder in `notebooks` with the checks of a teacher's own exercises
COPY = "OLMP_COPY"  # environment variable: the teacher's copy, for a notebook run elsewhere


def bundled(folder: str) -> Path:
    """The shipped `data` or `notebooks` folder, in a wheel or in a checkout."""
    package = Path(__file__).resolve().parents[1]
    packed = package / "_bundled" / folder
    return packed if packed.is_dir() else package.parent / folder


def own_copy() -> Path | None:
    """The checkout or `olmp init` folder, if we run in its root or in its `notebooks` folder."""
    here = Path.cwd()
    places = [here, *(p.parent for p in (here, here.parent) if p.name == "notebooks")]
    return next((place for place in places if (place / INDEX).exists()), None)


def notebooks() -> Path:
    return (own_copy() or bundled("notebooks").parent) / "notebooks"


def course(folder: Path) -> list[Path]:
    """The numbered notebooks in a folder, without the duplicates that JupyterLab makes."""
    return sorted(set(folder.glob("[0-9][0-9]_*.ipynb")) - set(folder.glob("*-Copy[0-9]*")))


def data(name: str) -> Path:
    """A file under `data/`: from the user's copy if it is there, otherwise the bundled one."""
    return own_or_shipped("data", name)


def own_or_shipped(folder: str, name: str) -> Path:
    root = os.environ.get(COPY) or own_copy()
    own = Path(root, folder, name) if root else None
    return own if own and own.exists() else bundled(folder) / name
