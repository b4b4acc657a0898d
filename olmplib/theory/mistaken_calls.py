"""Three kinds of function are easily mixed up: a pair's rule, a position rule, and a claim."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from olmplib.model.instance import Instance
from olmplib.theory.decomposition import Split

POSITION_RULE = (
    "It gives positions for Theorem 4, and is not a rule about a pair. `olmplib.dp_tree(instance, "
    "rule).value` is the best total that it allows. To hunt for an instance on which that is not "
    "the optimum, call `course.counterexample(lambda instance: [olmplib.dp_tree(instance, "
    "rule).value == olmplib.solve(instance).total_tardiness])`."
)
CLAIM = (
    "It takes an instance, so it is a claim and not a rule about a pair. Let it yield True or "
    "False, and give it to `course.counterexample` or `course.trial`."
)


def advice_for(function: Any, instance: Instance) -> str:
    """What to call instead, if a function that failed on a pair works on an instance."""
    for arguments in ((instance,), (instance, instance.order_ids, 0)):
        with suppress(Exception):
            answer = function(*arguments)
            members = list(answer) if isinstance(answer, list | tuple | Iterator) else [answer]
            if members and all(isinstance(member, Split) for member in members):
                return POSITION_RULE
            if len(arguments) == 1 and all(isinstance(m, bool | np.bool_) for m in members):
                return CLAIM
    return ""
