"""Recording explorers for the site. test_site.py plays back those of the lessons."""

import math
from pathlib import Path

import ipywidgets as widgets
import nbformat
import numpy as np
import pytest
import replays
from browser import chromium_page
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.patches import Circle
from nbformat import v4
from support import LESSONS

import lessons_lib as ll
from lessons_lib.explorers.controls import Stepper, slider
from lessons_lib.publishing import replay
from lessons_lib.publishing.replay.cache import recordings
from lessons_lib.publishing.replay.grid import grid
from lessons_lib.publishing.replay.plan import plans_for
from lessons_lib.publishing.replay.recording import as_script, record
from lessons_lib.stills import MARK

CONTROLS = {"a": slider("a", -4.15, 4.1, 1.35, 0.05), "b": slider("b", -0.77, 0.74, 0, 0.01)}


@given(st.sets(st.integers(-77, 74), max_size=6), st.integers(1, 5000))
def test_a_thinned_slider_keeps_its_ends_its_opening_and_what_is_named(hundredths, most):
    named = {each / 100 for each in hundredths}
    axes = grid({**CONTROLS, "steps": Stepper(4)}, named | {99.0, 0.123}, most)
    assert {-0.77, 0, 0.74, *named} <= set(axes["b"].values)
    assert {-4.15, 1.35, 4.1} <= set(axes["a"].values)
    assert not {99.0, 0.123} & set(axes["b"].values)
    assert axes["steps"].values == [0, 1, 2, 3, 4]
    assert "−0.00" not in axes["a"].readouts + axes["b"].readouts
    fewest = 5 * (4 + len(named)) * (3 + len(named))
    assert most / 10 < math.prod(len(axis.values) for axis in axes.values()) <= max(most, fewest)


def test_each_explorer_is_paired_with_its_own_part_of_the_guide():
    by_hand, on_curve, on_surface = plans_for(LESSONS[2])
    assert -1.15 in by_hand.named  # the lesson does not mention this one
    assert -1.15 not in on_curve.named
    assert {-3, -0.6} <= set(on_surface.named)


class EveryKindOfMark(ll.explorers.Explorer):
    """An instructor's own explorer may draw things that ours do not."""

    alt = "<b>bars</b> and dots"

    def __init__(self):
        super().__init__(size=widgets.IntSlider(2, min=1, max=3, description="<i>Size</i>"))

    def draw_background(self, *axes):
        for ax in axes:
            ax.set(xlim=(0, 4), ylim=(0, 4))

    def draw(self, left, right, size):
        left.bar([1], [size], hatch="/", facecolor="white", edgecolor="black")
        left.scatter([2, 3, np.nan], [size, 1, 1], s=[200, 600, 1], c=[0, 1, 2], alpha=0.7)
        left.plot([0, 1, np.nan, 2, 1e12], [3, 3.5, 0, 3, 1e12], "--")
        left.text(2, 0.3, rf"$\beta_{size}$")
        left.text(3.5, 1.5, f"up {size}", rotation=90)
        left.annotate("", (size, 2), (0.2, 3.8), arrowprops={"arrowstyle": "->", "linewidth": 2})
        right.imshow([[0, size], [3, 1]], extent=(0, 2, 0, 2), vmin=0, vmax=3, aspect="auto")
        (band,) = right.fill([2, 4, 4, 2], [2, 2, 4, 4])
        band.set_clip_path(Circle((3, 3), size / 4, transform=right.transData))
        return f"<script>{size}</script>"


@pytest.mark.slow
def test_every_kind_of_mark_is_replayed_and_words_stay_words(tmp_path):
    (tmp_path / "one.js").write_bytes(as_script(record(EveryKindOfMark(), [], 10)))
    script = Path(replay.__file__).with_name("replay.js").as_uri()
    (tmp_path / "page.html").write_text(
        f'<meta charset="utf-8"><script src="{script}"></script>'
        '<div><div class="explorer" data-recording="one.js"></div></div>'
    )
    explorer = EveryKindOfMark()
    with chromium_page() as page:
        page.goto((tmp_path / "page.html").as_uri())
        place = replays.live(page, 0)
        for size in (1, 3):
            replays.slide_to(place.get_by_role("slider", name="<i>Size</i>"), str(size))
            assert replays.difference(place, explorer) > 0.5
            assert replays.difference(place, explorer.set(size=size)) < replays.TOLERANCE_FOR_TEXT
            assert replays.headline(place) == f"<script>{size}</script>"


def lesson_with(folder, *sources, prose="Move it."):
    still = v4.new_output("display_data", {"text/plain": ""}, metadata={MARK: True})
    cells = [v4.new_code_cell("import lessons_lib as ll\n%matplotlib inline")]
    cells += [v4.new_code_cell(source, outputs=[still]) for source in sources]
    path = folder / "notebooks" / "13_own.ipynb"
    path.parent.mkdir(exist_ok=True)
    nbformat.write(v4.new_notebook(cells=[v4.new_markdown_cell(prose), *cells]), path)
    return path


@pytest.mark.slow
def test_only_what_has_changed_is_recorded_again(tmp_path):
    def build(*sources, **prose):
        said = []
        lesson = lesson_with(tmp_path, *sources, **prose)
        return recordings([lesson], tmp_path / "cache", 4, said.append), said

    sources = "ll.explorers.Softmax(lambda z: z * 0 + 1 / 3)", "display(ll.explorers.RiskAndOdds())"
    first, said = build(*sources)
    assert [line.split(",")[0] for line in said[1:]] == ["  1 of 2: 13_own-1", "  2 of 2: 13_own-2"]
    again = build(*sources, prose="Other words.")
    assert again == (first, ["Explorers to record: 0. Unchanged: 2."])

    changed, said = build(sources[0], "ll.explorers.RiskAndOdds().set(risk=0.37)")
    assert said[0] == "Explorers to record: 1. Unchanged: 1."
    assert changed["13_own-2"].name != first["13_own-2"].name
    assert set((tmp_path / "cache").iterdir()) == set(changed.values())


@pytest.mark.slow
def test_an_explorer_that_cannot_be_recorded_stays_a_still_and_the_reason_is_given(tmp_path):
    odd = (
        "import ipywidgets\nodd = ll.explorers.RiskAndOdds()\n"
        "odd.controls['risk'] = ipywidgets.FloatText(0.1)\nodd"
    )
    lesson, said = lesson_with(tmp_path, odd, "ll.explorers.RiskAndOdds()", "open('lost.csv')"), []
    assert list(recordings([lesson], tmp_path / "cache", 4, said.append)) == ["13_own-2"]
    assert "KEPT AS A STILL" in said[1]
    assert "FloatText" in said[1]
    assert "lost.csv" in said[3]
