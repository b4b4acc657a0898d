"""The numbers in an answer as people type it, such as "C = 78 h." or "1 before 3, 2 before 4".

Each function gives None for a text that is unclear. `pages/typed_answers.js` does the same.
"""

import re

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)"
NOUNS = "at|h|(?:step|order|position|sentence|pair|sequence|state|item|hour|hr)s?"
ARROW = "->|[→≺<]|before|then"
FILLER = re.compile(rf"(?<![a-z])(?:{NOUNS})(?![a-z])|[.!]\s*$")
LABEL = re.compile(r"[a-z]\w*\s*=")
HEDGE = re.compile(r"[!<>]=|\b(?:or|not)\b")
BETWEEN = re.compile(r"and|[\s,;&()\[\]{}]")
DASH = re.compile(r"(?<=\d)(?:-|\s+-\s+)(?=\d)")  # as in 3-1-2, where it is no minus
PAIR = re.compile(
    rf"[(\[{{]\s*({NUMBER})[\s,;]+({NUMBER})\s*[)\]}}]|({NUMBER})\s*(?:{ARROW})\s*({NUMBER})"
)


def number_in(text: str) -> str | None:
    """The number may follow its name, or its working, and an equals sign."""
    bare = _bare(text.rpartition("=")[2]).strip(" \t\n()[]{}")
    return bare if re.fullmatch(NUMBER, bare) and not HEDGE.search(text.lower()) else None


def numbers_in(text: str) -> list[str] | None:
    words = BETWEEN.sub(" ", re.sub(ARROW, " ", _bare(LABEL.sub(" ", text.lower())))).split()
    return words if all(re.fullmatch(NUMBER, word) for word in words) else None


def pairs_in(text: str) -> list[list[str]] | None:
    bare = _bare(text)
    if not BETWEEN.sub("", PAIR.sub(" ", bare)):
        return [[number for number in found if number] for found in PAIR.findall(bare)]
    alone = BETWEEN.sub(" ", bare).split()  # one pair needs no brackets
    return [alone] if len(alone) == 2 and all(re.fullmatch(NUMBER, n) for n in alone) else None


def _bare(text: str) -> str:
    return DASH.sub("→", FILLER.sub(" ", text.lower().replace("−", "-")))
