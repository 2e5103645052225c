"""A question that the paper leaves open: store the tags, sample them, or locate?"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from tagbench.claims.evidence import best, case, in_memory, query
from tagbench.claims.verdicts import Case, Claim, Measure, spread
from tagbench.drawing.marks import BLACK, BLUE, GREEN, ORANGE, Mark
from tagbench.drawing.panels import dots, handle, log_axis
from tagbench.drawing.sheet import Picture, Sheet
from tagbench.drawing.view import View
from tagbench.store.results import Row

_KINDS = {
    "Positions": ("column", "graph_pos"),
    "Documents": ("da",),
    "Species": ("species",),
}
_WAYS = {
    "rle": ("the tags under rle", Mark(ORANGE, "o")),
    "grammar": ("the tags under their smallest RePair grammar", Mark(BLUE, "D")),
    "sampled": ("the tags at every 16th column, reached by LF", Mark(GREEN, "^")),
    "locate": ("no tag array: the r-index locates each occurrence", Mark(BLACK, "s")),
}
_SPACE = {
    way: Measure(f"{way} bits", f"added bits for each BWT run, with {meaning}", leads=True)
    for way, (meaning, _) in _WAYS.items()
}
_TIME = {
    way: Measure(f"{way} µs", "its microseconds to list a pattern's distinct tags", leads=True)
    for way in _WAYS
}
_ROWS = Measure("rows", "occurrences of a pattern, on average")
_ANSWERS = Measure("tags", "distinct tags among them")


def _ways(view: View, dataset: str, array: str) -> Mapping[str, Row]:
    cells = view.cells[dataset].get(array, {})
    rows = {
        "rle": cells.get("rle"),
        "grammar": best(view, dataset, array, lambda stages: "repair" in stages, in_memory),
        "sampled": cells.get("sampled"),
        "locate": cells.get("locate"),
    }
    return {way: row for way, row in rows.items() if row and query(row, "distinct")}


def _cases(view: View) -> Iterator[Case]:
    for kind, arrays in _KINDS.items():
        for dataset, array in ((name, array) for name in view.headline for array in arrays):
            ways = _ways(view, dataset, array)
            if "locate" not in ways or len(ways) < 2:
                continue
            figures = {
                _ROWS: query(ways["locate"], "distinct", "mean_rows"),
                _ANSWERS: query(ways["locate"], "distinct", "mean_answers"),
            }
            for way, row in ways.items():
                figures[_SPACE[way]] = 8 * row["added_bytes"] / row["r"]
                figures[_TIME[way]] = (query(row, "distinct") or 0) / 1000
            spreads = {measure: spread([value]) for measure, value in figures.items()}
            name = f"{array} of {dataset}"
            yield replace(case(view, name, dataset, spreads), group=kind)


def _draw(view: View) -> Picture:
    cases = list(_cases(view))
    kinds = list(dict.fromkeys(case.group for case in cases))
    used = [way for way in _WAYS if any(_SPACE[way] in case.figures for case in cases)]
    sheet = Sheet(
        "Store the tags, sample them, or locate?",
        "Each collection has a point for each way. Memory is what an index needs beyond its "
        "run-length BWT. Time is for listing the distinct tags of one pattern.",
        [" and ".join(_KINDS[kind]) for kind in kinds] * 2,
        {way: handle(_WAYS[way][1], False) for way in used},
        x="occurrences of a pattern",
        columns=len(kinds),
        height=1.5,
        gap=0.5,
    )
    panels = iter(sheet.panels)
    for label, measures in {"added bits per BWT run": _SPACE, "µs per pattern": _TIME}.items():
        every = [f.median for c in cases for m in measures.values() if (f := c.figures.get(m))]
        for kind, axes in zip(kinds, panels, strict=False):
            log_axis(axes, "x", (f.median for c in cases if (f := c.figures[_ROWS])))
            log_axis(axes, "y", every)
            axes.set_ylabel(label if kind == kinds[0] else "")
            for figures in (c.figures for c in cases if c.group == kind):
                for way, measure in measures.items():
                    if (x := figures[_ROWS]) and (y := figures.get(measure)):
                        dots(axes, [x.median], [y.median], _WAYS[way][1], 1.1)
    return sheet.picture("claim-8")


LOOKUP = Claim(
    8,
    "Storing tags, sampling them, or locating",
    "This is no claim of the paper's. An index can store its tag array, keep a sample of it, or do "
    "without it: what does each cost?",
    "Each case is a tag of a collection at its largest, under locate and another way, on the "
    "longest patterns that were asked. Memory is added_bytes: what is kept beyond the run-length "
    "BWT.",
    [_ROWS, _ANSWERS, *(measure for way in _WAYS for measure in (_SPACE[way], _TIME[way]))],
    "Times leave out the search, which all ways share. They are those of our readers, on one "
    "machine, for patterns drawn from the text. locate is charged for phi and the toeholds, which "
    "an index that must locate anyway has already.",
    _cases,
    _draw,
)
