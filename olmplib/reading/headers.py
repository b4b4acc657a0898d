"""The names that columns go by."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from olmplib.model.numbers import Exact
from olmplib.reading.context import Context

HOURS_IN: dict[str, Exact] = {"hours": 1, "days": 24, "weeks": 168, "minutes": Fraction(1, 60)}
HOURS_IN["seconds"] = Fraction(1, 3600)
TIME_UNITS = {
    spelling: unit
    for unit, spellings in {
        "hours": "h hr hrs hour hours std stunden 시간 時間",
        "days": "d day days tage 일 日",
        "weeks": "w wk wks week weeks",
        "minutes": "min mins minute minutes",
        "seconds": "s sec secs second seconds",
    }.items()
    for spelling in spellings.split()
}
PIECES = {"pc", "pcs", "piece", "pieces", "ea", "each", "unit", "units", "item", "items", "stk"}
ITEM_UNITS = PIECES | {"wafers", "dies", "chips", "kg", "t", "tons", "tonnes", "lbs", "boxes"}

_ID = "( ?(id|no|nr|num|number|name|code|ref|reference))?"
_QUANTITY = "(quantity|qty|qnty|pieces|pcs|wafers|(lot|batch|order) ?size)"
_VAGUE_QUANTITY = "((order|lot|open) ?)?(amount|size|count|volume|units|items)"
_WHEN = "( ?(date ?time|date|time|at|on|by|dt))?"
_ANY_ID = "id|no|nr|number|name|ref|reference"
_SHARED = {
    "product": [
        f"(product|item|part|sku|material|article|device)({_ID}| type)|품목|제품|品目|製品"
    ],
    "unit": ["units?|uom|u m|unit of measure|base unit"],
}
_STATUS = {"status": ["((order|line|lot) )?status|상태|状態", "(order|line|lot) state|state"]}
# For each kind of table and field, patterns from the most telling to the least. Two headers that
# fit the same pattern could both be meant.
NAMES = {
    "orders": {
        "order": [
            f"((sales|customer) ?)?order{_ID}|(so|job|sales document){_ID}|주문(번호)?|注文(番号)?",
            f"{_ANY_ID}|i|j|po{_ID}",
        ],
        "quantity": [
            f"((order|ordered|open|remaining|required|requested|demand) ?)?{_QUANTITY}"
            f"|{_QUANTITY} (ordered|open|required)|demand|q ?[ij]?|수량|数量",
            f"{_VAGUE_QUANTITY}|p ?j?",
        ],
        "due": [
            "(order )?(due|deadline|delivery|required|requested|promised?|need|ship)"
            f"( delivery| ship)?( by)?{_WHEN}|date due|d ?[ij]?|납기일?|納期"
        ],
        **_SHARED,
        **_STATUS,
    },
    "lots": {
        "lot": [
            f"(lot|batch){_ID}|로트(번호)?|ロット(番号)?",
            f"{_ANY_ID}|l|((work|production|manufacturing|purchase) ?order|wo|mo|po){_ID}",
        ],
        "quantity": [
            f"((lot|batch|open|remaining|current|wip) ?)?{_QUANTITY}|w ?l?|수량|数量",
            _VAGUE_QUANTITY,
        ],
        "on_hand": ["((quantity|qty|stock) )?(on ?hand|in stock)( quantity| qty)?|stock|inventory"],
        "remaining": [
            "(time )?remaining( (cycle|process|processing|lead))?( ?time)?|time left|r ?l?|eta"
            "|((planned|expected|estimated|scheduled) )?"
            f"(ready|finish|end|completion|receipt|arrival|delivery){_WHEN}"
            "|availab(le|ility) (date|time|at|from|on)|잔여시간|残り時間"
        ],
        **_SHARED,
        **_STATUS,
    },
    "releases": {
        "day": ["(release )?(day|date)|period|t"],
        "capacity": ["((release|daily) )?(capacity|limit)|q ?t", _QUANTITY, _VAGUE_QUANTITY],
        **_SHARED,
    },
}
FIELDS = tuple(dict.fromkeys(field for fields in NAMES.values() for field in fields))


class Header(NamedTuple):
    words: str
    unit: str  # what stood in brackets, or a unit's name before or after the words


def folded(text: Any) -> str:
    """Text as it is compared: whatever its case, width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", str(text)).casefold().split())


@lru_cache(maxsize=4096)
def parse(cell: str) -> Header:
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", cell[:200]))
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]", text)
    words = re.findall(r"[^\W_]+", text.replace(bracket[0], " ") if bracket else text)
    if bracket or len(words) < 2:
        return Header(" ".join(words), bracket[1].strip().removeprefix("in ") if bracket else "")
    if words[0] in ("hours", "days") and words[1:] in (["remaining"], ["left"]):
        return Header("remaining", words[0])
    rest = " ".join(words[:-1]).removesuffix(" in")
    if words[-1] in TIME_UNITS and _is("due|remaining", rest) and words[-1] != "day":
        return Header(rest, words[-1])
    if words[-1] in ITEM_UNITS and _is("quantity|capacity", rest) and len(rest) > 1:
        return Header(rest, words[-1])
    return Header(" ".join(words), "")


def candidates(kind: str, cells: list[Any], context: Context) -> dict[str, list[int]]:
    """For each field that the cells name, the columns that name it best."""
    texts = {at: cell for at, cell in enumerate(cells) if isinstance(cell, str) and cell}
    found = {}
    for field in NAMES[kind]:
        for name in context.columns.get(field, ()):
            exact = [at for at, text in texts.items() if folded(text) == folded(name)]
            loose = [at for at, text in texts.items() if name and parse(text).words == folded(name)]
            if exact or loose:
                found[field] = exact or loose
                context.headers_found.add((field, name))
                break
    taken = {at for columns in found.values() for at in columns}
    free = {at: parse(text).words for at, text in texts.items() if at not in taken}
    for field, patterns in NAMES[kind].items():
        rival = {"quantity": "on_hand", "on_hand": "quantity"}.get(field, "")
        if "" in context.columns.get(field, ()) or taken.intersection(found.get(rival, ())):
            continue
        for pattern in patterns:
            fits = [at for at, words in free.items() if re.fullmatch(pattern, words)]
            if fits and field not in found:
                found[field] = fits
                free = {at: words for at, words in free.items() if at not in fits}
    return found


def known_names(cells: Iterable[Any], context: Context) -> int:
    """How many fields these cells name, as a header of any kind of table."""
    return max(len(candidates(kind, list(cells), context)) for kind in NAMES)


def item_unit(text: Any) -> str:
    """A unit of quantity as it is compared: "Wafers" is "wafer", and "pcs" is "piece"."""
    unit = folded(text).strip("()[]. ")
    return "piece" if unit in PIECES else unit.removesuffix("s")


def _is(fields: str, words: str) -> bool:
    patterns = (p for kind in NAMES.values() for f in fields.split("|") for p in kind.get(f, ()))
    return any(re.fullmatch(pattern, words) for pattern in patterns)
