"""The batch engine gives what separate fits give, and cross-validation stands on it."""

import _thread
import signal
import threading

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.metrics import roc_auc_score

import lessons_lib as ll
from lessons_lib import progress
from lessons_lib.stats import refits
from lessons_lib.stats.inputs import read_observations
from lessons_lib.stats.problem import pose
from lessons_lib.stats.validation import stratified_folds


def refitted(X, y, weights, ridge=0.0, start=0.0):
    problem = pose(read_observations(X, y), ridge, firth=False)
    first = np.full(len(problem.gram), start)
    chunks = list(
        refits.refit(problem, len(weights), lambda rows: (weights[rows] * y, weights[rows]), first)
    )
    coef = np.vstack([chunk.coef for chunk in chunks]) @ problem.to_original.T
    return coef, np.concatenate([chunk.status for chunk in chunks])


@pytest.mark.parametrize("start", [0.0, 3.0])
def test_reweighted_rows_match_statsmodels(pima, start):
    X, y = pima.X.to_numpy(), pima.y.to_numpy()
    weights = np.random.default_rng(0).poisson(1, size=(100, len(y))).astype(float)
    coef, status = refitted(X, y, weights, start=start)
    assert set(status) == {"fitted"}
    for model in (0, 84, 85, 99):
        rows = np.repeat(np.arange(len(y)), weights[model].astype(int))
        assert_allclose(
            coef[model], sm.Logit(y[rows], sm.add_constant(X[rows])).fit(disp=0).params, rtol=1e-8
        )


@given(st.integers(0, 10**6), st.sampled_from([0.0, 0.5]))
def test_small_samples_get_the_verdict_of_a_single_fit(seed, ridge):
    rng = np.random.default_rng(seed)
    X = np.column_stack([rng.normal(size=12), np.arange(12) < 3])
    y = np.arange(12) % 2
    weights = rng.poisson(1.2, size=(6, 12)).astype(float)
    weights[:, 4:6] += 1
    for coef, status, counts in zip(
        *refitted(X, y, weights, ridge), weights.astype(int), strict=True
    ):
        expected, allowed = np.nan, ["separated"]
        try:
            expected, allowed = (
                ll.fit(X.repeat(counts, axis=0), y.repeat(counts), ridge=ridge).coef,
                ["fitted"],
            )
        except ll.SeparationError:
            pass
        except ll.DataError:
            allowed.append("redundant column")  # a sample that lacks the dummy may be separated too
        assert status in allowed
        assert_allclose(coef, expected, rtol=1e-6, atol=1e-8)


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


def test_a_long_run_shows_its_progress_and_can_be_interrupted(pima, monkeypatch, capsys):
    monkeypatch.delenv(progress.NO_PROGRESS)
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Timer(2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        ll.bootstrap(pima.X, pima.y, seed=0, resamples=500_000)
    assert "fits" in "".join(capsys.readouterr())


def test_holdout(pima):
    held = ll.holdout(pima.y, share=0.25, seed=0)
    assert (pima.y[held].sum(), held.sum()) == (67, 192)
    assert (held != ll.holdout(pima.y, share=0.25, seed=1)).any()


def test_too_few_rows_to_split(shuttle):
    with pytest.raises(ll.DataError, match="7 rows, too few for one in each of 10 folds"):
        ll.cross_validate(shuttle.X, shuttle.y, seed=0)
    with pytest.raises(ll.DataError, match="too small to split"):
        ll.holdout(shuttle.y, share=0.01, seed=0)
