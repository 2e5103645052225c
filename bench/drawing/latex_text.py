"""Users' text as LaTeX that needs no package and no font encoding."""

import re
import unicodedata
from functools import lru_cache

from tagbench.drawing.text import DASH, MINUS, TIMES, printable

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho "
    "varsigma sigma tau upsilon varphi chi psi omega"
)
_CAPITALS = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
_LETTERS = "ß:ss ø:o Ø:O ł:l Ł:L æ:ae Æ:AE œ:oe Œ:OE \N{LATIN SMALL LETTER DOTLESS I}:i"
_ESCAPES = {
    **{character: "\\" + character for character in "_%&#${}"},
    **{character: "{" + character + "}" for character in "[]*"},  # \\ would take them as options
    **{pair[0]: f"\\{pair[2:]}{{}}" for pair in _LETTERS.split()},
    **{
        chr(ord(first) + i): f"$\\{name}$" if len(name) > 1 else name
        for first, names in [("\u03b1", _GREEK), ("\u0391", _CAPITALS)]
        for i, name in enumerate(names.split())
    },
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    DASH: "--",
    "…": r"\dots{}",
    "±": r"$\pm$",
    "µ": r"$\mu$",
    TIMES: r"$\times$",
    MINUS: "$-$",
}
_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvdc", strict=True))


@lru_cache(4096)
def escape(text: str) -> str:
    """Text in plain ASCII. A letter that cannot be set is given by its number, as (U+65E5)."""
    letters = unicodedata.normalize("NFC", printable(text))
    pieces = re.split(r"(?<=-)(?=-)", letters)  # two hyphens would become a dash
    return "{}".join("".join(_set(c) or f"(U+{ord(c):04X})" for c in piece) for piece in pieces)


def unsettable(source: str) -> str:
    """The letters that `escape` gave by their numbers."""
    numbers = dict.fromkeys(re.findall(r"\(U\+([0-9A-F]{4,5})\)", source))
    return "".join(chr(int(number, 16)) for number in numbers)


def _set(character: str) -> str | None:
    if character in _ESCAPES or character.isascii():
        return _ESCAPES.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return None
