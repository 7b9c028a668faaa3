"""Turn a student's cells into HTML that runs nothing and fetches nothing.

Every tag in the result is written here or by mistune. What the student wrote is only ever text.
"""

import base64
import hashlib
import io
import re
import warnings
from html import escape, unescape
from typing import Any, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

import mistune
from latex2mathml.converter import convert_to_element
from PIL import Image

# These keep one answer from stalling the grader or the browser.
MOST_PARTS = 200  # cells and outputs
MOST_TEXT = 50_000  # characters in an answer
LONGEST_CELL = 20_000
LONGEST_OUTPUT = 5_000
LONGEST_FORMULA = 3_000
MOST_PICTURE_TEXT = 15_000_000  # characters in all of an answer's pictures
MOST_PIXELS = 50_000_000
MOST_SVG_ELEMENTS = 20_000

SVG = "image/svg+xml"
PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", SVG)
ANSI = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
PASTED = re.compile(r"data:(image/[\w+]{1,9});base64,([\w+/=]+)")
PLACEHOLDER = re.compile("\ue000[0-9]+\ue001")  # characters that no alphabet uses
TEX = rf"(?:[^\\$]|\\.){{1,{LONGEST_FORMULA}}}?"
# Like Jupyter, lift out the maths first, or markdown would take its * and _ and | for its own.
LIFTED = re.compile(
    rf"""
      (?P<code> ^[ ]{{0,3}} (?P<fence>```++(?=[^`\n]*$)|~~~++) .*? (?:^[ ]*(?P=fence)|\Z)
        | (?<!`) (?P<ticks>`++) [^\n]*? (?<!`)(?P=ticks)(?!`) | \\[$`] )
    | (?P<img> <(?i:img)\b [^<>]* > ) | (?P<br> <br[ ]?/?> )
    | \$\$ (?P<display> .{{1,{LONGEST_FORMULA}}}? ) \$\$
    | \\?\\\[ (?P<display_in_brackets> {TEX} ) \\?\\\]
    | (?P<display_bare> \\begin\{{(?P<name>\w+\*?)\}} {TEX} \\end\{{(?P=name)\}} )
    | \\?\\\( (?P<inline_in_brackets> {TEX} ) \\?\\\)
    | \$ (?P<inline> (?:(?!\n[ ]*\n)[^\\$]|\\.)++ )
        (?: (?<!\s)\$(?!\d) | \$(?![\w\\]) )  # not the second $ of "$5 and $6"
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
# What latex2mathml would get wrong, and what to give it instead.
TEX_REPAIRS = {
    r"\\(begin|end)\{(?:align|aligned|split|eqnarray)\*?\}": r"\\\1{align*}",
    r"\\(begin|end)\{(?:gather|gathered|multline)\*?\}": r"\\\1{matrix}",
    r"\\(?:begin|end)\{equation\*?\}|\\label\{[^{}]*\}|\\nonumber|\\notag": "",
    r"(?s)\A(?!.*\\begin)(?=.*\\\\)(.*)": r"\\begin{matrix}\1\\end{matrix}",
    r"(?<!\\)%": r"\\%",  # "95%" would hide the rest of its line
}
MATH_TAGS = re.compile(
    "math|m(i|n|o|text|space|row|style|frac|sqrt|root|sub|sup|subsup|under|over|underover"
    "|table|tr|td|enclose|padded|phantom)"
)
MATH_ATTRIBUTES = re.compile(
    "(accent|displaystyle|fence|largeop|movablelimits|stretchy)=(true|false)"
    "|(columnalign|display|form|mathvariant|notation)=[a-z-]+"
    r"|linethickness=0|scriptlevel=[012]|(width|minsize|maxsize|lspace|rspace)=\d(\.\d+)?em"
)


class Rendered(NamedTuple):
    html: str
    words: int  # of prose: not of code, formulas or outputs
    digest: str  # of what the student wrote, so a new version of this file leaves it the same


def render_cells(cells: Any) -> Rendered:
    """Render one answer, with a note in the place of whatever cannot be shown."""
    answer, parts = _Answer(), []
    for cell in cells if isinstance(cells, list) else [cells]:
        if answer.is_full():
            parts.append(_not_shown("The rest of this long answer"))
            break
        try:
            parts.append(answer.cell(cell))
        except Exception:  # a cell may hold anything at all
            parts.append(_not_shown("A damaged cell"))
    return Rendered("".join(parts), answer.words, answer.digest.hexdigest()[:16])


def render_markdown(source: str) -> str:
    """Render markdown and its formulas.

    >>> render_markdown("From $5 to $6, <b>")
    '<p>From $5 to $6, &lt;b&gt;</p>\\n'
    """
    return render_cells([{"cell_type": "markdown", "source": source}]).html


def render_formula(tex: str, display: str) -> str:
    """Give MathML, or else the TeX as text."""
    try:
        repaired = tex
        for pattern, replacement in TEX_REPAIRS.items():
            repaired = re.sub(pattern, replacement, repaired)
        # A few macros, or a few nested \sideset, can expand for ever.
        if len(tex) > LONGEST_FORMULA or re.search(r"\\(def|(re)?new[ce]|sideset)", repaired):
            raise ValueError(tex)
        return _rebuilt(convert_to_element(repaired, display=display))
    except Exception:  # latex2mathml's errors share no other base
        return f'<code class="tex">{escape(tex)}</code>'


def _rebuilt(element: ElementTree.Element, depth: int = 0) -> str:
    """Write out only known tags and attributes: latex2mathml passes on whatever it is given."""
    if not MATH_TAGS.fullmatch(element.tag) or depth > 40:
        raise ValueError(element.tag)
    kept = [pair for pair in element.items() if MATH_ATTRIBUTES.fullmatch("=".join(pair))]
    text = re.sub(r"\\([%$&_#])", r"\1", unescape(element.text or ""))
    if element.tag == "mi" and len(text) > 1:
        kept.append(("class", "function"))  # such as log, which needs a space after it
    tag = "mo" if text in ("±", "∓") else element.tag  # spaced as an operator, not as a letter
    attributes = "".join(f' {name}="{value}"' for name, value in kept)
    inside = escape(text) + "".join(_rebuilt(child, depth + 1) for child in element)
    return f"<{tag}{attributes}>{inside}</{tag}>"


class _Answer(mistune.HTMLRenderer):
    """Renders the cells of one answer, and keeps count of how much it has shown."""

    def __init__(self) -> None:
        super().__init__(escape=True)
        self.words = self.parts = self.text_shown = self.pictures_shown = 0
        self.digest = hashlib.sha256()
        self.attachments: dict[str, Any] = {}
        self.to_html = mistune.create_markdown(renderer=self, plugins=["table", "strikethrough"])

    def is_full(self) -> bool:
        self.parts += 1
        return self.parts > MOST_PARTS or self.text_shown > MOST_TEXT

    def cell(self, cell: Any) -> str:
        source = _joined(cell["source"])
        if cell.get("cell_type") == "markdown":
            html, words = self.markdown(source, cell.get("attachments"))
            self.words += words
            return html
        html = self.plain(source, LONGEST_CELL, "source")
        for output in cell.get("outputs") or []:
            if self.is_full():
                return html + _not_shown("The rest of this cell's output")
            try:
                html += self.output(output)
            except Exception:
                html += _not_shown("A damaged output")
        return html

    def output(self, output: Any) -> str:
        if output["output_type"] == "stream":
            return self.plain(_joined(output["text"]))
        if output["output_type"] == "error":
            return self.plain(f"{output['ename']}: {output['evalue']}")
        data = output["data"]
        if any(kind in data for kind in PICTURES):
            return self.picture(data)
        for kind in ("text/markdown", "text/latex"):
            if kind in data:
                return self.markdown(_joined(data[kind]), None)[0]
        text = _joined(data.get("text/plain", ""))
        # A data frame's text says what its HTML does. That of a widget or of HTML() does not.
        is_told = data.keys() == {"text/plain"} or "dataframe" in _joined(data.get("text/html", ""))
        return self.plain(text) + ("" if is_told else _not_shown("An interactive or HTML output"))

    def cut(self, text: str, longest: int) -> tuple[str, str]:
        """Give as much of the text as may be shown, and a note if that is not all of it."""
        self.digest.update(text.encode(errors="replace"))
        self.text_shown += min(len(text), longest)
        return text[:longest], _not_shown("The rest of this long text") * (len(text) > longest)

    def plain(self, text: str, longest: int = LONGEST_OUTPUT, kind: str = "output") -> str:
        text, note = self.cut(ANSI.sub("", text), longest)
        return (f'<pre class="{kind}">{escape(text)}</pre>' if text.strip() else "") + note

    def markdown(self, source: str, attachments: Any) -> tuple[str, int]:
        """Give the HTML, and the number of words."""
        self.attachments = dict(attachments) if isinstance(attachments, dict) else {}
        lifted: dict[str, str] = {}

        def attach(found: re.Match[str]) -> str:
            name = f"pasted-{len(self.attachments)}"
            self.attachments[name] = {found[1]: found[2]}
            return f"attachment:{name}"

        def lift(found: re.Match[str]) -> str:
            kind = found.lastgroup or ""
            if kind == "code":
                return found[0]
            if kind == "img":
                address = re.search(r"""(?i)\ssrc\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)""", found[0])
                html = self.image("", address[1].strip("\"'") if address else "")
            elif kind == "br":
                html = "<br>"
            else:
                html = render_formula(found[kind], "block" if "display" in kind else "inline")
            placeholder = f"\ue000{len(lifted)}\ue001"
            lifted[placeholder] = html
            return placeholder

        source, note = self.cut(PASTED.sub(attach, source.replace("\r\n", "\n")), LONGEST_CELL)
        html = str(self.to_html(LIFTED.sub(lift, source.replace("\ue000", ""))))
        prose = re.sub(r"(?s)<(pre|small)\b.*?</\1>|<[^>]*>", "", PLACEHOLDER.sub(" ", html))
        words = sum(any(map(str.isalnum, word)) for word in unescape(prose).split())
        return PLACEHOLDER.sub(lambda found: lifted.pop(found[0], ""), html) + note, words

    def picture(self, data: Any) -> str:
        try:
            kind = next(kind for kind in PICTURES if kind in data)
            text = _joined(data[kind])
            self.pictures_shown += len(text)
            if self.pictures_shown > MOST_PICTURE_TEXT:
                return _not_shown("A picture that makes this answer too large")
            self.digest.update(text.encode())
            return f'<img alt="A picture in the answer" src="{_picture_address(kind, text)}">'
        except Exception:
            return _not_shown("A damaged or very elaborate picture")

    # The rest replace mistune's own, which would put the student's text into attributes.

    def image(self, text: str, url: str, title: str | None = None) -> str:
        name = unquote(url).removeprefix("attachment:")
        if name in self.attachments:
            return self.picture(self.attachments[name])
        return _not_shown("A picture that is linked from a file or the web, or is missing,")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        address = escape(url[:200])
        return text if text == address else f"{text} <small>({address})</small>"

    def block_code(self, code: str, info: str | None = None) -> str:
        return f"<pre>{escape(code)}</pre>"

    def text(self, text: str) -> str:
        return escape(unescape(text))  # so that &beta; is shown as Jupyter shows it


def _picture_address(kind: str, text: str) -> str:
    """Give a data: address, or raise if this is not a picture that a browser draws quickly."""
    if kind == SVG and text.lstrip().startswith("<"):
        content = text.strip().encode()
    else:
        content = base64.b64decode("".join(text.split()), validate=True)
    if kind == SVG:
        _check_svg(content)
    else:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "GIF", "WEBP"])
        if image.width * image.height > MOST_PIXELS:
            raise ValueError(image.size)
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _check_svg(content: bytes) -> None:
    """Refuse copies of copies and the like, with which a small file can freeze a browser."""
    elements = [(e.tag.rpartition("}")[2], e) for e in ElementTree.fromstring(content).iter()]
    shapes = {f"#{e.get('id')}" for tag, e in elements if tag != "use" and len(e) == 0}
    shapes -= {f"#{e.get('id')}" for tag, e in elements if tag == "use" or len(e) > 0}
    copied = {v for tag, e in elements if tag == "use" for k, v in e.items() if k.endswith("href")}
    effects = {"filter", "foreignObject", "marker", "mask", "pattern"} & dict(elements).keys()
    if effects or copied - shapes or len(elements) > MOST_SVG_ELEMENTS:
        raise ValueError("too elaborate")


def _joined(text: Any) -> str:
    """Join a notebook's text, which is a string or a list of lines. Junk raises TypeError."""
    return "".join(text if isinstance(text, list) else [text])


def _not_shown(what: str) -> str:
    return f'<small class="missing">{what} is not shown. Open the notebook to see it.</small>'
