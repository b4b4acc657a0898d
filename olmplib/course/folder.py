"""Where the course is, and copies of it."""

from pathlib import Path

from olmplib.errors import InputError
from olmplib.files import bundled, check_folder, lay_out

INDEX = "notebooks/00_index.ipynb"
TEACHER = "teacher"


def own_copy() -> Path | None:
    """The checkout or `olmp init` folder that we work in, or in whose notebooks we do."""
    here = Path.cwd()
    places = [here, *(p.parent for p in (here, here.parent) if p.name == "notebooks")]
    return next((place for place in places if (place / INDEX).exists()), None)


def notebooks() -> Path:
    return (own_copy() or bundled("notebooks").parent) / "notebooks"


def data(name: str) -> Path:
    """A file under `data/`: of the copy that we work in if it has one, else as shipped."""
    root = own_copy()
    return (
        root / "data" / name if root and (root / "data" / name).exists() else bundled("data") / name
    )


def copy_to(folder: Path, teacher: bool) -> int:
    """Copy the notebooks and their data, without replacing any file. Gives how many were new."""
    check_folder(folder)
    copies = {
        str(part / path.relative_to(bundled(part))): path
        for part in ("notebooks", "data")
        for path in sorted(bundled(part).rglob("*"))
        if path.is_file()
        and not any(name.startswith(".") for name in path.relative_to(bundled(part)).parts)
        and (teacher or path.parent.name != TEACHER)
    }
    new = {name: path for name, path in copies.items() if not (folder / name).exists()}
    for name in new:
        if any(parent.is_file() for parent in (folder / name).parents):
            raise InputError(f"cannot write {folder / name}: a file is in the way")
    # The bytes and not the permissions: ours may be read-only.
    lay_out({name: path.read_bytes() for name, path in new.items()}, folder)
    return len(new)
