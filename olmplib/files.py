"""Where the shipped files are, and how to write files safely."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def bundled(folder: str) -> Path:
    """The shipped `data` or `notebooks` folder, in a wheel or in a checkout."""
    package = Path(__file__).resolve().parent
    packed = package / "_bundled" / folder
    return packed if packed.is_dir() else package.parent / folder


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path that replaces `path` only if the block ends well."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}.{path.name}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def shield(text: str) -> str:
    """Put an apostrophe before CSV text that a spreadsheet would run as a formula."""
    return f"'{text}" if _looks_like_formula(text) else text


def unshield(text: str) -> str:
    """Undo `shield`."""
    return text[1:] if text.startswith("'") and _looks_like_formula(text) else text


def _looks_like_formula(text: str) -> bool:
    # Looking past apostrophes keeps `shield` reversible for text that starts with one.
    return text.lstrip("' ").startswith(FORMULA_STARTS)
