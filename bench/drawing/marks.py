"""How a family is drawn in every figure, and a codec where figures show its members apart."""

from collections.abc import Iterable
from itertools import cycle, product
from typing import Any

import matplotlib as mpl
import pandas as pd
import seaborn as sns

from tagbench.drawing.specs import MAIN_FAMILIES, YARDSTICK, Spec
from tagbench.drawing.view import RunView

Mark = dict[str, Any]  # the properties of a Line2D
GREY = "0.55"
GUIDE: Mark = {"color": "0.4", "linewidth": 0.6, "linestyle": ":", "zorder": 1}
# In the order of the palette, which a style may replace.
_MARKERS = {
    **{"grammar": "s", "run-length": "o", "differential": "^", "zstd": "X", "rlz": "D"},
    **{"sampled": "p", "phi": "<", "locate": "h", "lf": ">", "pcodec": "H", "xz": "P"},
}
_AFTER = {"delta": "v", "rle": "P"}  # a chain that starts so
_SPARE_MARKERS = "<>phHDd8vP"
_USERS_MARKERS = "*PDv^so"
_DASHES = ["-", "-.", ":", "--"]


def plain(place: int, marker: str) -> Mark:
    """A line in that colour of the palette."""
    palette = sns.color_palette()
    return {
        "color": palette[place % len(palette)],
        "marker": marker,
        "markersize": mpl.rcParams["lines.markersize"],
        "markeredgewidth": 0,
        "linewidth": mpl.rcParams["lines.linewidth"],
        "linestyle": "-",
        "zorder": 2,
    }


def marks(view: RunView, frame: pd.DataFrame, by: str) -> dict[str, Mark]:
    """The mark of each value of the column `by` of a frame with a `codec`, in a legend's order.

    A family's members have its colour, and the one that is no chain has its marker too.
    """
    of_family = _of_families(view)
    names = frame.drop_duplicates("codec").set_index("codec")[by]
    found: dict[str, Mark] = {}
    for family in view.families(names.index):
        members = view.codecs[
            (view.codecs["family"] == family) & view.codecs.index.isin(names.index)
        ]
        own, taken = of_family[family], set[tuple[str, str]]()
        styles = [own["linestyle"], *_DASHES]
        for name, spec in zip(names[members.index], members["spec"], strict=True):
            if name not in found:
                *before, _ = Spec.parse(spec).stages
                usual = _AFTER.get(before[0], ">") if before and name != family else own["marker"]
                looks = list(product(styles, [usual, *_SPARE_MARKERS]))
                dashes, marker = next((look for look in looks if look not in taken), looks[0])
                taken.add((dashes, marker))
                found[name] = own | {"marker": marker, "linestyle": dashes}
    return found


def _of_families(view: RunView) -> dict[str, Mark]:
    places, found = {family: i for i, family in enumerate(_MARKERS)}, {}
    users = zip(cycle(_USERS_MARKERS), cycle(_DASHES))
    others = enumerate(cycle(_SPARE_MARKERS), len(MAIN_FAMILIES))
    for _, codec in view.codecs.drop_duplicates("family").iterrows():
        family = Spec.parse(codec["spec"]).family
        if codec["is_users"]:  # dark, thick and on top, so that it stands out in greyscale too
            marker, dashes = next(users)
            mark = plain(0, marker)
            mark.update(color=mpl.rcParams["text.color"], linestyle=dashes, zorder=3)
            mark["linewidth"] *= 1.8
            mark["markersize"] *= 2 if marker == "*" else 1.3
        elif family == YARDSTICK:
            mark = plain(0, "d") | {"color": GREY, "zorder": 1.5}
        else:
            mark = (
                plain(places[family], _MARKERS[family])
                if family in places
                else plain(*next(others))
            )
        found[codec["family"]] = mark | ({"linestyle": "--"} if codec["kind"] == "index" else {})
    return found


def in_turn(names: Iterable[str]) -> dict[str, Mark]:
    """A mark for each of some things that are no codecs."""
    markers = cycle("osD^v<>PXp")
    return {name: plain(i, next(markers)) for i, name in enumerate(dict.fromkeys(names))}


def unjoined(marks: dict[str, Mark]) -> dict[str, Mark]:
    """The same marks, for points that no line joins."""
    return {name: mark | {"linestyle": ""} for name, mark in marks.items()}
