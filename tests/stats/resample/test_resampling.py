"""The jackknife and the bootstrap."""

import math
from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from support import REFERENCE, WHOLE_MODELS

import lessons_lib as ll
from lessons_lib.stats.basics.combinations import all_combinations


@pytest.fixture
def births():
    data = ll.load("birthweight")
    return data.X[["age", "mother_weight", "smoker"]].to_numpy(), data.y.to_numpy()


def separate_fit(X, y, rows):
    return sm.Logit(y[rows], sm.add_constant(X[rows])).fit(disp=0).params


@pytest.mark.parametrize("name", WHOLE_MODELS[:-1])
def test_delete_1_matches_r(name):
    data = ll.load(name)
    result = ll.jackknife(data.X, data.y)
    assert_allclose(result.se, list(REFERENCE[name]["jackknife_se"].values()), rtol=1e-7)
    assert_allclose(
        result.corrected, list(REFERENCE[name]["jackknife_corrected"].values()), rtol=1e-7
    )


@pytest.mark.parametrize(
    "options",
    [{}, {"d": 2}, {"d": 3, "subsets": 3000}, {"d": 15, "subsets": 200}, {"d": 90, "subsets": 200}],
)
def test_replicates_match_statsmodels(births, options):
    X, y = births
    result = ll.jackknife(X, y, seed=0, **options)
    assert ("random sample" in result.method) == ("subsets" in options)
    assert len(result.replicates) == options.get("subsets", math.comb(189, options.get("d", 1)))
    # The farthest refits are the hardest.
    distance = (((result.replicates - result.coef) / result.se) ** 2).sum(axis=1).to_numpy()
    for position in [*np.argsort(distance)[-15:], *range(15)]:
        kept = np.delete(np.arange(189), result.replicates.index[position])
        assert_allclose(
            result.replicates.iloc[position], separate_fit(X, y, kept), rtol=0, atol=1e-8
        )


def test_the_delete_d_formulas():
    x, y = np.arange(14.0), np.array([0, 1, 0, 0, 1, 0, 1, 0, 1, 1, 0, 1, 0, 1])
    refits = np.array([separate_fit(x, y, list(kept)) for kept in combinations(range(14), 12)])
    full = separate_fit(x, y, slice(None))
    se = np.sqrt(12 / (2 * 91) * ((refits - refits.mean(axis=0)) ** 2).sum(axis=0))
    corrected = (14 * full - 12 * refits.mean(axis=0)) / 2
    expected = [full, refits.mean(axis=0), full - corrected, corrected, se]
    expected += [*stats.t.interval(0.9, 13, corrected, se), 2 * stats.t.sf(abs(corrected / se), 13)]
    assert_allclose(ll.jackknife(x, y, d=2).summary(level=0.9).T, expected, rtol=1e-7)


@pytest.mark.filterwarnings("ignore::lessons_lib.DataWarning")
@given(st.integers(0, 10**6), st.sampled_from([0.0, 0.3]), st.sampled_from([1, 2]))
def test_the_short_cut_is_never_fooled(seed, ridge, d):
    """Heavy tails, a rare dummy and near-separation: all that a Taylor series dislikes."""
    rng = np.random.default_rng(seed)
    X = np.column_stack([rng.standard_t(1.5, size=30), np.arange(30) < 3])
    y = ll.simulate_latent(X, [0, 1.5, 0], seed=seed)["y"].to_numpy().copy()
    X[:2, 0], y[:2], X[3:7, 0], y[3:7] = 0, [0, 1], [-1, -1, 1, 1], [0, 1, 0, 1]
    result = ll.jackknife(X, y, d=d, ridge=ridge)
    for position in [0, 1, 2, *rng.integers(len(result.status), size=8)]:
        kept = np.delete(np.arange(30), result.replicates.index[position])
        try:
            expected = ll.fit(X[kept], y[kept], ridge=ridge).coef
        except ll.DataError:
            expected = np.nan
        assert_allclose(result.replicates.iloc[position], expected, rtol=1e-7, atol=1e-7)


def test_refits_that_separate_are_counted_and_left_out():
    x, y = np.arange(20.0), np.array([0] * 9 + [1, 0] + [1] * 9)
    with pytest.warns(ll.DataWarning, match=r"2 of 20 refits have no fit \(2 separated\)"):
        result = ll.jackknife(x, y)
    assert list(result.status[result.status != "fitted"].index) == [9, 10]
    assert "2 had no fit" in repr(result)
    others = [separate_fit(x, y, np.arange(20) != row) for row in range(20) if row not in (9, 10)]
    assert_allclose(result.mean, np.mean(others, axis=0))
    with pytest.warns(ll.DataWarning, match="separated"):
        assert ll.bootstrap(x, y, seed=0, resamples=200).failed == pytest.approx(120, abs=25)


def test_the_bootstrap_matches_statsmodels(births):
    X, y = births
    rng = np.random.default_rng(4)
    refits = np.array([separate_fit(X, y, rng.integers(189, size=189)) for _ in range(200)])
    result = ll.bootstrap(X, y, seed=4, resamples=200)
    assert_allclose(result.replicates, refits, rtol=0, atol=1e-8)
    assert_allclose(
        [result.se, result.bias], [refits.std(axis=0), refits.mean(axis=0) - result.coef]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"d": 10}, r"12,579,815,754,171,666 fits.*subsets=2000"),
        ({"d": 10, "subsets": 50}, "needs a seed"),
        ({"d": 2, "subsets": 10**9, "seed": 0}, "fewer subsets"),
        ({"d": 186}, "too few"),
        ({"d": 0}, "d must be"),
    ],
)
def test_impossible_requests_are_refused(births, options, message):
    with pytest.raises(ll.DataError, match=message):
        ll.jackknife(*births, **options)


@given(st.integers(1, 9), st.integers(1, 9))
def test_combinations_match_itertools(size, spare):
    n = size + spare - 1
    assert all_combinations(n, size).tolist() == list(map(list, combinations(range(n), size)))
