"""A run becomes tables, plots and a page, from its results.csv and run.json alone."""

from tagbench.drawing.units import UNITS
from tagbench.report.folder import write
from tagbench.report.merging import merge
from tagbench.report.selection import select
from tagbench.report.terminal import summary

__all__ = ["UNITS", "merge", "select", "summary", "write"]
