"""Folds and held-out rows, against plain loops."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.metrics import roc_auc_score

import lessons_lib as ll
from lessons_lib.stats.evaluate.cross_validation import stratified_folds


@given(st.integers(2, 9), st.integers(9, 40), st.integers(9, 40))
def test_folds_are_as_even_as_they_can_be(folds, ones, zeros):
    y = np.repeat([0.0, 1.0], [zeros, ones])
    fold = stratified_folds(y, folds, np.random.default_rng(0))
    assert all(np.ptp(np.bincount(fold[rows])) <= 1 for rows in (y == 0, y == 1, y >= 0))


def test_cross_validation_matches_a_plain_loop():
    births = ll.load("birthweight")
    X, y = births.X.drop(columns="race").to_numpy(), births.y.to_numpy()
    result = ll.cross_validate(X, y, folds=4, repeats=3, seed=7)
    rng = np.random.default_rng(7)
    for repeat in range(3):
        fold = stratified_folds(y, 4, rng)
        for each in range(4):
            held = fold == each
            p = (
                sm.Logit(y[~held], sm.add_constant(X[~held]))
                .fit(disp=0)
                .predict(sm.add_constant(X))
            )
            assert_allclose(result.predictions[repeat][held], p[held], rtol=1e-8)
            expected = [roc_auc_score(y[rows], p[rows]) for rows in (held, ~held)]
            assert_allclose(
                result.folds.loc[(repeat, each), ["auc", "training_auc"]].tolist(),
                expected,
                rtol=1e-8,
            )
    assert result.auc == pytest.approx(result.folds["auc"].mean())


def test_a_fold_that_separates_is_counted_and_not_averaged():
    x = np.arange(20.0)
    y = (x > 9) | (x == 0)
    with pytest.warns(ll.DataWarning, match=r"2 of 10 folds have no fit \(2 separated\)"):
        result = ll.cross_validate(x, y, folds=5, repeats=2, seed=0)
    assert (result.fitted, result.failed, result.auc) == (8, 2, 1.0)
    assert result.predictions.loc[0].isna().all()
    assert ll.cross_validate(x, y, folds=5, repeats=2, seed=0, ridge=1).failed == 0


def test_holdout(pima):
    held = ll.holdout(pima.y, share=0.25, seed=0)
    assert (pima.y[held].sum(), held.sum()) == (67, 192)
    assert (held != ll.holdout(pima.y, share=0.25, seed=1)).any()


def test_too_few_rows_to_split(shuttle):
    with pytest.raises(ll.DataError, match="7 rows, too few for one in each of 10 folds"):
        ll.cross_validate(shuttle.X, shuttle.y, seed=0)
    with pytest.raises(ll.DataError, match="too small to split"):
        ll.holdout(shuttle.y, share=0.01, seed=0)
