"""The order-lot matching problem: give the items of lots to orders so that tardiness is least."""

from olmplib.errors import InputError, ShortageError
from olmplib.model.instance import Instance
from olmplib.model.pegging import Schedule, peg
from olmplib.model.samples import example, generate, tied
from olmplib.solvers.api import optimal_sequences, solve, solve_products
from olmplib.solvers.result import Plan, Result
from olmplib.solvers.tree import dp_tree
from olmplib.theory.derivation import Derivation, precedence

__version__ = "0.1.0"

__all__ = [
    "Derivation",
    "InputError",
    "Instance",
    "Plan",
    "Result",
    "Schedule",
    "ShortageError",
    "dp_tree",
    "example",
    "generate",
    "optimal_sequences",
    "peg",
    "precedence",
    "solve",
    "solve_products",
    "tied",
]
