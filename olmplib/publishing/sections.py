"""A page's text, split at its headings, for the table of contents and the search."""

from typing import NamedTuple

from lxml import html

PROSE = '//div[contains(@class, "text_cell_render")][not(ancestor::details)]/*'  # no answers
LEVELS = {"h1": 1, "h2": 2, "h3": 3}


class Section(NamedTuple):
    level: int
    anchor: str
    heading: str
    text: str


def sections(body: str) -> list[Section]:
    found: list[Section] = []
    for block in html.fragment_fromstring(body, create_parent="div").xpath(PROSE):
        words = " ".join(block.text_content().replace("¶", "").split())
        if block.tag in LEVELS:
            found.append(Section(LEVELS[block.tag], block.get("id", ""), words, ""))
        elif found:
            found[-1] = found[-1]._replace(text=f"{found[-1].text} {words}".lstrip())
    return found
