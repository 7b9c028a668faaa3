"""Awkward data get the right fit, or an error that names the cause."""

import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import lessons_lib as ll
from lessons_lib.stats import separation

X6, Y6 = [1, 2, 3, 4, 5, 6], [0, 1, 0, 0, 1, 1]


def test_quasi_separation_names_the_column_and_the_cures():
    with pytest.raises(ll.SeparationError, match=r"'x' separates.*firth=True or ridge=") as caught:
        ll.fit([-1, 0, 0, 1], [0, 0, 1, 1])
    assert isinstance(caught.value, ll.DataError)
    assert isinstance(caught.value, ValueError)
    assert pickle.loads(pickle.dumps(caught.value)).columns == ("x",)


@pytest.mark.parametrize("columns", [["coma"], ["age", "coma"], slice(None)])
def test_icu_is_separated_by_stupor(columns):
    icu = ll.load("icu")
    with pytest.raises(ll.SeparationError) as caught:
        ll.fit(icu.X.loc[:, columns], icu.y)
    assert caught.value.columns == ("coma[stupor]",)


@pytest.mark.parametrize("rows", [60, 5000])
def test_only_the_columns_that_separate_together_are_blamed(rows):
    X = pd.DataFrame(np.random.default_rng(0).normal(size=(rows, 4)), columns=list("abcd"))
    with pytest.raises(ll.SeparationError, match="'b' and 'd' together separate"):
        ll.fit(X * [1, 1e9, 1, 1e-3] + 2000, X["b"] + X["d"] > 0)


def test_separation_is_found_from_a_start_far_along_it():
    with pytest.raises(ll.SeparationError):
        ll.fit([-1, 0, 0, 1], [0, 0, 1, 1], start=[0, 200])


def test_probabilities_that_round_to_one_are_not_suspect(monkeypatch):
    monkeypatch.setattr(separation, "refuse_separation", lambda _: pytest.fail("ran the programme"))
    adult = ll.load("adult")
    assert ll.fit(adult.X, adult.y).predict_proba(adult.X).max() > 1 - 1e-12


@pytest.mark.parametrize("wild", [1e3, 999_999, 1e9])
def test_a_wild_value_on_the_expected_side_changes_nothing(wild):
    plain, with_it = ll.fit(X6, Y6), ll.fit([*X6, wild], [*Y6, 1])
    assert_allclose(with_it.coef, plain.coef, rtol=1e-7)
    assert_allclose(with_it.se, plain.se, rtol=1e-6)


def test_a_slight_overlap_is_not_separation():
    x, y = np.array([-2, -1, 1e-5, -1e-5, 1, 2]), np.array([0, 0, 0, 1, 1, 1])
    assert_allclose((y - ll.fit(x, y).predict_proba(x)) @ x, 0, atol=1e-12)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (lambda X: X["glucose"] + X["bmi"], "'extra' is a combination of 'glucose' and 'bmi'"),
        (lambda X: 0.1, "'extra' is constant"),
        (lambda X: "same", r"'extra\[same\]' is constant"),
        (lambda X: X["age"], "'extra' repeats 'age'"),
        (lambda X: X["age"] * 1e9 + 5, "'extra' repeats 'age'"),
    ],
)
def test_redundant_columns(pima, extra, message):
    X = pima.X.assign(extra=extra)
    for options in ({}, {"firth": True}):
        with pytest.raises(ll.DataError, match=message):
            ll.fit(X, pima.y, **options)
    best = ll.fit(pima.X, pima.y).log_likelihood
    assert ll.fit(X, pima.y, ridge=1.0).log_likelihood == pytest.approx(best, abs=0.1)


def test_more_columns_than_rows():
    X = np.random.default_rng(0).normal(size=(6, 20))
    with pytest.raises(
        ll.DataError, match=r"more coefficients \(21: 'intercept', 'x1'.*than rows \(6\)"
    ):
        ll.fit(X, Y6)
    model = ll.fit(X, Y6, ridge=1.0)
    assert_allclose((Y6 - model.predict_proba(X)) @ X, model.coef.iloc[1:], atol=1e-9)


def test_years_and_their_powers_beside_billions():
    rng = np.random.default_rng(0)
    year, amount = rng.integers(1990, 2025, 400).astype(float), rng.lognormal(size=400)
    t = (year - 2005) / 10
    y = ll.simulate_latent(np.column_stack([t, amount]), [-1, 1, 0.5], seed=0)["y"]
    raw = np.column_stack([year, year**2, year**3, amount * 1e9])
    tame = sm.Logit(y, sm.add_constant(np.column_stack([t, t**2, t**3, amount]))).fit(disp=0)
    model = ll.fit(raw, y)
    assert_allclose(model.predict_proba(raw), tame.predict(), rtol=1e-6)
    assert_allclose(model.coef.iloc[3:] * [1e3, 1e9], tame.params.iloc[3:], rtol=1e-6)
    assert_allclose(model.se.iloc[3:] * [1e3, 1e9], tame.bse.iloc[3:], rtol=1e-6)


@pytest.mark.parametrize(
    ("X", "y", "options", "message"),
    [
        ({"a": X6, "b": [1, np.nan, np.nan, 1, 2, 3]}, Y6, {}, r"'b' has 2 missing values"),
        ({"a": [*X6[:5], np.inf]}, Y6, {}, "'a' has 1 infinite value"),
        ({"a": [*X6[:4], np.inf, -np.inf]}, Y6, {}, "'a' has 2 infinite values"),
        ({"a": pd.array([*X6[:5], None], dtype="Int64")}, Y6, {}, "'a' has 1 missing value"),
        ({"a": [*"xyxyx", None]}, Y6, {}, "'a' has 1 missing value"),
        (np.ma.masked_equal(X6, 3), Y6, {}, "'x' has 1 missing value"),
        ({"a": [1, 2, "3o", 4, 5, 6]}, Y6, {}, r"'a' holds numbers mixed with .*'3o' \(row 2\)"),
        ({"a": [*map(str, range(17)), "?"]}, Y6 * 3, {}, r"'\?' \(row 17\)"),
        ({"a": [f"id{i}" for i in range(600)]}, Y6 * 100, {}, "'a' has 600 different labels"),
        ({"a": pd.date_range("2020", periods=6)}, Y6, {}, "'a' must hold real numbers"),
        (np.array(X6) * 1j, Y6, {}, "must hold real numbers"),
        ({"intercept": X6}, Y6, {}, "added for you"),
        (
            pd.DataFrame(np.eye(6, 2), columns=["a", "a"]),
            Y6,
            {},
            "More than one column is called 'a'",
        ),
        ([[1, 2], [3]], [0, 1], {}, "rows differ in length"),
        (np.ones((6, 2, 2)), Y6, {}, "X must be a table"),
        (None, Y6, {}, "X must be a table"),
        (np.ones((6, 6000)), Y6, {"ridge": 1}, "limit is 5,000"),
        ([*X6[:5], 1e300], Y6, {}, "'x' are too far apart"),
        (X6[:5], Y6, {}, "X has 5 rows but y has 6"),
        (
            pd.Series(X6),
            pd.Series(Y6, index=[0, 1, 2, 3, 5, 4]),
            {},
            "different pandas indexes in 2 rows",
        ),
        (X6, [0, 1, np.nan, 0, 1, 1], {}, "y has 1 missing value"),
        (X6, ["no", "yes", np.nan, "no", "yes", None], {}, "y has 2 missing values"),
        (X6, [1, 2, 1, 1, 2, 2], {}, "y holds 1 and 2.*event=2"),
        (X6, [1] * 6, {}, "only one class: all 6 rows"),
        (X6, [0, 1, 2, 0, 1, 1], {}, "3 different values .*2 in 1 row"),
        (X6, [0, 1, -1, 0, 1, 1], {}, "3 different values"),
        (X6, list("ababab"), {"event": "c"}, "event='c' is not a value of y"),
        (X6, np.eye(6, 2), {}, "y must be one column"),
        ([], [], {}, "y must be one column"),
        (X6, Y6, {"trials": [1] * 5}, "trials has 5"),
        (X6, X6, {"trials": 4}, "larger than trials in 2 rows"),
        (X6, Y6, {"trials": [0, 1, 1, 1, 1, 1]}, "trials is 0 in 1 row"),
        (X6, [0.5] * 6, {"trials": 10}, "proportions"),
        (X6, [0] * 6, {"trials": 10}, "only one class"),
        (X6, Y6, {"trials": 2, "event": 1}, "leave out event="),
        (X6, Y6, {"ridge": -1}, "ridge must be zero or more"),
        (X6, Y6, {"ridge": np.nan}, "ridge must be a finite number"),
        (X6, Y6, {"start": [0]}, "start needs 2 numbers"),
        (X6, Y6, {"start": [1e4, 1e4]}, "Leave out start="),
    ],
)
def test_unusable_input(X, y, options, message):
    with pytest.raises(ll.DataError, match=message):
        ll.fit(X, y, **options)


@pytest.mark.parametrize(
    ("no", "yes", "event"),
    [
        (-1, 1, None),
        (False, True, None),
        (0.0, 1.0, None),
        ("No", " YES", None),
        (2, 1, 1),
        (1, 0, 0),
        ("b", "a", "a"),
    ],
)
@pytest.mark.parametrize("container", [list, np.array, pd.Series, pd.Categorical, pd.DataFrame])
def test_every_coding_of_the_outcome(no, yes, event, container):
    y = container([yes if each else no for each in Y6])
    assert_allclose(ll.fit(X6, y, event=event).coef, ll.fit(X6, Y6).coef)


@pytest.mark.parametrize(
    "X",
    [
        tuple(X6),
        range(1, 7),
        np.float32(X6),
        [[x] for x in X6],
        pd.array(X6),
        np.array(X6, dtype=object),
    ],
)
def test_every_container_of_predictors(X):
    assert_allclose(ll.fit(X, Y6).coef, sm.Logit(Y6, sm.add_constant(X6)).fit(disp=0).params)


def test_reference_levels():
    doses, y = ["low", "High", "mid"] * 4, [0, 0, 0, 1, 1, 1] * 2
    assert list(ll.fit({"dose": doses}, y).coef.index) == ["intercept", "dose[low]", "dose[mid]"]
    ordered = pd.Categorical(doses, ["unused", "low", "mid", "High"])
    assert list(ll.fit({"dose": ordered}, y).coef.index) == ["intercept", "dose[mid]", "dose[High]"]


def test_prediction_matches_columns_by_name():
    births = ll.load("birthweight")
    model = ll.fit(births.X, births.y)
    expected = model.predict_proba(births.X)
    assert expected.shape == (189,)
    assert_allclose(model.predict_proba(births.table.iloc[:, ::-1]), expected)
    for one_row in (
        births.X.iloc[[3]],
        births.X.iloc[3],
        births.X.iloc[3].to_dict(),
        list(births.X.iloc[3]),
    ):
        assert_allclose(model.predict_proba(one_row), expected[[3]])
    with pytest.raises(ll.DataError, match="'race' has 'green' in 189 rows"):
        model.predict_proba(births.X.assign(race="green"))
    with pytest.raises(ll.DataError, match="X lacks 'age'"):
        model.predict_proba(births.X.drop(columns="age"))
    with pytest.raises(ll.DataError, match="2 columns, but the model was fitted to 8"):
        model.predict_proba(np.ones((3, 2)))
    with pytest.raises(ll.DataError, match="'age' must hold real numbers"):
        model.predict_proba(births.X.assign(age="old"))


def test_likelihood_ratio_refuses_what_it_cannot_compare(pima):
    X, y = pima.X, pima.y
    large = ll.fit(X[["glucose", "bmi"]], y)
    for small, message in [
        (ll.fit(X["bmi"][1:], y[1:]), "different rows: one has 767"),
        (ll.fit(X["bmi"], 1 - y), "different rows: their outcomes differ in 768"),
        (ll.fit(X["bmi"].to_numpy()[::-1], y.to_numpy()), "same rows"),
        (ll.fit(X["age"], y), "'age' cannot be made from"),
        (ll.fit(X, y), "Pass the smaller first"),
        (ll.fit(X["bmi"], y, ridge=1), "without ridge"),
        (ll.fit(X["bmi"], y, firth=True), "Only one model"),
        ("model", "two models made by ll.fit"),
    ]:
        with pytest.raises(ll.DataError, match=message):
            ll.likelihood_ratio_test(small, large)
    assert ll.likelihood_ratio_test(ll.fit(X["glucose"] + X["bmi"], y), large).df == 1


def test_the_model_and_its_input_are_independent():
    X, y = np.asfortranarray(np.array(X6, dtype=float)[:, None]), np.array(Y6, dtype=float)
    model = ll.fit(X, y)
    assert X.ravel().tolist() == X6
    before = model.intervals(method="profile")
    X[:], y[:] = 0, 0
    coef = model.coef
    coef.iloc[0], coef.index.name = 99, "mine"
    pd.testing.assert_frame_equal(
        pickle.loads(pickle.dumps(model)).intervals(method="profile"), before
    )
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.ridge = 1


def test_column_names_stay_text_in_the_display():
    html = ll.fit({"<b>dose</b>": X6}, Y6)._repr_html_()
    assert "<table" in html
    assert "&lt;b&gt;dose" in html
