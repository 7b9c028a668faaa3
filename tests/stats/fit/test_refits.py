"""The batch engine gives what separate fits give."""

import _thread
import signal
import threading

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import lessons_lib as ll
from lessons_lib import progress
from lessons_lib.stats.fit import refits
from lessons_lib.stats.fit.problem import preconditioned_problem
from lessons_lib.stats.inputs import read_observations


def refitted(X, y, weights, ridge=0.0, start=0.0):
    problem = preconditioned_problem(read_observations(X, y), ridge, firth=False)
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


def test_a_long_run_shows_its_progress_and_can_be_interrupted(pima, monkeypatch, capsys):
    monkeypatch.delenv(progress.NO_PROGRESS)
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    threading.Timer(2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        ll.bootstrap(pima.X, pima.y, seed=0, resamples=500_000)
    assert "fits" in "".join(capsys.readouterr())
