"""Where a lesson says that a test works, it rejects a true model about one time in twenty."""

import numpy as np
import pytest
from scipy import stats

import lessons_lib as ll

STUDIES = 2000
# Three standard errors of a share of 5% in that many studies.
ONE_IN_TWENTY = pytest.approx(0.05, abs=0.015)


def rejections(size, groups):
    studies = ll.simulate_fit_statistics(
        np.linspace(-1.5, 1.5, groups), [0, 1], trials=size, seed=1, studies=20_000
    )
    return (
        (studies[["pearson", "deviance"]].dropna() > stats.chi2.isf(0.05, groups - 2))
        .mean()
        .tolist()
    )


@pytest.mark.parametrize(("size", "groups"), [(20, 6), (20, 12), (50, 20)])
def test_chi_square_holds_for_large_groups(size, groups):
    assert rejections(size, groups) == [
        pytest.approx(0.05, abs=0.008),
        pytest.approx(0.055, abs=0.015),
    ]


def test_chi_square_fails_for_single_subjects():
    pearson, deviance = rejections(1, 200)
    assert pearson < 0.005
    assert deviance > 0.5


@pytest.mark.slow
def test_tests_on_single_subjects():
    rng, rejected = np.random.default_rng(0), []
    for _ in range(STUDIES):
        X = rng.normal(size=(400, 2))
        truth = ll.sigmoid(X[:, 0] - 0.5)
        y = rng.binomial(1, truth)
        small, large = ll.fit(X[:, 0], y), ll.fit(X, y)
        pvalues = [
            ll.hosmer_lemeshow(y, large.predict_proba(X)).pvalue,
            ll.hosmer_lemeshow(y, truth, fitted=False).pvalue,
            ll.likelihood_ratio_test(small, large).pvalue,
            2 * stats.norm.sf(abs(large.coef["x2"] / large.se["x2"])),
        ]
        rejected.append(np.less(pvalues, 0.05))
    assert np.mean(rejected, axis=0).tolist() == [ONE_IN_TWENTY] * 4


def test_delongs_interval_covers_the_true_auc():
    rng, y = np.random.default_rng(0), np.repeat([0, 1], [170, 90])
    truth = stats.norm.cdf(1.2 / np.sqrt(2))
    intervals = [ll.auc_interval(y, rng.normal(1.2 * y)) for _ in range(STUDIES)]
    assert np.mean([not each.low <= truth <= each.high for each in intervals]) == ONE_IN_TWENTY
