"""A matplotlib Figure that keeps its style after it has left the report."""

import io
from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from tagbench.drawing.style import themed

# With no date and no version in it, the same figure gives the same file.
_SAVING: dict[str, dict[str, Any]] = {
    "pdf": {"metadata": {"CreationDate": None, "Creator": None, "Producer": None}},
    "svg": {"metadata": {"Date": None, "Creator": None}},
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 3}},
}


class ReportFigure(Figure):
    """matplotlib reads rcParams as it saves, for the type of a PDF's fonts among much else.

    Attributes
    ----------
    caption
        The title and the note, even if they are not drawn.
    rc
        The rcParams that it was drawn under.
    """

    caption: str
    rc: Mapping[str, Any]

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        """Save it as any Figure, but under the style that it was drawn in."""
        with themed(self.rc):
            super().savefig(*args, **kwargs)

    def as_bytes(self, form: str) -> bytes:
        """The content of a "pdf", "svg" or "png" file."""
        file = io.BytesIO()
        self.savefig(file, format=form, **_SAVING[form])
        return file.getvalue()

    def freeze_layout(self) -> None:
        """Lay it out once, and not for each file that is saved, which halves the time to save."""
        with themed(self.rc):
            if engine := self.get_layout_engine():
                engine.execute(self)
            self.set_layout_engine(None)

    def _repr_png_(self) -> bytes:
        """A notebook shows a Figure by itself only once pyplot has been used."""
        return self.as_bytes("png")
