"""The character matrix of a NEXUS file."""

import re
from collections.abc import Iterator
from itertools import groupby

from tagbench.datasets.errors import InputError, count, quoted
from tagbench.datasets.formats.files import decode
from tagbench.datasets.formats.records import Records, resolve_matches
from tagbench.datasets.formats.tokens import Token, statements

_IUPAC = "A:A C:C G:G T:T R:AG Y:CT S:CG W:AT K:GT M:AC B:CGT D:AGT H:ACT V:ACG N:ACGT"
_AMBIGUITY_CODES = {frozenset(entry[2:]): entry[0] for entry in _IUPAC.split()}
_STATE_SET = re.compile(r"[({]([^(){}]*)[)}]")


def commands(text: bytes) -> Iterator[tuple[str, str, list[Token]]]:
    """The block, the name and the arguments of each command; the first two in lower case."""
    block = ""
    for first, *arguments in statements(re.sub(r"(?i)#NEXUS", "", decode(text), count=1)):
        name = first.text.lower()
        if name == "begin" and arguments:
            block = arguments[0].text.lower()
        yield block, name, arguments


def read_nexus(text: bytes) -> Records:
    settings: dict[str, str] = {}
    matrices: list[list[Token]] = []
    for block, name, arguments in commands(text):
        if block not in ("taxa", "data", "characters"):
            continue
        if name in ("dimensions", "format") and not matrices:
            settings |= _settings(arguments)
        elif name == "matrix":
            matrices.append(arguments)
    if not matrices:
        raise InputError(
            "this NEXUS file has no sequences; if it holds a tree, give it with --tree"
        )
    for setting in ("transpose", "nolabels", "equate", "tokens"):
        if settings.get(setting, "no") != "no":
            raise InputError(f"FORMAT {setting.upper()} is not supported; save the data as FASTA")
    if not settings.get("nchar", "").isdecimal():
        raise InputError("the matrix has no width; add DIMENSIONS NCHAR=")
    records = _read_matrix(matrices[0], settings)
    if len(matrices) > 1:
        records.notes.append(f"took the first of {len(matrices)} matrices")
    return records


def _settings(arguments: list[Token]) -> dict[str, str]:
    settings, key = {}, ""
    rest = iter(arguments)
    for token in rest:
        if token.means("="):
            settings[key] = next(rest, token).text.lower()
        else:
            key = token.text.lower()
            settings[key] = "yes"
    return settings


def _read_matrix(tokens: list[Token], settings: dict[str, str]) -> Records:
    width, is_protein = int(settings["nchar"]), settings.get("datatype") == "protein"
    lines = [list(line) for _, line in groupby(tokens, lambda token: token.line)]
    if settings.get("interleave", "no") == "no":
        rows = _sequential(lines, width, is_protein)
    else:
        rows = _interleaved(lines, is_protein)
    for name, row in rows:
        if len(row) != width:
            raise InputError(
                f"row {quoted(name)} has {count(len(row), 'character')}, but NCHAR is {width:,}; "
                "is the file truncated, or INTERLEAVE missing?"
            )
    if not rows or settings.get("ntax", str(len(rows))).lstrip("0") != str(len(rows)):
        raise InputError(
            f"the matrix has {count(len(rows), 'row')}, but NTAX is {settings.get('ntax')}; "
            "is the file truncated?"
        )
    missing, gap = settings.get("missing", "?")[:1].upper(), settings.get("gap", "-")[:1].upper()
    symbols = str.maketrans(
        ({} if missing in ("", "-") or missing.isalpha() else {missing: "?"}) | {gap or "-": "-"}
    )
    sequences = [row.upper().translate(symbols).encode() for _, row in rows]
    match = settings.get("matchchar", "").upper().encode()[:1]
    return resolve_matches(Records([name for name, _ in rows], sequences, "yes"), match)


def _sequential(lines: list[list[Token]], width: int, is_protein: bool) -> list[tuple[str, str]]:
    rows, rest = [], iter(lines)
    for name, *start in rest:
        pieces = [_states(start, is_protein)]
        length = len(pieces[0])
        while length < width and (line := next(rest, None)):
            pieces.append(_states(line, is_protein))
            length += len(pieces[-1])
        rows.append((name.text, "".join(pieces)))
    return rows


def _interleaved(lines: list[list[Token]], is_protein: bool) -> list[tuple[str, str]]:
    rows: dict[str, tuple[str, list[str]]] = {}
    for name, *piece in lines:
        key = name.text.replace("_", " ")  # NEXUS has two spellings of a space
        rows.setdefault(key, (name.text, []))[1].append(_states(piece, is_protein))
    return [(name, "".join(pieces)) for name, pieces in rows.values()]


def _states(tokens: list[Token], is_protein: bool) -> str:
    """One character for each column: a set such as {AG} or (A,G) becomes its IUPAC code."""

    def code(found: re.Match[str]) -> str:
        states = frozenset(found[1].upper().replace("U", "T")) - {","}
        return "X" if is_protein else _AMBIGUITY_CODES.get(states, "N")

    text = "".join(token.text for token in tokens)
    return _STATE_SET.sub(code, text) if "(" in text or "{" in text else text
