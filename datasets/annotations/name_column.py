"""Finds how to read a table: its delimiter, its header and its column of names.

The column that matches the most documents wins, unless it may do so by accident: a genus is the
first word of many names, and row numbers match any documents that are numbered.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tagbench.datasets.annotations.name_forms import (
    blurred,
    caseless,
    first_word,
    whole_or_first_word,
    without_marks,
)
from tagbench.datasets.annotations.name_matching import NameMatcher, NameMatches, suggest_entries
from tagbench.datasets.annotations.table_rows import TableRow, split_rows, usual_width
from tagbench.datasets.errors import InputError, quoted, quoted_few
from tagbench.messages.suggestions import suggest_name

_INDEX_TITLE = re.compile(r"|unnamed:_0|\.\.\.1|x|index|row(_?names?)?|(s\.?_?)?(n|no|nr|num)\.?")
_NAME_TITLE = re.compile(
    r"(.*[_.]|seq|sample)?(id|name|accession)|strain|sample|isolate|taxon|tip|leaf|genome|sequence"
)


def title_key(title: str) -> str:
    return caseless(title.lstrip("#"))


@dataclass(frozen=True, eq=False)
class NameColumn:
    """A candidate: the table as it reads if one column holds the documents' names."""

    header: list[str]
    rows: list[TableRow]  # below the header
    column: int
    matches: NameMatches

    @property
    def title(self) -> str:
        return self.header[self.column] if self.column < len(self.header) else ""

    @property
    def described(self) -> str:
        return f"column {quoted(self.title) if self.title else self.column + 1}"

    @cached_property
    def lines_of(self) -> dict[int, set[int]]:
        """The table's line numbers for each document that matches a row."""
        places = enumerate(self.matches.places)
        return {i: {self.rows[place].line for place in at} for i, at in places if at}

    @property
    def score(self) -> tuple[int, int]:
        """More matched documents are better, and then fewer loose matches."""
        return len(self.lines_of), -sum(map(len, self.matches.loose.values()))

    @property
    def has_name_title(self) -> bool:
        return bool(_NAME_TITLE.fullmatch(title_key(self.title)))

    @property
    def is_distinct(self) -> bool:
        cells = list(filter(None, self.matches.entries))
        return len(set(cells)) == len(cells)

    @property
    def counts_up(self) -> bool:
        cells = [cell for cell in self.matches.entries if not cell.startswith("#")]
        return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))

    @property
    def is_row_index(self) -> bool:
        """Row numbers need not count up, since they stay with their rows through a sort."""
        are_numbers = all(cell.isdecimal() or cell[:1] == "#" for cell in self.matches.entries)
        is_first = any(self.header) and self.column == 0
        return is_first and are_numbers and bool(_INDEX_TITLE.fullmatch(title_key(self.title)))

    @property
    def may_be_row_numbers(self) -> bool:
        return self.is_row_index or (
            self.counts_up and not self.has_name_title and self.column == 0
        )


def find_name_column(
    text: str, matcher: NameMatcher, wanted: Sequence[str], name_column: str | None
) -> tuple[NameColumn, list[str]]:
    """The column of names, and notes. `wanted` are the titles of the labels' columns."""
    names = {form for name in matcher.documents for form in whole_or_first_word(name)}
    candidates: list[NameColumn] = []
    for delimiter in (d for d in "\t,;|" if d in text):
        found = _candidates(split_rows(text, delimiter, names), matcher, wanted, name_column)
        if found and (not candidates or found[0].score > candidates[0].score):
            candidates = found
        if candidates and candidates[0].score == (len(matcher.documents), 0):
            break
    if not candidates:
        cells = [cell for line in text.split("\n") for cell in re.split("[\t,;]", line)]
        hint = suggest_entries(matcher.documents, cells, "cells")
        cause = f"no column holds the documents' names ({quoted_few(matcher.documents)})"
        remedy = "give a table separated by tabs, commas or semicolons that lists them"
        raise InputError("; ".join(filter(None, [cause, hint, remedy])))
    if name_column:
        return _chosen_by_user(candidates, name_column), []
    best = _most_specific(_best_but_row_numbers(candidates, wanted), candidates)
    _refuse_rival_columns(best, candidates)
    _refuse_wrong_species(best)
    doubt = _reason_to_doubt(best, candidates)
    return best, [f"took {best.described} for the names, though {doubt}"] if doubt else []


def column_titled(name: str, header: list[str]) -> int:
    if not any(header):
        raise InputError(f"no column {quoted(name)}, as the table has no header; add one")
    places = [i for i, title in enumerate(header) if title == name] or [
        i for i, title in enumerate(header) if title_key(title) == title_key(name)
    ]
    if not places:
        raise InputError(f"no column {quoted(name)}; {suggest_name(name, filter(None, header))}")
    if len(places) > 1:
        raise InputError(f"{len(places)} columns are named {quoted(name)}; rename all but one")
    return places[0]


def _candidates(
    rows: list[TableRow], matcher: NameMatcher, wanted: Sequence[str], name_column: str | None
) -> list[NameColumn]:
    """One for each column that matches a document, the best first."""
    columns = [[row.cell(column) for row in rows] for column in range(usual_width(rows))]
    # Loose matching is slow, and other columns need none if one plainly holds the names.
    names = {name for name in matcher.documents if not name.isdecimal()}
    names |= {word for name in names for word in first_word(name) if re.search(r"\D\d", word)}
    held = [2 * len(names.intersection(cells)) > len(matcher.documents) for cells in columns]
    candidates, titles = [], [*(wanted or ["species"]), name_column or ""]
    for column, cells in enumerate(columns):
        strict_only = any(held) and not held[column] and not name_column
        matches = matcher.match(cells, strict_only)
        if not any(matches.places):
            continue
        first = min(place for places in matches.places for place in places)
        header, below = _split_header(rows, first, column == 0, titles)
        skipped = len(rows) - len(below)
        places = [[place - skipped for place in places] for places in matches.places]
        matches = NameMatches(matcher.documents, cells[skipped:], places, matches.loose)
        candidates.append(candidate := NameColumn(header, below, column, matches))
        if (
            title_key(candidate.title) == "genus" and not name_column
        ):  # the epithet may be a column too
            binomials = matcher.match([" ".join(row.cells[column : column + 2]) for row in below])
            if any(binomials.places):
                candidates.append(NameColumn(header, below, column, binomials))
    return sorted(candidates, key=lambda candidate: candidate.score, reverse=True)


def _split_header(
    rows: list[TableRow], first: int, names_lead: bool, titles: list[str]
) -> tuple[list[str], list[TableRow]]:
    """The header, and the rows below it. Titles and comments may stand above; it may be absent."""
    width = usual_width(rows[first:])
    sought = set(map(title_key, filter(None, titles)))

    def score(place: int) -> tuple[int, int, int]:
        cells = rows[place].cells
        # R and pandas give their row names an empty heading, or none.
        is_short = len(cells) == width - 1 > 1 and any(_NAME_TITLE.fullmatch(c) for c in cells)
        filled = sum(map(bool, cells)) + (is_short or not cells[0])
        return len(sought & set(map(title_key, cells))), min(width, filled), -place

    if not first:
        return [""] * width, rows
    place = max(range(first), key=score)
    header, rows = rows[place].cells, rows[place + 1 :]
    are_longer = all(len(row.cells) == len(header) + 1 for row in rows)
    have_row_names = names_lead or all(row.cells[0].isdecimal() for row in rows)
    if are_longer and have_row_names and any(row.cells[-1] for row in rows):
        header = ["", *header]
    return header, rows


def _chosen_by_user(candidates: list[NameColumn], name: str) -> NameColumn:
    header = candidates[0].header
    is_number = name.isdecimal() and name not in header
    column = int(name) - 1 if is_number else column_titled(name, header)
    for candidate in candidates:
        if candidate.column == column:
            return candidate
    raise InputError(
        f"column {quoted(name)} holds none of the documents' names "
        f"({quoted_few(candidates[0].matches.documents)}), but {candidates[0].described} does; "
        "correct --name-column"
    )


def _best_but_row_numbers(candidates: list[NameColumn], wanted: Sequence[str]) -> NameColumn:
    """The best candidate, unless it may be row numbers and another column can be the names."""
    labels = set(map(title_key, wanted or ["species"]))
    best = candidates[0]
    others = [
        t for i, t in enumerate(best.header) if i != best.column and title_key(t) not in labels
    ]
    if not best.may_be_row_numbers or len(best.header) <= 2:
        return best
    for other in candidates:
        if other.title in others and (
            other.has_name_title
            or (best.is_row_index and other.is_distinct and _matches_half_as_many(other, best))
        ):
            return other
    if best.is_row_index and (titled := [t for t in others if _NAME_TITLE.fullmatch(title_key(t))]):
        raise InputError(
            f"column {quoted(titled[0])} holds none of the documents' names "
            f"({quoted_few(best.matches.documents)}), and {best.described} looks like row numbers; "
            f"if they are the names, give --name-column {best.column + 1}"
        )
    return best


def _matches_half_as_many(other: NameColumn, best: NameColumn) -> bool:
    return 2 * len(other.lines_of) >= len(best.lines_of)


def _most_specific(best: NameColumn, candidates: list[NameColumn]) -> NameColumn:
    """Prefer a column that holds more of a name than `best`, as a species does beside a genus."""

    def common_prefix(candidate: NameColumn, document: int) -> int:
        matches = candidate.matches
        both = matches.documents[document], matches.entries[matches.places[document][0]]
        start = os.path.commonprefix([blurred(without_marks(name)) for name in both])  # noqa: RUF071
        return len(start.strip("_"))

    for other in candidates:
        alike = (i for i, lines in other.lines_of.items() if lines <= best.lines_of.get(i, set()))
        if other.lines_of == best.lines_of or all(
            common_prefix(other, i) <= common_prefix(best, i) for i in alike
        ):
            continue
        if _contradicts(other, best):
            best = other
    return best


def _contradicts(other: NameColumn, best: NameColumn) -> bool:
    """Whether `other` has another name, and not just a gap, in a row that `best` matches."""
    cells = {row.line: e for row, e in zip(other.rows, other.matches.entries, strict=True)}
    return any(
        cells.get(line)
        for i, lines in best.lines_of.items()
        for line in lines - other.lines_of.get(i, set())
    )


def _refuse_rival_columns(best: NameColumn, candidates: list[NameColumn]) -> None:
    """Refuse a table in which an equally plausible column gives a document another row."""
    for other in candidates:
        if other.is_row_index or (other.may_be_row_numbers and best.has_name_title):
            continue
        shared = other.lines_of.keys() & best.lines_of.keys()
        disagrees = any(other.lines_of[i].isdisjoint(best.lines_of[i]) for i in shared)
        is_trusted = (
            other.has_name_title and other.is_distinct and _matches_half_as_many(other, best)
        )
        is_doubted = not best.has_name_title or best.counts_up
        if disagrees and (other.score == best.score or (is_trusted and is_doubted)):
            first, second = sorted([best.column + 1, other.column + 1])
            raise InputError(
                f"columns {first} and {second} both hold the documents' names, "
                "but in different rows; choose one with --name-column"
            )


def _reason_to_doubt(best: NameColumn, candidates: list[NameColumn]) -> str:
    if best.may_be_row_numbers and any(best.header):
        return "it may be row numbers"
    if title_key(best.title) == "genus" and not set(best.matches.entries) >= set(
        best.matches.documents
    ):
        return "it holds genera"
    for other in candidates:
        is_rival = (
            other.is_distinct
            and other.has_name_title >= best.has_name_title
            and not other.is_row_index
        )
        is_narrower = len(other.lines_of) < len(best.lines_of) and _matches_half_as_many(
            other, best
        )
        if is_rival and is_narrower and _contradicts(other, best):
            return f"{other.described} holds many of them too; choose with --name-column"
    return ""


def _refuse_wrong_species(best: NameColumn) -> None:
    """Refuse to give `Panthera onca` the row of `Panthera leo` because the genus matches."""
    if best.has_name_title:
        return
    for document, places in zip(best.matches.documents, best.matches.places, strict=True):
        genus, _, rest = document.partition(" ")
        for place in places if rest and genus.isalpha() else ():
            if caseless(best.matches.entries[place]) != caseless(genus):
                continue
            row, start = best.rows[place], caseless(genus) + "_"
            same_genus = [cell for cell in row.cells if caseless(cell).startswith(start)]
            if same_genus and not any(
                blurred(document).startswith(blurred(cell)) for cell in same_genus
            ):
                raise InputError(
                    f"{best.described} holds only the first word of {quoted(document)}, and line "
                    f"{row.line} is about {quoted(same_genus[0])}; add its row, or give "
                    f"--name-column {best.column + 1} if the first word is enough"
                )
