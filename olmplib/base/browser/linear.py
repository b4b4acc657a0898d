"""Arrays of linear expressions, written as highspy writes them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(eq=False)
class Linear:
    """Σ factors × columns, over the last axis, plus a constant."""

    columns: np.ndarray
    factors: np.ndarray
    constant: np.ndarray

    __array_ufunc__ = None  # so that numpy leaves `array * linear` to __rmul__

    @property
    def index(self) -> int:
        return int(self.columns.item())

    def __getitem__(self, place: Any) -> "Linear":
        return Linear(self.columns[place], self.factors[place], np.asarray(self.constant[place]))

    def __iter__(self) -> Iterator["Linear"]:
        return (self[at] for at in range(len(self.constant)))

    def __mul__(self, factor: Any) -> "Linear":
        factors = self.factors * np.asarray(factor, dtype=float)[..., None]
        return Linear(np.broadcast_to(self.columns, factors.shape), factors, self.constant * factor)

    def __add__(self, other: Any) -> "Linear":
        if not isinstance(other, Linear):
            other = Linear(np.zeros(0, np.intp), np.zeros(0), np.asarray(other, dtype=float))
        constant = np.asarray(self.constant + other.constant)

        def joined(*parts: np.ndarray) -> np.ndarray:
            spread = [np.broadcast_to(part, (*constant.shape, part.shape[-1])) for part in parts]
            return np.concatenate(spread, axis=-1)

        return Linear(
            joined(self.columns, other.columns), joined(self.factors, other.factors), constant
        )

    __rmul__, __radd__ = __mul__, __add__

    def __sub__(self, other: Any) -> "Linear":
        return self + other * -1.0

    def __le__(self, other: Any) -> "Rows":
        return Rows(self - other, -math.inf, 0.0)

    def __ge__(self, other: Any) -> "Rows":
        return Rows(self - other, 0.0, math.inf)

    def __eq__(self, other: Any) -> Any:
        return Rows(self - other, 0.0, 0.0)


@dataclass
class Rows:
    """low ≤ left ≤ high."""

    left: Linear
    low: float
    high: float

    def matrix(self, width: int) -> tuple[Any, np.ndarray, np.ndarray]:
        from scipy import sparse

        constant, terms = self.left.constant.ravel(), self.left.columns.shape[-1]
        starts = terms * np.arange(len(constant) + 1)
        entries = self.left.factors.flatten(), self.left.columns.flatten(), starts
        rows = sparse.csr_matrix(entries, shape=(len(constant), width))
        return rows, self.low - constant, self.high - constant
