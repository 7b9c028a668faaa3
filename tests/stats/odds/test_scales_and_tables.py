import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.contingency_tables import Table2x2

import lessons_lib as ll
from lessons_lib.stats.odds.two_gaussians import TwoGaussians


@given(st.floats(1e-12, 1 - 1e-12))
def test_the_scales_agree(p):
    assert ll.sigmoid(ll.logit(p)) == pytest.approx(p, rel=1e-9)
    assert np.exp(ll.logit(p)) == pytest.approx(ll.odds(p), rel=1e-9)
    assert 10 ** (ll.decibans(p) / 10) == pytest.approx(p / (1 - p), rel=1e-9)


def test_the_ends_of_the_scales():
    assert ll.odds([0, 1]).tolist() == [0, np.inf]
    assert ll.logit([0, 1]).tolist() == [-np.inf, np.inf]
    assert ll.sigmoid([-np.inf, np.inf]).tolist() == [0, 1]


@pytest.mark.parametrize("function", [ll.odds, ll.logit, ll.sigmoid, ll.decibans])
def test_shape_and_labels_are_kept(function):
    table = pd.DataFrame([[0.1, 0.2], [0.3, 0.4]], index=["a", "b"], columns=["c", "d"])
    assert type(function(0.3)) is float
    assert function(np.full((2, 3, 4), 0.3)).shape == (2, 3, 4)
    assert function(table).loc["b", "c"] == function(table["c"])["b"] == function(0.3)


@pytest.mark.parametrize(
    ("p", "message"),
    [(50, "percentages"), (-0.1, "outside"), ([0.5, None], "1 missing"), ("0.5", "real numbers")],
)
def test_what_is_not_a_probability(p, message):
    with pytest.raises(ll.DataError, match=message):
        ll.logit(p)


@given(st.lists(st.integers(1, 10**6), min_size=4, max_size=4), st.floats(0.5, 0.999))
def test_ratios_match_statsmodels(cells, level):
    table = np.reshape(cells, (2, 2))
    theirs = Table2x2(table)
    ratio, risk = ll.odds_ratio(table, level=level), ll.relative_risk(table, level=level)
    assert_allclose(
        [ratio.value, ratio.low, ratio.high],
        [theirs.oddsratio, *theirs.oddsratio_confint(1 - level)],
    )
    assert_allclose(
        [risk.value, risk.low, risk.high], [theirs.riskratio, *theirs.riskratio_confint(1 - level)]
    )


def test_a_zero_cell_needs_the_correction():
    with pytest.raises(ll.DataError, match=r"correction=0\.5"):
        ll.odds_ratio([[5, 0], [35, 160]])
    assert ll.odds_ratio([[5, 0], [35, 160]], correction=0.5).value == pytest.approx(
        11 * 160.5 / 35.5
    )


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ([[1, 2, 3], [4, 5, 9]], {}, "without totals"),
        ([[1, -2], [3, 4]], {}, "counts"),
        ([[0, 0], [3, 4]], {"correction": 0.5}, "all zeros"),
        ([[1, 2], [3, 4]], {"level": 95}, "between 0 and 1"),
    ],
)
def test_unusable_tables(table, options, message):
    with pytest.raises(ll.DataError, match=message):
        ll.odds_ratio(table, **options)


def test_two_gaussians_follow_bayes_rule():
    x = np.linspace(-3, 4, 8)
    ill, healthy = 0.2 * stats.norm.pdf(x, 1.5, 2), 0.8 * stats.norm.pdf(x)
    assert_allclose(ll.sigmoid(TwoGaussians(1.5, 2, 0.2).log_odds(x)), ill / (ill + healthy))
