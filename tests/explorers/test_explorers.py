"""Every control of every explorer, driven to its extremes."""

import base64
import io
import re
from itertools import product

import numpy as np
import pytest
from examples import NAMES, make, settings
from PIL import Image

import lessons_lib as ll
from lessons_lib.stills import WIDGET_VIEW, keep_stills_only

# The only failures that a figure may report. Anything else is a bug that the frame caught.
EXPLAINED = (
    "Overshoot:",
    "Lost:",
    "Stalled:",
    "The spreads differ",
    "The rate is too large",
    "No summit:",
    "refits have no fit",
    "separates the outcomes",
    "Nobody is called",
    "too small for chi-square",
)


def extremes(control):
    return settings(control)[0], settings(control)[-1]


def pixels(encoded):
    return np.asarray(Image.open(io.BytesIO(encoded)))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_every_corner_draws_and_leaves_nothing_behind(name):
    explorer = make(name)
    start, picture = explorer.values, bytes(explorer.image.value)

    def state():
        return [(ax.get_xlim(), ax.get_ylim(), len(ax.get_children())) for ax in explorer.axes]

    before = state()
    assert 1 <= len(explorer.controls) <= 3
    for corner in product(*map(extremes, explorer.controls.values())):
        explorer.set(**dict(zip(start, corner, strict=True)))
        assert not explorer.failed or any(why in explorer.headline for why in EXPLAINED), (
            explorer.headline
        )
        assert "nan" not in explorer.headline
        assert len(explorer.headline.splitlines()) <= 2
        assert state() == before
    assert bytes(explorer.set(**start).image.value) == picture


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.slow
def test_every_control_moves_the_panels_not_just_the_headline(name):
    explorer = make(name)
    if name == "NewtonOnCurve":
        explorer.set(start=-0.7, steps=1)  # halving matters only where a step overshoots
    if name == "Runaway":
        explorer.set(cure="ridge", steps=5)
    start = explorer.values
    for key, control in explorer.controls.items():
        low, high = (
            pixels(explorer.set(**{**start, key: end}).image.value) for end in extremes(control)
        )
        below_headline = slice(len(low) // 6, None)
        assert (low[below_headline] != high[below_headline]).sum() > 500, key


def test_step_buttons():
    explorer = make("NewtonOnSurface")
    stepper = explorer.controls["steps"]
    stepper.back.click()
    assert "Step 0" in explorer.headline
    stepper.forward.click()
    assert "Step 1: intercept -0.8476, slope -0.1495" in explorer.headline
    for _ in range(20):
        stepper.forward.click()
    assert "Step 6: intercept -1.208, slope -0.2322" in explorer.headline
    assert "this is the maximum" in explorer.headline
    stepper.back.click()
    assert "Step 5" in explorer.headline
    stepper.restart.click()
    assert "Step 0" in explorer.headline


def test_what_lesson_02_says_about_one_unknown():
    explorer = make("NewtonOnCurve").set(steps=2)
    assert "slope -0.23" in explorer.headline
    assert "Overshoot" in explorer.set(start=-0.7, steps=1).headline
    assert explorer.failed
    assert "Lost" in explorer.set(steps=12).headline
    assert "this is the maximum" in explorer.set(halving=True).headline
    assert not explorer.failed


def test_what_lesson_02_says_about_two_unknowns():
    bold = {"intercept": -3, "slope": -0.6}
    plain = make("NewtonOnSurface")
    assert (
        plain.likelihood.objective(np.array([-3, -0.6])).value
        > plain.likelihood.objective(np.zeros(2)).value
    )
    assert "Overshoot" in plain.set(**bold, steps=1).headline
    safe = make("NewtonOnSurface", halving=True)
    assert "this is the maximum" in safe.set(**bold, steps=12).headline
    assert "at the summit" in make("FitByHand").set(intercept=-1.2, slope=-0.23).headline


def test_newton_never_mistakes_being_lost_for_the_maximum():
    explorer = make("NewtonOnSurface")
    for intercept, slope in product(np.arange(-4, 1.8, 0.4), np.arange(-0.7, 0.31, 0.1)):
        try:
            headline = explorer.draw(*explorer.axes, intercept, slope, 12)
        except ll.DataError:
            continue
        assert "intercept -1.208, slope -0.2322" in headline


def test_what_lesson_01_says():
    assert "0.737.\nThe relative risk is 1.47" in make("RiskAndOdds").set(risk=0.5).headline
    bells = make("TwoPopulations")
    assert "intercept -2.00, slope 2.00" in bells.headline
    assert "intercept -4.20, slope 2.00" in bells.set(prevalence=0.1).headline
    assert "parabola" in bells.set(spread=2).headline


def figures(explorer):
    return [float(each) for each in re.findall(r"\d+(?:\.\d+)?(?:e-\d+)?", explorer.headline)]


def test_what_lesson_03_says():
    race = make("Race")
    sgd, gradient, newton = figures(race)[1:4]
    assert max(sgd, newton) < 2 * min(sgd, newton) < gradient / 5
    assert figures(race.set(passes=5))[3] < 1e-6 < 0.01 < figures(race)[1]
    assert figures(race.set(rate=3))[2] < 0.1
    assert "too large for SGD:" in race.headline

    settling = make("Settling").set(average=True)
    constant, averaged = figures(settling)
    faded = [figures(settling.set(schedule=each))[0] for each in ("square root", "harmonic")]
    assert averaged < min(faded) <= max(faded) < constant / 2
    assert figures(settling.set(rate=0.01))[0] > 5 * figures(settling.set(schedule="constant"))[0]

    runaway = make("Runaway")
    slopes = [figures(runaway.set(steps=steps))[1] for steps in (8, 9)]
    assert slopes[1] - slopes[0] == pytest.approx(1, abs=0.02)
    x, y = [-3, -2, -1, 1, 2, 3], [0, 0, 0, 1, 1, 1]
    for cure, options in {"Firth": {"firth": True}, "ridge": {"ridge": 0.1}}.items():
        slope = figures(runaway.set(cure=cure, steps=14))[1]
        assert slope == pytest.approx(ll.fit(x, y, **options).coef["x"], abs=0.005)


def test_what_lessons_04_and_05_say():
    assert (
        "90 true positives and 990 false ones.\nPrecision 0.08"
        in make("Prevalence").set(prevalence=0.01).headline
    )
    assert "undefined" in make("Threshold").set(threshold=1).headline
    in_theory, cheapest = figures(make("Costs").set(miss_cost=4))[:2]
    assert (in_theory, cheapest) == (0.2, pytest.approx(0.2, abs=0.05))

    null = make("NullDistribution")
    assert not null.failed
    few, many = (figures(null.set(size=2, groups=groups))[1] for groups in (12, 50))
    assert 8 < few < many
    assert figures(null.set(size=1))[0] < 1

    spoiled = make("Miscalibration")
    brier, auc = figures(spoiled)[2:]
    for change in ({"shift": 1}, {"shift": 0, "stretch": 2.5}):
        assert figures(spoiled.set(**change))[2] > brier
        assert figures(spoiled)[3] == auc


def test_what_lessons_06_and_07_say(pima):
    trade = make("BiasAndVariance")
    best = [figures(trade.set(rows=rows))[-1] for rows in (25, 200)]
    assert 4 <= best[0] < best[1] - 2 <= 8

    picker = make("PickPredictors")
    for name in set(pima.X) - {"insulin", "skinfold"}:
        picker.controls["predictors"].boxes[name].value = True
    assert picker.headline == "Cp = 6.6 with k = 7\nNo subset does better."
    assert "Cp = 49.0" in picker.set(predictors=["bmi", "glucose"]).headline
    assert not picker.controls["predictors"].boxes["age"].value
    worst = picker.subsets.groupby("n_predictors").tail(1)[:-1]
    assert not any("glucose" in subset for subset in worst["predictors"])

    flights = make("LeaveOneOut")
    headlines = [flights.set(row=row).headline for row in range(1, 24)]
    assert max(headlines, key=lambda text: text[-6:]).startswith("Without the row at 75 (event)")

    refits = make("Resamples")
    for method in ("delete 1", "delete 5", "delete half", "bootstrap"):
        assert figures(refits.set(method=method))[2] == pytest.approx(0.34, abs=0.03)
    assert refits.set(rows=30).failed
    assert not refits.set(method="delete 1").failed


def test_a_bug_in_drawing_shows_in_the_figure():
    explorer = make("Curve")
    before = pixels(explorer.image.value)
    explorer.draw = lambda *_, **__: 1 / 0
    assert "ZeroDivisionError" in explorer.set(slope=-0.3).headline
    assert (pixels(explorer.image.value)[2, 2] != before[2, 2]).any()


def test_the_output_is_live_and_saves_as_a_still():
    explorer = make("Curve")
    data, metadata = explorer._repr_mimebundle_()
    assert data[WIDGET_VIEW]["model_id"] == explorer.widget.model_id
    assert pixels(base64.b64decode(data["image/png"])).shape == pixels(explorer.image.value).shape
    someone_elses = {"data": {WIDGET_VIEW: {}}, "metadata": {}}
    keep_stills_only(
        {"cells": [{"outputs": [{"data": data, "metadata": metadata}, someone_elses]}]}
    )
    assert set(data) == {"image/png", "text/plain"}
    assert WIDGET_VIEW in someone_elses["data"]


def test_other_data_and_bad_data(pima):
    explorer = ll.explorers.FitByHand(pima.X["glucose"].rename("$\\glucose$"), pima.y, centre=120)
    assert "at the summit" in explorer.set(intercept=-0.8, slope=0.038).headline
    with pytest.raises(ll.DataError, match="exactly one predictor"):
        ll.explorers.Curve(pima.X, pima.y)
    with pytest.raises(ll.DataError, match="no control 'tilt'"):
        explorer.set(tilt=1)


def test_what_lesson_08_says():
    closing = make("ClosingIn")
    smooth, stepped = (run[-1].kept.mean(axis=0) for run in closing.runs)
    np.testing.assert_allclose(smooth, closing.best[1:], atol=0.01)
    assert np.linalg.norm(stepped - closing.best[1:]) > 0.5

    stalling = make("Stalling")
    arrivals = [stalling.set(keep=keep).headline for keep in (10, 30, 100)]
    generations = [int(re.search(r"at generation (\d+)", each)[1]) for each in arrivals]
    assert generations == sorted(set(generations))
    assert all(stalling.set(keep=keep).failed for keep in (2, 3))
    assert "still searching" in stalling.set(keep=190).headline
    for keep in settings(stalling.controls["keep"]):
        assert "below the maximum" in stalling.set(keep=keep, standardise=False).headline


def test_what_lesson_09_says():
    planner = make("Planner")

    def asks(**values):
        return int(re.search(r"for ([\d,]+)", planner.set(**values).headline)[1].replace(",", ""))

    usual = asks(prevalence=0.1)
    assert 1.8 < asks(prevalence=0.05) / usual < 2
    assert 1.3 < asks(prevalence=0.1, power=0.9) / usual < 1.37
    assert " 0 could not" in planner.headline
    assert " 0 could not" not in planner.set(odds_ratio=5).headline
    assert make("Stability").set(shortfall=0.005, divergence=0.002).headline.count("at least") == 2
