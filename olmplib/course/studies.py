"""The shipped results of the four full sweeps."""

import os
from pathlib import Path

import pandas as pd

from olmplib.course.folder import data
from olmplib.errors import InputError
from olmplib.experiments.sweep import run_sweep
from olmplib.files import atomic

STUDIES = ("dominance", "dp_pruning", "lot_size", "priority_rules")
LEFT_OUT = ("run", "seeds", "tf_values", "rdd_values", "most_counted")


def study(name: str, folder: str | os.PathLike[str] = "") -> pd.DataFrame:
    """A study's rows: as shipped, or from the `--out` folder of your own sweep of its notebook."""
    if name not in STUDIES:
        raise InputError(f"there is no study {name!r}; choose from {', '.join(STUDIES)}")
    path = Path(folder, "results.csv") if folder else data(f"studies/{name}.csv.gz")
    if not path.is_file():
        raise InputError(f"there is no {path}")
    return pd.read_csv(path).drop(columns=list(LEFT_OUT), errors="ignore")


def remake(root: Path) -> bool:
    """Run the full sweeps, resuming them in build/, and put the results in data/studies."""
    for name in STUDIES:
        work = root / "build/studies" / name
        if not run_sweep(root / f"notebooks/experiments/{name}.yml", work):
            return False
        (root / "data/studies").mkdir(parents=True, exist_ok=True)
        with atomic(root / f"data/studies/{name}.csv.gz") as scratch, scratch.open("wb") as file:
            packing = {"method": "gzip", "mtime": 0, "filename": ""}  # the same bytes every time
            study(name, work).round(6).to_csv(file, index=False, compression=packing)
    return True
