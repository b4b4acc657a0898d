"""How our objects print. All text is escaped, so ids stay text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from difflib import get_close_matches
from html import escape
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 12


def card(headline: str, *tables: pd.DataFrame, most: int | None = MOST_ROWS) -> str:
    """A headline above tables that stand side by side."""
    shown = "".join(f"<div>{_html(table, most)}</div>" for table in tables if len(table))
    # The classes keep MathJax from reading a `$` in an id as maths.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(headline)}</b></p>'
        f'<div style="display:flex;flex-wrap:wrap;gap:2em;align-items:start">{shown}</div></div>'
    )


def _html(table: pd.DataFrame, most: int | None) -> str:
    return table.to_html(index=False, max_rows=most, border=0, float_format=short_number)


def aligned(
    header: Sequence[str], rows: Sequence[Sequence[Any]], shown: Callable[[Any], str]
) -> list[str]:
    """A table's lines for a terminal, with numeric columns right-aligned."""
    texts = [header, *([printable(shown(cell)).replace("\n", " ") for cell in row] for row in rows)]
    widths = [max(map(_width, column)) for column in zip(*texts, strict=True)]
    at_right = [any(isinstance(row[at], int | float) for row in rows) for at in range(len(header))]
    lines = []
    for row in texts:
        pads = (" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
        cells = zip(row, pads, at_right, strict=True)
        lines.append("  " + "  ".join(p + c if right else c + p for c, p, right in cells).rstrip())
    return lines


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def short_number(number: float) -> str:
    """At most two decimals, or three digits of a number below 1."""
    return f"{round(number, 2):,}" if abs(number) >= 1 or not number else f"{number:.3g}"


def listing(items: Iterable[object], most: int = MOST_ROWS) -> str:
    """`a, b, c`, cut short with a count when there are many."""
    texts = [str(item) for item in items]
    more = f", … ({len(texts)} in all)" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message about a mistyped word, or "" if nothing is like it."""
    close = get_close_matches(word, list(known), 1, 0.7)
    return f"; did you mean {close[0]}?" if close else ""


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or f'{noun}s'}"


def as_text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    return value.isoformat() if isinstance(value, date) else str(value)


def printable(text: str) -> str:
    """Escape control characters, so that the text cannot send commands to a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)
