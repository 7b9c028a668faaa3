"""Turn an explorer's pixels into the picture that the browser gets."""

import io
import textwrap
from functools import cache

import numpy as np
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont

from ..plots.style import GREY, INK, SHARPNESS

# Shares of the figure's height kept clear: above for the headline, below for the still's note.
HEAD, FOOT = 0.135, 0.035
HEADLINE_SIZE, NOTE_SIZE, LINE_LENGTH = 18, 13, 95
FAILURE_INK, FAILURE_PAPER = "#8A2B00", "#FFE9DC"
STILL_NOTE = "A still picture. Run the cell in JupyterLab for the controls."


def with_headline(rgba: memoryview, headline: str, failed: bool) -> Image.Image:
    """Write the headline across the top, on a tinted band if it reports a failure.

    Pillow does this in a tenth of the time that matplotlib takes to set new text.
    """
    image = Image.fromarray(np.asarray(rgba)).convert("RGB")
    lines = [part for line in headline.splitlines() for part in textwrap.wrap(line, LINE_LENGTH)]
    pen, font = ImageDraw.Draw(image), _font(HEADLINE_SIZE)
    leading = 1.25 * font.size
    if failed:
        pen.rectangle((0, 0, image.width, leading * (len(lines) + 0.2)), fill=FAILURE_PAPER)
    for number, line in enumerate(lines):
        place = (image.width / 2, leading * (number + 0.1))
        pen.text(place, line, fill=FAILURE_INK if failed else INK, font=font, anchor="ma")
    return image


def live(image: Image.Image) -> bytes:
    """A JPEG: at this quality it looks like a PNG, and is several times quicker to make."""
    return _encode(image, format="jpeg", quality=92, subsampling=0)


def still(image: Image.Image) -> bytes:
    """A PNG to store in the notebook, which says how to bring it to life."""
    corner = (image.width - 4, image.height - 2)
    ImageDraw.Draw(image).text(corner, STILL_NOTE, fill=GREY, font=_font(NOTE_SIZE), anchor="rd")
    return _encode(image, format="png")


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(
        str(findfont("DejaVu Sans")), round(size * SHARPNESS), layout_engine=ImageFont.Layout.BASIC
    )


def _encode(image: Image.Image, format: str, **options: int) -> bytes:
    encoded = io.BytesIO()
    image.save(encoded, format=format, **options)
    return encoded.getvalue()
