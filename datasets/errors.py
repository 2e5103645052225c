"""The one error for bad input, and the phrases that its messages share."""

import difflib
import re
from collections.abc import Iterable, Sequence

_BINARY = re.compile(r"(?s)[\0-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffd].*")


class InputError(ValueError):
    """Bad input. The message is one line with the file, the place, the cause and the remedy."""

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.splitlines()))  # even a file's name can hold a line end


def nearest(name: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown name: "did you mean 'x'?", or else "choose from a, b, c"."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    if close:
        return f"did you mean {by_folded[close[0]]!r}?"
    return "choose from " + ", ".join(by_folded.values())


def quoted(text: str | bytes, limit: int = 60) -> str:
    """A user's text, made short and safe for a one-line message."""
    if not isinstance(text, str):
        text = text[: 4 * limit].decode(errors="replace")
    text = text if len(text) <= limit else text[:limit] + "..."
    return repr(_BINARY.sub("<binary>", text))


def some(names: Sequence[str]) -> str:
    """The first few of `names`, quoted."""
    return ", ".join(map(quoted, names[:3])) + (", ..." if len(names) > 3 else "")


def count(number: int, noun: str, plural: str = "") -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {plural or noun + 's'}"
