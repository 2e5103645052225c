"""The leaves of a Newick or NEXUS tree, left to right. Nothing recurses, so depth is no limit."""

import re
from collections.abc import Iterator

from tagbench.datasets.errors import InputError, quoted
from tagbench.datasets.formats.files import File, decode, text_of
from tagbench.datasets.formats.nexus import commands
from tagbench.datasets.formats.tokens import Token, statements


def read_leaves(file: File) -> tuple[list[str], list[str]]:
    """The first tree's leaves, and notes."""
    text = text_of(file)
    is_nexus = re.match(rb"(?i)\s*(\[[^\]]*\]\s*)?#NEXUS", text)
    trees = _nexus_trees(text) if is_nexus else _newick_trees(text)
    try:
        if not (first := next(trees, None)):
            raise InputError("the file holds no tree; give one in Newick or NEXUS")
        tokens, translation = first
        leaves = [translation.get(leaf, leaf) for leaf in _leaves(tokens)]
    except InputError as error:
        raise InputError(f"{file.path}: {error}") from None
    try:
        several = next(trees, None) is not None
    except InputError:  # a sampler that still runs leaves its last tree unfinished
        several = True
    return leaves, [f"{file.path.name}: took the first of several trees"] if several else []


def _newick_trees(text: bytes) -> Iterator[tuple[list[Token], dict[str, str]]]:
    has_end = b";" in text
    for tokens in statements(re.sub(r"\A(?:\s*#.*)+", _line_ends, decode(text))):
        if len(tokens) > 1 and tokens[0].text.isdecimal() and tokens[1].means("("):
            del tokens[0]  # PHYLIP writes the number of trees first
        if tokens[0].means("(") or (has_end and len(tokens) in (1, 3)):
            yield tokens, {}
        else:
            raise InputError(
                f"line {tokens[0].line}: a tree starts with '(', not {quoted(tokens[0].text)}; "
                "give one in Newick or NEXUS"
            )


def _line_ends(comments: re.Match[str]) -> str:
    return "\n" * comments[0].count("\n")


def _nexus_trees(text: bytes) -> Iterator[tuple[list[Token], dict[str, str]]]:
    translation: dict[str, str] = {}
    for block, name, arguments in commands(text):
        if name == "taxlabels":  # with no TRANSLATE, a leaf may be its taxon's number
            taxa = [token.text for token in arguments]
            translation = {str(i): taxon for i, taxon in enumerate(taxa, 1)}
            translation |= {taxon: taxon for taxon in taxa}
        elif block == "trees" and name == "translate":
            translation = _translation(arguments)
        elif block == "trees" and name in ("tree", "utree"):
            start = next((i + 1 for i, token in enumerate(arguments) if token.means("=")), 0)
            if arguments[start:]:
                yield arguments[start:], translation


def _translation(arguments: list[Token]) -> dict[str, str]:
    entries: list[list[str]] = [[]]
    for token in arguments:
        if token.means(","):
            entries.append([])
        else:
            entries[-1].append(token.text)
    return {entry[0]: " ".join(entry[1:]) for entry in entries if entry}


def _leaves(tokens: list[Token]) -> list[str]:
    leaves: list[str] = []
    words: list[str] = []  # of the present node's label
    depth, is_leaf, in_length = 0, True, False
    for token in tokens:
        if token.is_word or token.text == "=":
            if not in_length:
                words.append(token.text)
            elif not re.fullmatch(r"(?i)[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan?|inf)", token.text):
                raise InputError(
                    f"line {token.line}: {quoted(token.text)} is no branch length; "
                    "put names that hold a colon in 'quotes'"
                )
        elif token.text == ":":
            in_length = True
        elif token.text == "(":
            if words or in_length or not is_leaf:
                raise InputError(
                    f"line {token.line}: a '(' follows {quoted(' '.join(words) or 'a node')}; "
                    "add the missing , or ; or put the name in 'quotes'"
                )
            depth += 1
        else:
            if not depth:
                raise InputError(f"line {token.line}: a '{token.text}' lies outside the tree's ( )")
            if is_leaf:
                leaves.append(" ".join(words).replace(" = ", "="))
            words, is_leaf, in_length = [], token.text == ",", False
            depth -= token.text == ")"
    if depth:
        raise InputError(f"line {tokens[-1].line}: a '(' is never closed; is the file truncated?")
    return leaves or [" ".join(words)]
