"""The look of a slide, and how tall each thing on it will be, in pixels at 1280 x 720.

These are estimates, so that making slides needs no browser. They suppose a wide typeface, and
a test in a real browser holds them to the truth.
"""

import base64
import html
import io
import re
import textwrap

from nbformat import NotebookNode
from PIL import Image

SLIDE = 680  # the rest allows for error
PROSE_LINE, CODE_LINE, TABLE_ROW, GAP = 28, 21, 37, 16
LETTERS_IN_QUOTES, LETTERS_IN_PROSE, LETTERS_IN_CODE = 88, 98, 108  # on one line
TITLE, HEADING, FORMULA, TALL_FORMULA, CONTROLS = 110, 70, 50, 85, 96

# This part of the metadata is read by jupyterlab-fonts, which comes with jupyterlab-slideshow.
FONTS = "@deathbeds/jupyterlab-fonts"
STYLE = {
    FONTS: {
        "styles": {
            ".jp-Notebook": {
                "--jp-content-font-size1": "20px",
                "--jp-content-presentation-font-size1": "20px",
                "--jp-content-line-height": "1.4",
                "--jp-code-font-size": "16px",
                "--jp-code-presentation-font-size": "16px",
                "--jp-widgets-font-size": "16px",
            },
            ".jp-Notebook .jp-Cell .jp-Cell-inputWrapper": {
                "margin-top": "8px",
                "margin-right": "48px",  # clear of the arrows in the corner
            },
            ".jp-Notebook .jp-RenderedHTMLCommon table": {"font-size": "17px"},
            ".jp-Notebook .jp-RenderedMarkdown pre": {"font-size": "16px", "line-height": "21px"},
            ".jp-Notebook .jp-RenderedMarkdown pre code": {"font-size": "16px"},
        }
    }
}


def of_prose(markdown: str) -> float:
    """Folds count as open."""
    if markdown.startswith("```"):
        return of_code(markdown) - 2 * CODE_LINE + 2 * GAP
    return GAP + sum(map(_of_line, markdown.splitlines()))


def of_code(source: str) -> float:
    return GAP + CODE_LINE * _lines(source, LETTERS_IN_CODE)


def of_output(output: NotebookNode) -> float:
    data = output.get("data", {})
    if "image/png" in data:
        picture = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
        width = output.metadata.get("image/png", {}).get("width", picture.width)
        return GAP + width * picture.height / picture.width
    if "text/markdown" in data:
        return sum(map(of_prose, data["text/markdown"].split("\n\n")))
    if "text/html" in data:
        return _of_html(data["text/html"])
    return of_code(output.get("text") or data.get("text/plain", ""))


def _of_html(markup: str) -> float:
    outside_tables = re.sub(r"<(table|style).*?</\1>", "", markup, flags=re.DOTALL)
    paragraphs = [
        " ".join(html.unescape(re.sub("<[^>]*>", "", part)).split())
        for part in re.split("</p>|</li>|</div>|<br>", outside_tables)
    ]
    words = sum(
        GAP / 2 + PROSE_LINE * _lines(text, LETTERS_IN_PROSE) for text in paragraphs if text
    )
    return 2 * GAP + words + TABLE_ROW * markup.count("<tr")


def _of_line(line: str) -> float:
    if line.startswith("#"):
        return HEADING if line.startswith("##") else TITLE
    if line.startswith("$$"):
        return TALL_FORMULA if re.search(r"\\(frac|sum|prod|underbrace)", line) else FORMULA
    if line.startswith("|"):
        return TABLE_ROW * _lines(_as_read(line), LETTERS_IN_CODE) if line.strip("|-: ") else GAP
    if line.startswith(">"):
        return 1.5 * GAP + PROSE_LINE * _lines(_as_read(line), LETTERS_IN_QUOTES)
    if not line.strip():
        return GAP
    return PROSE_LINE * _lines(_as_read(line), LETTERS_IN_PROSE) if _as_read(line) else 0


def _as_read(markdown: str) -> str:
    """About as many letters as the reader sees: no tags or addresses, and one for each symbol."""
    return re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"</?\w+>|\]\([^)]*\)|[*`${}^]", "", markdown))


def _lines(text: str, letters: int) -> int:
    return sum(len(textwrap.wrap(line, letters)) or 1 for line in text.rstrip("\n").split("\n"))
