"""A figure in a question. It is drawn only when it is to be shown."""

import io
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING

from ..files import digest

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COLOURS = 64  # enough for lines and dots, in a third of the bytes


@dataclass(frozen=True)
class Picture:
    """A figure to put among the paragraphs of a question.

    Parameters
    ----------
    draw
        A function that takes a matplotlib Axes for each panel, and draws on them.
    alt
        What the figure shows, fully enough that a reader who cannot see it can answer.
    panels
        How many panels stand side by side.
    """

    draw: Callable[..., object]
    alt: str
    panels: int = 1

    @property
    def width(self) -> int:
        """Its width on the page, in pixels."""
        return 540 if self.panels == 1 else 760

    def figure(self) -> "Figure":
        """Draw it, in the course's style."""
        from matplotlib.figure import Figure

        from ..plots.style import styled

        with styled():
            figure = Figure(figsize=(self.width / 90, 3.8), layout="constrained")
            figure.subplots(1, self.panels)
            self.draw(*figure.axes)
        return figure

    @cached_property
    def png(self) -> bytes:
        """The content of its file."""
        from PIL import Image

        from ..plots.style import styled

        full, small = io.BytesIO(), io.BytesIO()
        with styled():
            self.figure().savefig(full, format="tiff")  # quick, since it is not compressed
        pixels = Image.open(full).convert("RGB")
        pixels.quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(small, "png")
        return small.getvalue()

    def tag(self, address: str) -> str:
        """Write the HTML that shows it, once it is at an address."""
        return (
            f'<p><img src="{escape(address)}" alt="{escape(" ".join(self.alt.split()))}" '
            f'width="{self.width}" style="max-width:100%;height:auto" /></p>'
        )

    @property
    def file_name(self) -> str:
        """A name that follows from its content, and so gives nothing away."""
        return f"{digest(self.png)[:16]}.png"

    @property
    def base64(self) -> str:
        return b64encode(self.png).decode()

    def embedded(self) -> str:
        """Give an address that holds the picture itself."""
        return f"data:image/png;base64,{self.base64}"
