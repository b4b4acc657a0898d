"""Dates as people write them."""

import re
import unicodedata
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache

MONTHS = "january february march april may june july august september october november december"
WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
CLOCK = (
    r"(?:(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?P<zone>z|utc|gmt)?(?:(?P<sign>[-+])(?P<ahead>\d\d?):?(?P<and>\d\d)?)?)?)?"
)
YEAR = r"(?P<y>\d{4}|\d\d)"
FORMS = [
    re.compile(WEEKDAY + form + CLOCK, re.ASCII)
    for form in (
        r"(?P<y>\d{4})[-/.年년] ?(?P<m>\d\d?)[-/.月월] ?(?P<d>\d\d?)[.日일]?",
        rf"(?P<a>\d\d?)[-/.] ?(?P<b>\d\d?)[-/.] ?{YEAR}",
        rf"{DAY}[-/. ]*(?P<name>[a-z]{{3,9}})[-/., ]*{YEAR}",
        rf"(?P<name>[a-z]{{3,9}})[-/. ]*{DAY}[-/., ]+{YEAR}",
    )
]
DAY_FIRST, MONTH_FIRST, EITHER = "day", "month", "either"


@lru_cache(maxsize=2**18)
def readings(text: str) -> dict[str, date]:
    """The date or datetime under each order of day and month that makes sense of the text."""
    plain = " ".join(unicodedata.normalize("NFKC", text[:80]).lower().split())
    match = next(filter(None, (form.fullmatch(plain) for form in FORMS)), None)
    if match is None:
        return {}
    parts = match.groupdict()
    if "a" in parts:
        orders = {DAY_FIRST: (parts["b"], parts["a"]), MONTH_FIRST: (parts["a"], parts["b"])}
    else:
        orders = {EITHER: (parts.get("m") or _month(parts["name"]), parts["d"])}
    found = {}
    for order, (month, day) in orders.items():
        year = int(parts["y"]) + (2000 if len(parts["y"]) == 2 else 0)
        try:
            found[order] = _with_clock(date(year, int(month), int(day)), parts)
        except (ValueError, OverflowError):
            continue
    return found


def _month(name: str) -> int:
    return next((at for at, month in enumerate(MONTHS.split(), 1) if month.startswith(name)), 0)


def _with_clock(day: date, parts: dict[str, str]) -> date:
    if parts["hour"] is None:
        return day
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    zone = None
    if parts["zone"] or parts["sign"]:
        offset = timedelta(hours=int(parts["ahead"] or 0), minutes=int(parts["and"] or 0))
        zone = timezone(-offset if parts["sign"] == "-" else offset)
    midnight = datetime(day.year, day.month, day.day, tzinfo=zone)
    if (hour, minute, second) == (24, 0, 0):
        return midnight + timedelta(days=1)
    return midnight.replace(hour=hour, minute=minute, second=second)
