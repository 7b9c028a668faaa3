"""A student's cells, as the marker is shown them."""

import base64
import io
import re

import pytest
from bs4 import BeautifulSoup
from matplotlib.figure import Figure
from PIL import Image

from lessons_lib.grading.batch import rendering
from lessons_lib.grading.batch.rendering import render_cells


def png(size=(4, 3)):
    file = io.BytesIO()
    Image.new("1", size).save(file, "png")
    return base64.b64encode(file.getvalue()).decode()


PNG = png()


def markdown(source, **more):
    return {"cell_type": "markdown", "source": source, **more}


def code(*outputs):
    return {"cell_type": "code", "source": "", "outputs": list(outputs)}


def displaying(data):
    return code({"output_type": "display_data", "data": data})


def shown(*cells):
    return BeautifulSoup(render_cells(list(cells)).html, "html.parser")


@pytest.mark.parametrize(
    ("source", "display"),
    [
        (r"so $\frac{a_1}{b_2}$.", "inline"),
        (r"so $ \frac{a_1}{b_2} $ is", "inline"),
        (r"$5 buys $\frac{a_1}{b_2}$", "inline"),
        (r"\(\frac{a_1}{b_2}\)", "inline"),
        (r"\\(\frac{a_1}{b_2}\\)", "inline"),
        ("|x|\n|-|\n|$|\\frac{a_1}{b_2}|$|", "inline"),
        (r"so $$\frac{a_1}{b_2}$$ is", "block"),
        ("$$\n- \\frac{a_1}{b_2}\n=\n1\n$$", "block"),
        (r"\[95% \frac{a_1}{b_2}\]", "block"),
        (r"\begin{equation}\frac{a_1}{b_2}\label{x}\end{equation}", "block"),
    ],
)
def test_maths_is_found_where_jupyter_finds_it(source, display):
    (formula,) = shown(markdown(source)).select("math")
    assert formula["display"] == display
    assert [part.text for part in formula.mfrac.select("msub")] == ["a1", "b2"]
    assert "\\" not in formula.text


@pytest.mark.parametrize("name", ["align", "align*", "aligned", "cases", "pmatrix"])
def test_rows_and_columns_are_kept(name):
    page = shown(markdown(rf"\begin{{{name}}} a &= b \\ c &= d \end{{{name}}}"))
    rows = [[cell.text for cell in row.select("mtd")] for row in page.select("mtr")]
    assert rows == [["a", "=b"], ["c", "=d"]]


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("$5 and $6, or $7-$8", "$5 and $6, or $7-$8"),
        (r"\$a\$", "$a$"),
        ("`df$age + df$sex`", "df$age + df$sex"),
        ("```r\ndf$age + df$sex\n```", "df$age + df$sex"),
        ("$x^1^2 < b$", "x^1^2 < b"),
        (r"$\def\a{\a\a}\a$", r"\def\a{\a\a}\a"),
        (r"$\sideset{_a}{_b}{x}$", r"\sideset{_a}{_b}{x}"),
        ("[see](https://example.invalid)", "see (https://example.invalid)"),
        ("&beta; &lt;b&gt;", "β <b>"),
    ],
)
def test_what_is_not_maths_stays_readable(source, text):
    page = shown(markdown(source))
    assert (page.text.strip(), page.math) == (text, None)


@pytest.mark.parametrize(
    "source",
    [
        "</template><script>alert(1)</script>",
        '<div style="position:fixed" onclick="alert(1)">\n\n<iframe src="x">',
        '<img src="x" onerror="alert(1)"> ![a"b](x "c") [a](javascript:alert(1))',
        f'<img src="data:image/png;base64,{PNG}" onload="alert(1)">',
        "&lt;script&gt; <https://example.invalid> [a](<$x$>) ![$x$](y)",
        '~~~" onclick="$x$\nb\n~~~',
        r"$\text{<img src=x onerror=alert(1)>}$ $\text{&lt;script&gt;}$",
        r"$\href{javascript:alert(1)}{a}$ $\style{position:fixed}{a}$ $\class{warning}{a}$",
        r'$\color{red" onclick="x}{a}$ $\hspace{9999em}a$ $\unicode{x3c}script$',
    ],
)
def test_markup_is_only_ever_text(source):
    page = shown(markdown(source), displaying({"text/latex": source, "text/html": source}))
    for tag in page.find_all():
        assert re.fullmatch("p|pre|code|small|img|math|m(i|n|o|row|style|space|text)", tag.name)
        assert set(tag.attrs) <= {"class", "display", "alt", "src", "stretchy"}
        assert set(tag.get("class", [])) <= {"missing", "tex", "function"}
        assert tag.get("src") in (None, f"data:image/png;base64,{PNG}")


@pytest.mark.parametrize(
    "cell",
    [
        markdown("![](attachment:my%20plot.png)", attachments={"my plot.png": {"image/png": PNG}}),
        markdown("<img src='attachment:a' width=9>", attachments={"a": {"image/png": [PNG]}}),
        markdown(f"![image.png](data:image/png;base64,{PNG})"),
        markdown(f"![][one]\n\n[one]: <data:image/png;base64,{PNG}>"),
        markdown(f'<center><img src="data:image/png;base64,{PNG}"/></center>'),
        displaying({"image/png": f"{PNG}\n", "text/plain": "<Figure>"}),
    ],
)
def test_pictures_are_shown(cell):
    assert [each["src"] for each in shown(cell).select("img")] == [f"data:image/png;base64,{PNG}"]


def test_a_pasted_picture_does_not_count_as_long_text(monkeypatch):
    monkeypatch.setattr(rendering, "LONGEST_CELL", 50)
    page = shown(markdown(f"![](data:image/png;base64,{PNG}) The end."))
    assert page.img
    assert page.text.strip() == "The end."


def test_a_plot_in_svg_is_shown_as_a_picture():
    figure, file = Figure(), io.StringIO()
    figure.subplots().plot([1, 2], "o")
    figure.savefig(file, format="svg")
    page = shown(displaying({"image/svg+xml": file.getvalue().splitlines(keepends=True)}))
    assert [tag.name for tag in page.find_all()] == ["img"]
    assert base64.b64decode(page.img["src"].partition(",")[2]).decode() == file.getvalue().strip()


def test_other_outputs_are_shown_as_text():
    page = shown(
        code(
            {"output_type": "stream", "text": ["\x1b[31mred\x1b[0m <b>"]},
            {"output_type": "error", "ename": "KeyError", "evalue": "'age'"},
        ),
        displaying({"text/html": '<table class="dataframe">', "text/plain": "age 3"}),
        displaying({"text/markdown": "**bold**", "text/plain": "<Markdown>"}),
    )
    assert [each.text for each in page.select("pre")] == ["red <b>", "KeyError: 'age'", "age 3"]
    assert (page.strong.text, page.small) == ("bold", None)


@pytest.mark.parametrize(
    "cell",
    [
        markdown("![](plot.png)"),
        markdown("![](attachment:lost.png)", attachments=[3]),
        markdown('<img src="https://example.invalid/a.png">'),
        displaying({"application/vnd.plotly.v1+json": {}}),
        displaying({"text/html": "<b>a</b>", "text/plain": "<HTML object>"}),
        displaying({"application/javascript": "alert(1)"}),
        displaying({"image/png": f'{PNG}" onload="alert(1)'}),
        displaying({"image/png": "AAAA"}),
        displaying({"image/png": png((8000, 8000))}),
        displaying({"image/svg+xml": '<svg><g id="a"><use href="#a"/></g></svg>'}),
        code({"output_type": "stream", "text": "a" * 10**6}),
        markdown("a " * 10**6),
        *(None, [], {}, markdown(None), markdown(["a", 1]), code(3), displaying("image/png")),
    ],
    ids=lambda cell: str(cell)[-40:],
)
def test_what_cannot_be_shown_is_pointed_out_and_the_rest_is_kept(cell):
    page = shown(cell, markdown("The end."))
    assert "Open the notebook" in page.select_one(".missing").text
    assert page.img is None
    assert page.text.strip().endswith("The end.")
    assert len(str(page)) < 30_000


def test_an_answer_is_of_limited_size(monkeypatch):
    monkeypatch.setattr(rendering, "MOST_PICTURE_TEXT", 3 * len(PNG))
    repeated = markdown("![](attachment:a)" * 9, attachments={"a": {"image/png": PNG}})
    assert len(shown(repeated).select("img")) == 3
    stream = {"output_type": "stream", "text": "a"}
    for cells in ([markdown("a")] * 9999, [markdown("a" * 9999)] * 99, [code(*[stream] * 9999)]):
        html = render_cells(cells).html
        assert len(html) < 80_000
        assert "The rest of this" in html


def test_only_prose_is_counted():
    prose = "# Dear Sir\n\n- It's **very** high: $a + b$ ![](x)\n\n```\nx = 1\n```"
    assert render_cells([markdown(prose), displaying({"text/markdown": "a b"})]).words == 5


def test_the_digest_follows_the_answer_and_not_the_bookkeeping():
    def digest(text="a", picture=PNG, **more):
        return render_cells([markdown(text, **more), displaying({"image/png": picture})]).digest

    assert digest() == digest(["a"], id="new", metadata={"collapsed": True})
    assert len({digest(), digest("b"), digest(picture=png((5, 5)))}) == 3
