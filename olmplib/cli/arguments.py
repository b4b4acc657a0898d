"""Helpers for declaring a command, and argparse types for its values."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any


def add_command(
    commands: Any, run: Callable[[Namespace], int], summary: str, epilog: str | None = None
) -> ArgumentParser:
    """Add a command named after the function `run`, and return its parser."""
    parser = commands.add_parser(run.__name__, help=summary, epilog=epilog, allow_abbrev=False)
    parser.set_defaults(run=run)
    return parser


def amount(text: str) -> Decimal:
    try:
        value = Decimal(text)
    except InvalidOperation:
        value = Decimal("NaN")
    if not value.is_finite() or value < 0:
        raise ArgumentTypeError(f"{text!r} is not a number, 0 or more")
    return value


def count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise ArgumentTypeError(f"{text!r} is not a whole number, 1 or more")
    return int(text)
