"""Numbers and users' names as text."""

import hashlib
import math
import re
from collections import Counter
from collections.abc import Iterable

DASH, MINUS, TIMES = "\N{EN DASH}", "\N{MINUS SIGN}", "\N{MULTIPLICATION SIGN}"


def number(value: float | None) -> str:
    """An integer in full, anything else to three significant digits, and never an exponent."""
    if value is None:
        return ""
    if not math.isfinite(value):
        return str(value)
    if isinstance(value, int) or value == 0:
        return f"{value:,.0f}"
    magnitude = int(f"{value:.2e}".partition("e")[2])
    return f"{value:,.{max(0, 2 - magnitude)}f}"


def brief(value: float, digits: int = 3) -> str:
    """That many significant digits in few characters: 0.025, 310, 12.5k, 3M."""
    value = float(f"{value:.{digits}g}")
    for power, prefix in ((12, "T"), (9, "G"), (6, "M"), (3, "k")):
        if abs(value) >= 10**power:
            return f"{value / 10**power:g}{prefix}"
    return f"{value:g}".replace("e-0", "e-")


def compact(value: float) -> str:
    """A size in about five characters: 0.053, 0.530, 53.0, 53k."""
    if value >= 1000:
        return brief(value)
    return f"{value:#.2g}".replace("e-0", "e-") if 0 < value < 0.1 else number(value)


def printable(text: str) -> str:
    """One line, with control characters spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shorten(text: str, width: int) -> str:
    """Drop the middle, since names that are alike tend to differ at an end."""
    if len(text) <= width:
        return text
    tail = (width - 1) // 2
    return text[: width - 1 - tail] + "…" + text[-tail:]


def fold(name: str, width: int, longest_word: int | None = None) -> list[str]:
    """A name in lines of `width` characters, broken at punctuation, and in too long a word."""
    lines, most = [""], longest_word or width
    for word in re.split(r"(?<=[:+/@= -])|(?<=,)(?!\d)", name):
        for start in range(0, len(word), most):
            piece = word[start : start + most]
            if lines[-1] and len(lines[-1] + piece) > width:
                lines.append("")
            lines[-1] += piece
    return lines


def slugs(names: Iterable[str]) -> dict[str, str]:
    """Safe file names. Only names that would meet, even where case is ignored, get a hash."""
    safe = {name: re.sub(r"[^a-z0-9]+", "-", name.lower())[:48].strip("-") for name in names}
    users = Counter(safe.values())
    return {
        name: slug
        if slug and (users[slug] == 1 or slug == name)
        else f"{slug}-{hashlib.sha256(ascii(name).encode()).hexdigest()[:6]}".lstrip("-")
        for name, slug in safe.items()
    }


def counted(count: int, noun: str) -> str:
    """As in "1 cell" or "2,166 cells"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listing(names: Iterable[str], most: int = 6) -> str:
    names = list(names)
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
