"""Sample sizes, against published figures, statsmodels, quadrature and simulation."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats
from sklearn.metrics import roc_auc_score, roc_curve
from statsmodels.stats.proportion import samplesize_proportions_2indep_onetail

import lessons_lib as ll
from lessons_lib import sample_size as sizes
from lessons_lib.stats.sample_size.simulation import draw_studies
from lessons_lib.stats.sample_size.subsamples import Draws

shares, ratios = st.floats(0.05, 0.95), st.floats(1.1, 5)


def test_published_figures():
    assert sizes.hsieh_continuous(0.5, 1.5, power=0.95).n == 317
    assert sizes.hsieh_binary(0.4, 0.5, 0.5, power=0.95).n == 1281
    assert sizes.demidenko(0.5, 1.5, power=0.95).n == 355
    plan = sizes.riley(0.288, 24, 0.174)
    assert (plan.for_shrinkage, plan.for_optimism, plan.for_prevalence) == (623, 662, 221)
    assert plan.n == 662


@given(shares, st.floats(0.01, 0.04), shares)
def test_two_groups_agree_with_statsmodels(risk, rise, exposed):
    ratio = (1 - exposed) / exposed
    among_exposed = samplesize_proportions_2indep_onetail(rise, risk, 0.9, ratio=ratio)
    ours = sizes.hsieh_binary(risk, risk + rise, exposed, power=0.9)
    assert ours.exact == pytest.approx(among_exposed / exposed)


@given(shares, ratios, shares)
def test_a_binary_predictor_has_woolfs_variance(risk, ratio, exposed):
    risks = np.array([risk, special.expit(special.logit(risk) + np.log(ratio))])
    cells = np.array([risks, 1 - risks]) * [1 - exposed, exposed]
    plan = sizes.demidenko(risk, ratio, power=0.8, exposed=exposed)
    assert plan.variance == pytest.approx((1 / cells).sum())


@given(shares, ratios, st.floats(0.6, 0.99))
def test_power_undoes_sample_size_and_direction_is_irrelevant(risk, ratio, power):
    plan = sizes.demidenko(risk, ratio, power=power)
    assert sizes.wald_power(plan.exact, risk, ratio) == pytest.approx(power, abs=1e-4)
    assert sizes.demidenko(1 - risk, 1 / ratio, power=power).exact == pytest.approx(plan.exact)


def test_other_predictors_inflate_the_size():
    alone, adjusted = (sizes.hsieh_continuous(0.3, 2, power=0.8, r2_others=r2) for r2 in (0, 0.75))
    assert adjusted.exact == pytest.approx(4 * alone.exact)


def test_equation_11_delivers_its_power():
    n = sizes.proportions(0.2, 0.23, power=0.9).n
    bar = n * 0.2 + 1.96 * np.sqrt(n * 0.2 * 0.8)
    assert stats.binom.sf(bar, n, 0.23) == pytest.approx(0.9, abs=0.005)


def test_r2_from_an_auc_matches_a_large_study():
    rng = np.random.default_rng(0)
    y = np.arange(200_000) % 5 == 0
    x = rng.normal(1.3 * y)
    model = sm.Logit(y, sm.add_constant(x)).fit(disp=False)
    r2 = sizes.r2_from_auc(roc_auc_score(y, x), 0.2)
    assert r2 == pytest.approx(1 - np.exp(-model.llr / len(y)), abs=0.002)
    assert sizes.r2_from_auc(1 - 1e-12, 0.2) == pytest.approx(sizes.max_r2_cox_snell(0.2), abs=1e-5)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sizes.hsieh_continuous(0.5, 1, power=0.8), "odds ratio of 1"),
        (lambda: sizes.hsieh_binary(0.4, 0.4, power=0.8), "odds ratio of 1"),
        (lambda: sizes.demidenko(0.5, 1.0, power=0.8), "odds ratio of 1"),
        (lambda: sizes.demidenko(0.5, 2, power=0.01), "not above alpha"),
        (lambda: sizes.hsieh_continuous(0.5, 2, power=0.05), "not above alpha"),
        (lambda: sizes.proportions(0.5, 0.6, power=0.02), "not above alpha"),
        (lambda: sizes.hsieh_continuous(0.5, 2, power=80), "power must lie between"),
        (lambda: sizes.hsieh_continuous(17.4, 2, power=0.8), "prevalence must lie between"),
        (lambda: sizes.hsieh_continuous(0.5, -2, power=0.8), "above zero"),
        (lambda: sizes.hsieh_continuous(0.5, 1 + 1e-12, power=0.8), "ever lived"),
        (lambda: sizes.hsieh_continuous(0.5, 2, power=0.8, r2_others=1), "below 1"),
        (lambda: sizes.riley(0.7, 10, 0.1), "Nagelkerke"),
        (lambda: sizes.riley(0.2, 2.5, 0.1), "whole number"),
        (lambda: sizes.r2_from_auc(0.4, 0.1), "above 0.5"),
        (lambda: sizes.simulate_power(10**8, 0.5, 2, seed=0), "limit"),
        (lambda: sizes.divergence([0, 0], np.eye(2), [0], 1), "same k"),
        (lambda: sizes.divergence(0, 1, 0, -1), "positive definite"),
        (lambda: sizes.divergence_curve(range(30), [0] * 29 + [1], seed=0), "two of each"),
        (lambda: sizes.auc_ratio_curve(range(30), [0, 1] * 15, seed=0, sizes=[50]), "8 to 30"),
    ],
)
def test_impossible_requests(call, words):
    with pytest.raises(ll.DataError, match=words):
        call()


@pytest.mark.parametrize("exposed", [None, 0.3])
def test_simulated_studies_match_statsmodels(exposed):
    result = sizes.simulate_power(200, 0.3, 2, seed=5, studies=120, exposed=exposed)
    fits = [
        sm.Logit(y, sm.add_constant(x)).fit(disp=False)
        for batch in draw_studies(200, 0.3, 2, exposed, 120, seed=5)
        for x, y in zip(*batch, strict=True)
    ]
    np.testing.assert_allclose(result.z, [each.tvalues[1] for each in fits], atol=1e-6)
    np.testing.assert_allclose(result.slopes, [each.params[1] for each in fits], atol=1e-6)
    assert result.power == np.mean([each.pvalues[1] < 0.05 for each in fits])


@pytest.mark.parametrize(("ratio", "exposed"), [(1, None), (1.25, None), (1.5, 0.4)])
def test_in_a_large_study_simulation_meets_the_formula(ratio, exposed):
    result = sizes.simulate_power(800, 0.3, ratio, seed=0, exposed=exposed)
    assert abs(result.power - sizes.wald_power(800, 0.3, ratio, exposed=exposed)) < 3 * result.se


def test_studies_with_an_empty_cell_are_counted_against_the_power():
    with pytest.warns(ll.DataWarning, match="not significant"):
        result = sizes.simulate_power(15, 0.2, 9, seed=0, studies=100, exposed=0.2)
    x, y = next(draw_studies(15, 0.2, 9, 0.2, 100, seed=0))
    empty = [len(set(zip(*study, strict=True))) < 4 for study in zip(x, y, strict=True)]
    np.testing.assert_array_equal(np.isnan(result.z), empty)
    assert result.failed == sum(empty)
    assert result.power == np.sum(np.abs(result.z) > 1.959964) / 100


def on_a_grid(log_densities, centre, reach):
    """The divergence of two densities in two dimensions, by the trapezium rule."""
    axes = [np.linspace(c - r, c + r, 201) for c, r in zip(centre, reach, strict=True)]
    points = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    first, second = (special.log_softmax(each(points)) for each in log_densities)
    return np.exp(first) @ (first - second)


def test_the_divergence_of_two_normals_matches_quadrature():
    one, other = ([0.3, -1], [[1, 0.6], [0.6, 2]]), ([1, -0.5], [[0.7, -0.2], [-0.2, 1.5]])
    densities = [stats.multivariate_normal(*each).logpdf for each in (one, other)]
    exact = on_a_grid(densities, one[0], [12, 15])
    assert sizes.divergence(*one, *other) == pytest.approx(exact, rel=1e-8)


def test_the_curve_matches_quadrature_of_the_true_posteriors(pima):
    x, y = stats.zscore(pima.X["glucose"].to_numpy()), pima.y.to_numpy()

    def log_posterior(rows):
        def at(points):
            eta = points[:, :1] + points[:, 1:] * x[rows]
            return eta @ y[rows] - np.logaddexp(0, eta).sum(axis=1) - points[:, 1] ** 2 / 2

        return at

    places = Draws.of(x, y, None, 1.0, [150], repeats=5, seed=0, spare=1).places
    exact = [
        on_a_grid([log_posterior(p < 150), log_posterior(p <= 150)], [-0.8, 1.2], [2, 2])
        for p in places
    ]
    curve = sizes.divergence_curve(pima.X["glucose"], y, seed=0, sizes=[150], repeats=5).curve
    assert curve["divergence"][150] == pytest.approx(np.mean(exact), rel=0.06)
    assert curve["divergence_se"][150] == pytest.approx(stats.sem(exact), rel=0.1)


def test_both_curves_match_a_loop_of_single_fits(pima):
    X, y = stats.zscore(pima.X[["glucose", "bmi"]].to_numpy()), pima.y.to_numpy()
    found, options = [], {"seed": 2, "sizes": [40], "repeats": 6, "ridge": 0.5}
    for place in Draws.of(X, y, None, 0.5, [40], repeats=6, seed=2, spare=1).places:
        test = (place < 40) & np.isin(place % 8, [2, 3])
        training = (place < 40) & ~test
        a, b, c = (ll.fit(X[r], y[r], ridge=0.5) for r in (place < 40, place <= 40, training))
        aucs = [roc_auc_score(y[rows], c.log_odds(X[rows])) for rows in (test, training)]
        divergence = sizes.divergence(a.coef, a.covariance, b.coef, b.covariance)
        found.append([divergence, np.linalg.norm(a.coef - b.coef), aucs[0] / aucs[1]])
    raw = pima.X[["glucose", "bmi"]]
    both = sizes.divergence_curve(raw, y, **options).curve.join(
        sizes.auc_ratio_curve(raw, y, **options).curve
    )
    np.testing.assert_allclose(
        both.loc[40, ["divergence", "distance", "ratio"]], np.mean(found, 0), 1e-5
    )


def test_the_divergence_nears_k_over_2m():
    X = np.random.default_rng(0).normal(size=(1000, 2))
    y = ll.simulate_latent(X, [0, 1, -0.5], seed=1)["y"]
    result = sizes.divergence_curve(X, y, seed=0, sizes=[100, 400], repeats=1000)
    np.testing.assert_allclose(result.curve["divergence"], [3 / 200, 3 / 800], rtol=0.15)
    assert [result.within(each).answer for each in (0.1, 0.01, 0.001)] == [
        "at most 100",
        "400",
        "at least 400",
    ]
    assert not result.within(0.001).settled
    assert "at least 400" in repr(result.within(0.001))


def test_a_curve_that_dips_and_returns_has_not_settled_at_the_dip(pima):
    result = sizes.divergence_curve(pima.X, pima.y, seed=0, sizes=[10, 20, 30, 40], repeats=2)
    result.curve["divergence"] = [0.5, 0.01, 0.5, 0.01]
    assert result.n == 40


def test_by_feature_shows_its_working(pima):
    X, y = pima.X[["glucose", "bmi"]].assign(constant=1), pima.y
    table = sizes.by_feature(X, y, ridge=1e-9)
    t = stats.ttest_ind(X["bmi"][y == 1], X["bmi"][y == 0]).statistic
    gap_in_sds = t * np.sqrt(1 / 268 + 1 / 500)
    assert table.loc["bmi", "interval"] == np.ceil((2 * 1.959964 / gap_in_sds) ** 2)
    fpr, tpr, cuts = roc_curve(
        y, sm.Logit(y, sm.add_constant(X["glucose"])).fit(disp=False).predict()
    )
    assert table.loc["bmi", "cutoff_without"] == pytest.approx(cuts[np.argmax(tpr - fpr)])
    assert table.loc["constant", ["interval", "proportions"]].tolist() == [np.inf] * 2
