"""A run becomes tables, plots and a page, from the files of its results folder alone."""

from tagbench.drawing import units as _units
from tagbench.report.calls import figure, names, table, write
from tagbench.report.merging import merge
from tagbench.report.selection import select
from tagbench.report.terminal import summary

UNITS = tuple(_units.UNITS)

__all__ = ["UNITS", "figure", "merge", "names", "select", "summary", "table", "write"]
