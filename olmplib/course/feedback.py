"""Ways to judge an answer. A judge gives None for a right one, and otherwise a hint."""

from collections.abc import Callable, Iterable
from typing import Any

from olmplib.model.instance import Instance

Judge = Callable[[Any], str | None]


class UnansweredError(Exception):
    """The answer is a function that still returns None."""


def value(right: Callable[[], Any], hint: str, same: Callable[[Any], Any] = lambda x: x) -> Judge:
    """For an answer by hand. `same` brings equal answers to one form."""
    return lambda answer: None if same(answer) == same(right()) else hint


def function(right: Callable[..., Any], cases: Callable[[], Iterable[tuple[Any, ...]]]) -> Judge:
    """For an answer in code. The hint is the first case that it gets wrong."""

    def judge(answer: Any) -> str | None:
        if not callable(answer):
            return "pass the function itself, without calling it"
        for number, case in enumerate(cases()):
            wanted, got = right(*case), answer(*case)
            if got is None and number == 0:
                raise UnansweredError
            if got != wanted:
                return f"for ({', '.join(map(_spelt, case))}) it gives {got}, and {wanted} is right"
        return None

    return judge


def instance(most_orders: int, flaw: Callable[[Instance], str | None]) -> Judge:
    """For an answer that is an instance with some property."""

    def judge(answer: Any) -> str | None:
        if not isinstance(answer, Instance) or len(answer) > most_orders:
            return f"give an Instance of at most {most_orders} orders"
        return flaw(answer)

    return judge


def _spelt(argument: Any) -> str:
    if not isinstance(argument, Instance):
        return repr(argument)
    arrays = (argument.quantity, argument.due, argument.lot_size, argument.remaining)
    return f"Instance.from_arrays({', '.join(str(array.tolist()) for array in arrays)})"
