"""`olmp reproduce`, `init`, `worksheet` and `refresh`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from olmplib.cli.arguments import count
from olmplib.errors import InputError

MOST_SHEETS = 1_000


def add_commands(commands: Any) -> None:
    def command(run: Any, summary: str) -> Any:
        parser = commands.add_parser(run.__name__, help=summary, allow_abbrev=False)
        parser.set_defaults(run=run)
        return parser.add_argument

    add = command(reproduce, "run the course, write it as HTML, and check the paper's values")
    add("--out", metavar="DIR", type=Path, default=Path("build"), help="default: build")
    add = command(init, "copy the notebooks and their data to a folder of yours")
    add("folder", metavar="DIR", type=Path)
    add("--teacher", action="store_true", help="with the solutions and the worksheet")
    add = command(worksheet, "make a different small problem for each student, with answer keys")
    add("--students", metavar="N", type=count, default=1)
    add("--first-seed", metavar="SEED", type=count, default=1)
    add("--out", metavar="DIR", type=Path, default=Path("build/worksheets"))
    add = command(refresh, "rerun this folder's notebooks in place, and redraw figures/")
    add("--studies", action="store_true", help="first rerun the full sweeps behind data/studies")


def reproduce(options: Namespace) -> int:
    from olmplib.course import publishing

    return 0 if publishing.reproduce(options.out) else 1


def init(options: Namespace) -> int:
    from olmplib.course.folder import INDEX, copy_to

    new = copy_to(options.folder, options.teacher)
    print(f"Copied {new} files to {options.folder}; any that were there are unchanged.")
    print(f"In that folder, start with: jupyter lab {INDEX}")
    return 0


def worksheet(options: Namespace) -> int:
    from olmplib.course import publishing

    if options.students > MOST_SHEETS:
        raise InputError(f"--students is {options.students:,}; the limit is {MOST_SHEETS:,}")
    seeds = range(options.first_seed, options.first_seed + options.students)
    if not publishing.worksheets(seeds, options.out):
        return 1
    print(f"Hand out {options.out / 'sheets'}; the answers are in {options.out / 'keys'}.")
    return 0


def refresh(options: Namespace) -> int:
    from olmplib.course import folder, publishing, studies

    root = folder.own_copy()
    if root is None:
        raise InputError("refresh works in a checkout, or in a folder that `olmp init` made")
    if options.studies and not studies.remake(root):
        return 1
    return 0 if publishing.refresh(root) else 1
