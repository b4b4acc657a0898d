"""`olmp reproduce`, `init`, `worksheet` and `refresh`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from olmplib.cli.arguments import add_command, count
from olmplib.errors import InputError

MOST_SHEETS = 1_000


def add_commands(commands: Any) -> None:
    parser = add_command(
        commands, reproduce, "run the course, write it as HTML, and check the paper's values"
    )
    parser.add_argument(
        "--out", metavar="DIR", type=Path, default=Path("build"), help="default: build"
    )
    parser = add_command(commands, init, "copy the notebooks and their data to a folder of yours")
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument(
        "--teacher", action="store_true", help="with the solutions and the worksheet"
    )
    parser = add_command(
        commands, worksheet, "make a different small problem for each student, with answer keys"
    )
    parser.add_argument("--students", metavar="N", type=count, default=1)
    parser.add_argument("--first-seed", metavar="SEED", type=count, default=1)
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("build/worksheets"))
    parser = add_command(
        commands, refresh, "rerun this folder's notebooks in place, and redraw figures/"
    )
    parser.add_argument(
        "--studies", action="store_true", help="first rerun the full sweeps behind data/studies"
    )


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
