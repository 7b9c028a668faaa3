"""The frame that every explorer is built on.

Drawing axes, ticks and labels is most of matplotlib's work. The frame does that once and keeps
the pixels. When a control moves it pastes them back, draws only what depends on the controls,
and sends the picture to the browser.
"""

from abc import ABC, abstractmethod
from html import escape
from typing import Any, Self

import ipywidgets as widgets
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL.Image import Image

from ..plots.canvas import WIDE, page_width, picture_bundle
from ..plots.style import styled
from ..stats.basics.errors import DataError, listing
from ..stats.basics.threads import one_thread
from ..stills import MARK, pointer_to
from . import picture

# Out of sight, but still there for a screen reader, as `display: none` would not be.
UNSEEN = "position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%)"


class Explorer(ABC):
    """A figure, and the controls that change it.

    A subclass passes its controls to `__init__` and writes two methods, `draw_background` and
    `draw`. Both use ordinary matplotlib calls.
    """

    panels = 2
    alt: str  # what the picture shows, for readers who cannot see it

    def __init__(self, **controls: Any) -> None:
        self.controls = controls
        self.headline, self.failed = "", False
        with styled():
            self.figure = Figure(figsize=WIDE)
            self._canvas = FigureCanvasAgg(self.figure)
            self.axes = self.lay_out(self.figure)
            self._canvas.draw()
        self._background = self._canvas.copy_from_bbox(self.figure.bbox)

        size = {"width": f"{page_width(self.figure)}px", "max_width": "100%"}
        self.image = widgets.Image(format="jpeg", layout=size)
        # The image widget has no alt text of its own, so elements of no height carry the words.
        unseen = {"height": "0", "margin": "0", "overflow": "hidden"}
        description = widgets.HTML(
            f'<span role="img" aria-label="{escape(self.alt)}"></span>', layout=unseen
        )
        self.spoken = widgets.HTML(layout=unseen)
        self.widget = widgets.VBox([*controls.values(), self.image, description, self.spoken])
        self._redraw()
        for control in controls.values():
            control.observe(self._redraw, names="value")

    @abstractmethod
    def draw_background(self, *axes: Axes) -> None:
        """Draw what never changes: limits, labels, legends, data."""

    @abstractmethod
    def draw(self, *axes: Any, **values: Any) -> str:
        """Draw what depends on the controls, and return a headline that reads the picture aloud.

        It is given the panels and then each control's value by name. If the method being shown
        fails at this setting, draw what there is to see and then raise DataError to say why.
        """

    @property
    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def set(self, **values: Any) -> Self:
        """Move controls from code, for example to choose what the still picture shows."""
        if unknown := [name for name in values if name not in self.controls]:
            raise DataError(
                f"There is no control {listing(unknown)}, only {listing(self.controls)}."
            )
        for name, value in values.items():
            self.controls[name].value = value
        return self

    def lay_out(self, figure: Figure) -> list[Axes]:
        """Give `figure` its panels and background, and fix them so that nothing jumps."""
        figure.subplots(1, self.panels)
        axes = figure.axes
        self.draw_background(*axes)
        figure.tight_layout(rect=(0, picture.FOOT, 1, 1 - picture.HEAD), pad=0.7, w_pad=1.5)
        for ax in axes:
            ax.set_autoscale_on(False)
        return axes

    def draw_foreground(self, axes: list[Axes]) -> list[Artist]:
        """Draw the present setting and note its headline; return everything that this added."""
        before = {artist for ax in axes for artist in ax.get_children()}
        for ax in axes:
            ax.set_prop_cycle(None)  # or a line with no colour given would change it at each move
        try:
            self.headline, self.failed = self.draw(*axes, **self.values), False
        except DataError as failure:
            self.headline, self.failed = str(failure), True
        except Exception as error:
            # Jupyter hides an error raised in a callback, and the figure would seem frozen.
            self.headline, self.failed = f"{type(error).__name__}: {error}", True
        added = [artist for ax in axes for artist in ax.get_children() if artist not in before]
        return sorted(added, key=Artist.get_zorder)

    def paint(self, renderer: RendererBase) -> None:
        """Draw the present setting with `renderer`, and leave the figure as it was."""
        with styled(), one_thread():
            for artist in self.draw_foreground(self.axes):
                artist.draw(renderer)
                artist.remove()

    def stop_redrawing(self) -> None:
        """Let the controls move with no new picture, for a caller that will `paint` its own."""
        for control in self.controls.values():
            control.unobserve(self._redraw, names="value")

    def _redraw(self, _change: object = None) -> None:
        self.image.value = picture.live(self._render())
        # The widget replaces its element each time, and a screen reader is sure to announce a new
        # element only if it is an alert.
        self._speak("alert")

    def _speak(self, role: str) -> None:
        self.spoken.value = f'<span role="{role}" style="{UNSEEN}">{escape(self.headline)}</span>'

    def _render(self) -> Image:
        self._canvas.restore_region(self._background)
        self.paint(self._canvas.get_renderer())
        return picture.with_headline(self._canvas.buffer_rgba(), self.headline, self.failed)

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        """Offer both the live widget and a still picture; the viewer shows the best it can."""
        still = picture.still(self._render())
        self._speak("status")  # or Run All would read out every headline
        data, metadata = picture_bundle(still, self.alt, page_width(self.figure))
        metadata["image/png"]["alt"] = f"{self.alt} {' '.join(self.headline.split())}"
        return data | pointer_to(self.widget), {**metadata, MARK: True}
