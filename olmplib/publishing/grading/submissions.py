"""One student's files, and which of them are notebooks."""

import json
import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import nbformat

from olmplib.base.errors import InputError
from olmplib.base.places import course, notebooks
from olmplib.publishing.grading.folders import Archives, entries, files, is_archive

MOST_MEGABYTES = 200  # of a notebook, or of a file beside it
NOTEBOOK_NAME = re.compile(r"\.ipynb\b", re.IGNORECASE)
CHECK_CALL = re.compile(r"""check\(\s*(?:exercise\s*=\s*)?["']?(\d+)\.\d""")
DISGUISES = ("", ".json", ".txt")  # suffixes that browsers and email give a notebook
IN_PLACE_OF_A_NOTEBOOK = (
    *(".html", ".htm", ".pdf", ".doc", ".docx", ".odt"),
    *(".7z", ".rar", ".tar", ".gz", ".tgz"),
)


@dataclass
class Notebook:
    path: Path
    name: str  # as the student would know it
    cells: list[str]  # the code cells


@dataclass
class Submission:
    student: str
    id: str = ""  # the course platform's
    notebooks: list[Notebook] = field(default_factory=list)
    unread: dict[str, str] = field(default_factory=dict)  # a file's name, and what is wrong with it

    def __str__(self) -> str:
        return self.student if self.id in ("", self.student) else f"{self.student} ({self.id})"

    def take(self, path: Path, name: str, archives: Archives | None) -> None:
        """Add a file, or all that a folder or an archive holds."""
        named, suffix = NOTEBOOK_NAME.search(path.name), path.suffix.lower()
        try:
            if path.is_dir():
                for inner in files(path):
                    self.take(inner, Path(name, inner.relative_to(path)).as_posix(), archives)
            elif is_archive(path) and archives:
                self.take(archives.unpacked(path), name, None)
            elif is_archive(path):
                raise InputError("it is an archive inside an archive")
            elif named or suffix in DISGUISES:
                self.notebooks.append(Notebook(path, self._unused(name), code_cells(path)))
            elif suffix in IN_PLACE_OF_A_NOTEBOOK:
                raise InputError("it is not a notebook; hand in the .ipynb file")
        except (InputError, OSError) as error:
            if named or suffix not in DISGUISES:
                self.unread[name] = getattr(error, "strerror", None) or str(error)

    def lessons(self) -> dict[str, set[int]]:
        """Which of the course's notebooks each file is: by its code, and else by its name."""
        stems = [path.stem for path in course(notebooks())]
        code = {name: set[int]() for name in self.unread}
        code |= {notebook.name: lessons_in(notebook.cells) for notebook in self.notebooks}
        return {
            name: found | {int(stem[:2]) for stem in stems if stem in name}
            for name, found in code.items()
        }

    def _unused(self, name: str) -> str:
        """Make the name unique, since a resubmission repeats the first attempt's file names."""
        taken = {notebook.name for notebook in self.notebooks}
        names = (f"{name} (copy {n})" if n > 1 else name for n in range(1, len(taken) + 2))
        return next(free for free in names if free not in taken)


def lessons_in(cells: Iterable[str]) -> set[int]:
    """The lessons whose exercises this code names. A file's name may have been changed."""
    return {int(number) for code in cells for number in CHECK_CALL.findall(code)}


def code_cells(path: Path) -> list[str]:
    """The source of each code cell, for a notebook in any UTF encoding and format version."""
    if path.stat().st_size > MOST_MEGABYTES * 10**6:
        raise InputError(f"it is larger than {MOST_MEGABYTES} MB")
    data = path.read_bytes()
    try:
        text = data.decode(json.detect_encoding(data), errors="replace")
        notebook = nbformat.convert(nbformat.reader.reads(text), 4)
        cells = [cell for cell in notebook["cells"] if cell.get("cell_type") == "code"]
        return ["".join(cell.get("source") or "") for cell in cells]
    except Exception:  # nbformat has no single exception type for a bad file
        raise InputError("it is not a notebook, or is damaged" if data else "it is empty") from None


def copy_companions(notebook: Path, folder: Path) -> None:
    """Copy the files that lie beside a notebook, such as its data or a module that it imports."""
    folder.mkdir()
    for path in entries(notebook.parent):
        wanted = path.is_file() and not (NOTEBOOK_NAME.search(path.name) or is_archive(path))
        if wanted and path.stat().st_size <= MOST_MEGABYTES * 10**6:
            with suppress(OSError):  # the cell that needs it will say so
                shutil.copyfile(path, folder / path.name)
