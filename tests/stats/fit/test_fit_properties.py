"""What must hold for any data."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, special

import lessons_lib as ll

seeds = st.integers(0, 2**32 - 1)


def study(seed, rows=120):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(rows, 3))
    return X, ll.simulate_latent(X, rng.uniform(-1, 1, 4), seed=seed + 1)["y"].to_numpy()


@given(seeds)
def test_the_score_is_zero_and_the_path_only_climbs(seed):
    X, y = study(seed)
    model = ll.fit(X, y)
    residual = y - model.predict_proba(X)
    assert_allclose([residual.sum(), *(residual @ X)], 0, atol=1e-8)
    assert model.path["log_likelihood"].diff().min() > -1e-9
    assert_allclose(model.path.iloc[-1, :5], [*model.coef, model.log_likelihood], rtol=1e-12)


@given(seeds, st.integers(-12, 12), st.floats(-1e6, 1e6))
def test_units_do_not_matter(seed, power, shift):
    X, y = study(seed)
    scale = np.array([10.0**power, 1, 10.0**-power])
    plain, rescaled = ll.fit(X, y), ll.fit((X + shift) * scale, y)
    assert_allclose(rescaled.coef.iloc[1:] * scale, plain.coef.iloc[1:], rtol=1e-6, atol=1e-8)
    assert_allclose(rescaled.se.iloc[1:] * scale, plain.se.iloc[1:], rtol=1e-6)


@given(seeds, st.sampled_from([{}, {"firth": True}, {"ridge": 2.0}]))
def test_grouped_and_individual_rows_agree(seed, options):
    rng = np.random.default_rng(seed)
    x, trials = rng.normal(size=6), rng.integers(2, 30, size=6)
    events = rng.integers(1, trials)
    y = np.concatenate([np.arange(m) < count for count, m in zip(events, trials, strict=True)])
    grouped = ll.fit(x, events, trials=trials, **options)
    individual = ll.fit(np.repeat(x, trials), y, **options)
    assert_allclose(grouped.coef, individual.coef, rtol=1e-7, atol=1e-9)
    assert_allclose(grouped.se, individual.se, rtol=1e-6)


@given(seeds, st.lists(st.floats(-2, 2), min_size=4, max_size=4))
def test_the_start_does_not_matter(seed, start):
    X, y = study(seed)
    model = ll.fit(X, y, start=start)
    assert_allclose(model.path.iloc[0, :4], start, atol=1e-12)
    assert_allclose(model.coef, ll.fit(X, y).coef, atol=1e-8)


def separated_by_brute_force(X, y):
    """If a line splits points of a plane, then one through two of the points does."""
    signed = np.column_stack([np.ones(len(y), dtype=int), X]) * np.where(y, 1, -1)[:, None]
    margins = (signed @ np.cross(a, b) for a, b in combinations(signed, 2))
    return any(m.any() and ((m >= 0).all() or (m <= 0).all()) for m in margins)


@pytest.mark.parametrize("seed", range(80))
def test_separation_is_reported_exactly_when_it_is_there(seed):
    rng = np.random.default_rng(seed)
    X = np.vstack([[[0, 0], [0, 1], [1, 0]], rng.integers(-2, 3, size=(rng.integers(2, 8), 2))])
    y = rng.permutation(len(X)) < rng.integers(1, len(X))
    if separated_by_brute_force(X, y):
        with pytest.raises(ll.SeparationError):
            ll.fit(X, y)
    else:
        assert ll.fit(X, y).coef.abs().max() < 20
    for cure in ({"firth": True}, {"ridge": 0.1}):
        limits = ll.fit(X, y, **cure).intervals(method="profile")
        assert ((limits["low"] < limits["coef"]) & (limits["coef"] < limits["high"])).all()


@given(seeds)
def test_profile_limits_lie_where_the_likelihood_has_fallen_far_enough(seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=12)
    y = ll.simulate_latent(x, [0, 2], seed=seed + 1)["y"].to_numpy()
    assume(
        0 < y.sum() < 12 and x[y == 1].min() < x[y == 0].max() and x[y == 0].min() < x[y == 1].max()
    )
    model = ll.fit(x, y)
    for slope in model.intervals(method="profile").loc["x", ["low", "high"]]:
        intercept = optimize.brentq(
            lambda a, b=slope: (y - special.expit(a + b * x)).sum(), -1e5, 1e5
        )
        eta = intercept + slope * x
        fall = model.log_likelihood - (y @ eta - np.logaddexp(0, eta).sum())
        assert 2 * fall == pytest.approx(3.841458821, rel=1e-6)
