"""A table's numbers, and the same as Markdown, HTML and CSV."""

import html
import re
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tagbench.drawing.text import MINUS, number, printable
from tagbench.store.files import escape_cell


@dataclass(frozen=True, eq=False)
class Table:
    """A DataFrame, with what is needed to print it.

    Attributes
    ----------
    values
        The index names the rows. The columns have one level, or two if they are grouped.
    bold
        True for each value to set in bold. It may lack columns.
    words
        What to print in place of a value, such as "timeout". It may lack columns.
    decimals
        How many a float gets, in place of three significant digits.
    right
        The columns of text that are aligned as numbers are.
    """

    caption: str
    values: pd.DataFrame
    bold: pd.DataFrame | None = None
    words: pd.DataFrame | None = None
    decimals: int | None = None
    right: Collection[Hashable] = ()

    def text(self) -> np.ndarray:
        """The values as plain text."""
        text: np.ndarray = np.vectorize(self.spell, [object])(self.values.astype(object))
        if self.words is None:
            return text
        words = self.words.reindex(columns=self.values.columns).to_numpy(object, na_value="")
        return np.where(words == "", text, words)

    def key_text(self) -> np.ndarray:
        """The levels of the index as plain text."""
        return np.asarray(np.vectorize(self.spell, [object])(self.keys().astype(object)))

    def is_bold(self) -> np.ndarray:
        """A mask with the shape of the values."""
        if self.bold is None:
            return np.zeros(self.values.shape, bool)
        return self.bold.reindex(columns=self.values.columns).isin([True]).to_numpy()

    def is_numeric(self) -> list[bool]:
        """For each level of the index, and then each column."""
        types = [*self.keys().dtypes.items(), *self.values.dtypes.items()]
        return [pd.api.types.is_numeric_dtype(kind) or name in self.right for name, kind in types]

    def keys(self) -> pd.DataFrame:
        """The levels of the index, of which a plain row number has none."""
        index = self.values.index
        levels = index.to_frame(index=False)
        return levels if any(index.names) else levels.iloc[:, :0]

    def spell(self, value: object) -> str:
        """A value or a label as plain text."""
        if isinstance(value, str):
            return printable(value)
        if not isinstance(value, int | float) or np.isnan(value):
            return ""
        if isinstance(value, float) and self.decimals:
            return f"{value:z.{self.decimals}f}".replace("-", MINUS)
        return number(value).replace("-", MINUS)

    def flat(self, escape: Callable[[str], str], bold: str) -> pd.DataFrame:
        """The index and the values as marked-up text, under one row of titles."""
        text = np.vectorize(escape, [object])(np.hstack([self.key_text(), self.text()]))
        is_bold = np.pad(self.is_bold(), [(0, 0), (self.keys().shape[1], 0)])
        text[is_bold] = [bold.format(own) for own in text[is_bold]]
        titles = [escape(_title(column)) for column in [*self.keys(), *self.values]]
        return pd.DataFrame(text, columns=titles, dtype=object)


def _title(column: object) -> str:
    return ": ".join(filter(None, column)) if isinstance(column, tuple) else str(column)


def escape(text: str) -> str:
    """Text that Markdown leaves as it is. An underscore inside a word is never markup."""
    text = html.escape(printable(text), quote=False)
    return re.sub(r"[\\`*\[\]|$~#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def markdown(table: Table, bare: bool = False) -> str:
    """A pipe table, under its caption unless it is `bare`."""
    flat = table.flat(escape, "**{}**")
    rules = ["---:" if is_numeric else "---" for is_numeric in table.is_numeric()]
    lines = (
        f"| {' | '.join(row)} |\n"
        for row in [flat.columns.tolist(), rules, *flat.to_numpy().tolist()]
    )
    return ("" if bare else f"{escape(table.caption)}\n\n") + "".join(lines)


def to_html(table: Table) -> str:
    """A `table` element. Numbers and their titles have the class `n`, which aligns them."""
    flat = table.flat(lambda text: html.escape(printable(text)), "<b>{}</b>")
    grid, is_numeric = np.vstack([flat.columns, flat]), np.array(table.is_numeric())
    grid[:, is_numeric] = '<div class="n">' + grid[:, is_numeric] + "</div>"
    frame = pd.DataFrame(grid[1:], columns=grid[0])
    return frame.to_html(index=False, escape=False, border=0, justify="left")


def to_csv(values: pd.DataFrame) -> str:
    """Numbers at full precision under one row of titles, and text that is never a formula."""
    flat = values.set_axis([*map(_title, values.columns)], axis=1)
    flat = flat.reset_index(drop=not any(flat.index.names), allow_duplicates=True).astype(object)
    flat = flat.map(lambda value: escape_cell(value) if isinstance(value, str) else value)
    return flat.to_csv(index=False, header=[*map(escape_cell, flat.columns)], lineterminator="\n")
