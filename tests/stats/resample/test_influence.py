"""A study's jackknife, against a loop of single fits."""

import numpy as np
import pytest

import lessons_lib as ll
from lessons_lib.stats.resample import influence


@pytest.mark.parametrize("firth", [False, True])
def test_the_jackknife_is_a_loop_of_refits(firth, monkeypatch, shuttle):
    X, y = shuttle.X["temperature"], shuttle.y
    model = ll.fit(X, y, firth=firth)

    def without(block):
        refits = [ll.fit(X[block != b], y[block != b], firth=firth) for b in np.unique(block)]
        return np.array([each.coef for each in refits])

    singly, result = without(np.arange(23)), influence.jackknife_model(model, seed=0)
    np.testing.assert_allclose(result.se, np.sqrt(22 * singly.var(axis=0)), rtol=1e-5)

    for limit in ("MOST_ROWS_SINGLY", "MOST_ROWS_SINGLY_FIRTH", "BLOCKS"):
        monkeypatch.setattr(influence, limit, 8)
    blocks = without(np.random.default_rng(0).permutation(23) % 8)
    result = influence.jackknife_model(model, seed=0)
    np.testing.assert_allclose(result.se, np.sqrt(7 * blocks.var(axis=0)), rtol=1e-5)
    changes = np.abs(singly[:, 1] - model.coef.iloc[1]) / model.se.iloc[1]
    found = influence.largest_changes(model, result)["temperature"].abs()
    assert (found.idxmax(), found.max()) == (changes.argmax(), pytest.approx(changes.max()))
