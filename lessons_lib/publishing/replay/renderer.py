"""A matplotlib renderer that writes down what it is asked to draw.

Everything becomes a *mark*: one shape, in one style, at one or more places. A shape is SVG path
data, which a browser's canvas can draw. A line is drawn at one place, and a marker at many. Each
distinct shape, style and mark is stored once and then known by its number, since most of a
picture is the same from one setting to the next.
"""

import base64
import io
from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform
from PIL import Image

from ...stats.basics.arrays import Matrix

UNITS = 4  # to a pixel. Coordinates are whole numbers of them, from the top left corner.
FAR_AWAY = 1e5  # pixels
# The SVG command for each kind of segment, and the number of points that it takes.
COMMANDS = {
    Path.MOVETO: ("m", 1),
    Path.LINETO: ("l", 1),
    Path.CURVE3: ("q", 2),
    Path.CURVE4: ("c", 3),
}
CAPS = {"butt": "butt", "round": "round", "projecting": "square"}


class Numbered(dict[Any, int]):
    """Gives each new key the next number. `list(numbered)` has them in that order."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self)
        return self[key]


class Recorder(RendererBase):
    def __init__(self, pixels: RendererAgg) -> None:
        super().__init__()
        self.pixels = pixels  # it measures text, so that everything lands where it would there
        self.width, self.height = pixels.get_canvas_width_height()
        self.shapes, self.styles, self.marks = Numbered(), Numbered(), Numbered()
        self.highest_text = self.height
        self._flip = Affine2D().scale(1, -1).translate(0, self.height)
        self._drawn: list[tuple[int, int, list[int]]] = []
        self._spellings: dict[Hashable, list[tuple[str, Matrix]]] = {}

    def take_marks(self) -> list[int]:
        """The numbers of the marks drawn since the last call, in order."""
        drawn, self._drawn = self._drawn, []
        return [self.marks[style, shape, *places] for style, shape, places in drawn]

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def points_to_pixels(self, points: Any) -> Any:
        return self.pixels.points_to_pixels(points)

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        return self.pixels.get_text_width_height_descent(s, prop, ismath)

    def draw_path(self, gc: Any, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        only_a_line = rgbFace is None and not gc.get_hatch()
        path = path.cleaned(
            transform + self._flip,
            remove_nans=True,
            clip=(-1, -1, self.width + 1, self.height + 1) if only_a_line else None,
            simplify=only_a_line and path.should_simplify,
            curves=True,
            snap=gc.get_snap(),
            stroke_width=self.points_to_pixels(gc.get_linewidth()),
        )
        # Measured from its own first point, a shape is the same wherever it is drawn.
        start = np.clip(np.asarray(path.vertices)[:1], -FAR_AWAY, FAR_AWAY)
        self._add(self._style(gc, rgbFace), _svg(path, start), start)
        if gc.get_hatch():
            self._hatch(gc, _svg(path))

    def draw_markers(
        self,
        gc: Any,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        places = (trans + self._flip).transform(path.vertices)
        near = (np.abs(places - (self.width / 2, self.height / 2)) < self.width).all(axis=1)
        marker = marker_path.cleaned(
            marker_trans + Affine2D().scale(1, -1),
            curves=True,
            snap=gc.get_snap(),
            stroke_width=self.points_to_pixels(gc.get_linewidth()),
        )
        # As in matplotlib's own pictures, a marker sits on a whole pixel, which keeps it crisp.
        pixels = np.floor(places[near] + 0.5) + (0 if gc.get_snap() else 0.5)
        self._add(self._style(gc, rgbFace), _svg(marker), pixels)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        size = self.points_to_pixels(prop.get_size_in_points())
        self.highest_text = min(self.highest_text, y - size)
        if ismath:
            super().draw_text(gc, x, y, s, prop, angle, ismath)  # as one outline
            return
        if (key := (s, prop.copy(), angle)) not in self._spellings:
            self._spellings[key] = _spell(s, prop, size, angle)
        gc.set_linewidth(0)
        style = self._style(gc, gc.get_rgb())
        for glyph, offset in self._spellings[key]:
            self._add(style, glyph, np.add(offset, (x, y)))

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        corner = np.array([[x, self.height - y - len(im)]])
        self._add(self._style(gc, None), data_url(Image.fromarray(np.asarray(im)[::-1])), corner)

    def _hatch(self, gc: Any, outline: str) -> None:
        """Tile the canvas with the pattern, and let it show only inside `outline`."""
        side = int(self.pixels.dpi)
        pen = self.new_gc()
        pen.copy_properties(gc)
        pen.set_foreground(gc.get_hatch_color())
        pen.set_linewidth(gc.get_hatch_linewidth())
        pen.set_dashes(0, None)
        tile = gc.get_hatch_path().cleaned(Affine2D().scale(side, -side), curves=True)
        corners = np.mgrid[: self.width : side, side : self.height + side : side].reshape(2, -1).T
        self._add(self._style(pen, gc.get_hatch_color(), inside=outline), _svg(tile), corners)

    def _style(self, gc: Any, face: Any, inside: str = "") -> int:
        """Fill, stroke, line width, cap, join, dashes and their offset, and what to clip to."""
        if face is not None and (gc.get_forced_alpha() or len(face) == 3):
            face = (*face[:3], gc.get_alpha())
        offset, dashes = gc.get_dashes()
        lengths = [gc.get_linewidth(), offset or 0, *([] if dashes is None else dashes)]
        width, offset, *dashes = (round(UNITS * self.points_to_pixels(n), 1) for n in lengths)
        return self.styles[
            None if face is None else to_hex(face, keep_alpha=True),
            to_hex(gc.get_rgb(), keep_alpha=True) if width else None,
            width,
            CAPS[gc.get_capstyle()],
            gc.get_joinstyle(),
            tuple(dashes),
            offset,
            tuple(self.shapes[each] for each in [*self._clips(gc), inside] if each),
        ]

    def _clips(self, gc: Any) -> list[str]:
        clips = []
        if (box := gc.get_clip_rectangle()) is not None:
            (left, bottom), (right, top) = UNITS * self._flip.transform(box.get_points()).round()
            clips.append(f"M{left:g} {top:g}H{right:g}V{bottom:g}H{left:g}z")
        path, transform = gc.get_clip_path()
        if path is not None and transform is not None:
            clips.append(_svg(path.cleaned(transform + self._flip, curves=True)))
        return clips

    def _add(self, style: int, shape: str, places: Matrix) -> None:
        if not (shape and len(places)):
            return
        coordinates = (UNITS * places).round().astype(int).ravel().tolist()
        if self._drawn and self._drawn[-1][:2] == (style, self.shapes[shape]):
            self._drawn[-1][2].extend(coordinates)
        else:
            self._drawn.append((style, self.shapes[shape], coordinates))


def _svg(path: Path, origin: Any = 0) -> str:
    """Path data in relative steps, which are small numbers that compress well.

    >>> _svg(Path([(1, 1), (2, 1), (2, 3), (0, 0)], closed=True))
    'm4 4l4 0l0 8z'
    """
    vertices = np.clip(np.nan_to_num(path.vertices), -FAR_AWAY, FAR_AWAY)
    points, codes = (UNITS * (vertices - origin)).round().astype(int).tolist(), path.codes
    codes = [] if codes is None else np.asarray(codes).tolist()  # a cleaned path always has them
    pieces, at = [], 0
    x, y = start = 0, 0
    while at < len(codes) and codes[at] != Path.STOP:
        if codes[at] not in COMMANDS:
            pieces.append("z")
            (x, y), at = start, at + 1
            continue
        letter, count = COMMANDS[codes[at]]
        pieces.append(letter + " ".join(f"{a - x} {b - y}" for a, b in points[at : at + count]))
        at += count
        x, y = points[at - 1]
        if letter == "m":
            start = x, y
    return "".join(pieces).replace(" -", "-")


def _spell(text: str, prop: FontProperties, size: float, angle: float) -> list[tuple[str, Matrix]]:
    """Each letter's outline and offset. A thousand numbers then need only ten outlines."""
    font = get_font(findfont(prop))
    font.set_size(text_to_path.FONT_SCALE, text_to_path.DPI)
    letters, outlines, _ = text_to_path.get_glyphs_with_font(font, text)
    turn = Affine2D().scale(size / text_to_path.FONT_SCALE).rotate_deg(angle).scale(1, -1)
    return [
        (_svg(Path(*outlines[glyph]).transformed(turn)), turn.transform([(x, y)]))
        for glyph, x, y, _ in letters
        if len(outlines[glyph][0])
    ]


def data_url(image: Image.Image) -> str:
    encoded = io.BytesIO()
    image.save(encoded, format="png")
    return f"data:image/png;base64,{base64.b64encode(encoded.getvalue()).decode()}"
