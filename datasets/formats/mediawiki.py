"""MediaWiki's XML dumps, read as a stream. Each revision of an article is a document."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from tagbench.datasets.errors import InputError, count_of
from tagbench.datasets.formats.opening.files import InputFile

_ARTICLES = "0"  # their namespace


class Revision(NamedTuple):
    page: tuple[str, str]  # the wiki and the title
    name: str
    text: bytes  # none if it is hidden


def read_revisions(source: InputFile, notes: list[str]) -> Iterator[Revision]:
    """The articles' revisions, in the dump's order. `notes` gets what was left out."""
    wiki = title = namespace = ""
    prefixes: dict[str | None, str] = {}
    left_out = 0
    for element in _closed_elements(source):
        schema, brace, tag = element.tag.rpartition("}")
        if tag == "dbname":
            wiki = element.text or ""
        elif tag == "namespace":
            prefixes[element.text] = element.get("key", "")
        elif tag == "title":
            title = element.text or ""
            # Dumps from before 2012 have no <ns>, and show the namespace only as in `Talk:Guam`.
            namespace = prefixes.get(title.partition(":")[0] if ":" in title else "", _ARTICLES)
        elif tag == "ns":
            namespace = (element.text or "").strip()
        elif tag == "revision":
            if namespace == _ARTICLES:
                number, text = (element.findtext(schema + brace + t, "") for t in ("id", "text"))
                name = f"{title.replace(' ', '_')}#{number}"
                yield Revision((wiki, title), name, text.encode())
            else:
                left_out += 1
            element.clear()
        elif tag in ("page", "logitem"):
            element.clear()
    notes.append(
        f"took only articles (namespace 0), and left out {count_of(left_out, 'revision')} of "
        "other pages"
    )


def _closed_elements(source: InputFile) -> Iterator[Element]:
    parser: Any = XMLPullParser(["end"])
    for piece in chain(source.pieces(), [None]):
        try:
            if piece is None:
                parser.close()
            else:
                parser.feed(piece)
            events = list(parser.read_events())
        except (ParseError, LookupError, ValueError) as error:  # the last two for an encoding
            cause = "cut short" if piece is None else "damaged"
            raise InputError(f"the dump is {cause} ({error}); copy it again") from None
        for _, element in events:
            yield element
