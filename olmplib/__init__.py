"""The order-lot matching problem: give the items of lots to orders so that tardiness is least."""

from olmplib import theory
from olmplib.base.errors import InputError, ShortageError
from olmplib.execution.outputs import record
from olmplib.model.instance import Instance
from olmplib.model.pegging import Schedule, peg
from olmplib.model.samples import example, generate, tied
from olmplib.proving.api import prove
from olmplib.reading.api import read
from olmplib.reading.result import Reading
from olmplib.refuting.hunt import refute
from olmplib.reports.folder import write
from olmplib.solvers.api import optimal_sequences, solve, solve_products
from olmplib.solvers.fast.explain import potential_bound
from olmplib.solvers.pricing_out import priced_out
from olmplib.solvers.promising import promise
from olmplib.solvers.result import Plan, Result
from olmplib.solvers.tree import dp_tree
from olmplib.theory.derivation import Derivation, precedence
from olmplib.theory.proof import Proof

__version__ = "0.4.0"

__all__ = [
    "Derivation",
    "InputError",
    "Instance",
    "Plan",
    "Proof",
    "Reading",
    "Result",
    "Schedule",
    "ShortageError",
    "dp_tree",
    "example",
    "generate",
    "optimal_sequences",
    "peg",
    "potential_bound",
    "precedence",
    "priced_out",
    "promise",
    "prove",
    "read",
    "record",
    "refute",
    "solve",
    "solve_products",
    "theory",
    "tied",
    "write",
]
