"""Answer the questions on lesson 12 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import numbers_in
from scipy.optimize import brentq
from scipy.special import expit, logsumexp
from scipy.stats import logistic, norm

import lessons_lib as ll


def columns_of(shown):
    return np.array([row[1:] for row in shown.table[1:]], dtype=float).T


def probabilities(logits):
    return np.exp(logits - logsumexp(logits))


def forward_pass(shown):
    weights, inputs = columns_of(shown)
    total = weights @ inputs + shown.number("bias of #")
    return [logistic.cdf(total), 1 / (1 + float(f"{np.exp(-total):.3g}"))]


def penalty_after_a_change_of_units(shown):
    """Fit the same rows in both units."""
    sizes = ["millimetres", "centimetres", "metres", "kilometres", "grams", "kilograms", "euros"]
    sizes += ["thousands of euros", "minutes", "hours", "days", "years"]
    old, new = re.search(r"feature from (.+?) to (.+?), and", shown.text).groups()
    factor = 0.1 if sizes.index(new) > sizes.index(old) else 10
    x, y = np.arange(8.0), np.array([0, 0, 1, 0, 1, 0, 1, 1])
    fits = []
    for column in (x, factor * x):
        seen = (column - column.mean()) / column.std() if "Scaler" in shown.text else column
        slope = ll.fit(seen[:, None], y, ridge=0 if "np.inf" in shown.text else 1).coef.iloc[1]
        fits.append((slope, slope * np.ptp(seen)))
    (slope, effect), (new_slope, new_effect) = fits
    if np.isclose(effect, new_effect):
        return shown.option("so does" if np.isclose(slope, new_slope) else "same, but")
    return shown.option("shrunk more" if new_effect < effect else "shrunk less")


def leak_in_the_code(shown):
    leaks = {
        "are selected": "fit_transform(X, y)" in shown.text,
        "Duplicates": "X[rows]" in shown.text,
        "different days": "three separate" in shown.text and "groups=" not in shown.text,
        "not known": "after follow-up ended" in shown.text,
    }
    return shown.option("|".join(name for name, found in leaks.items() if found) or "honest")


def penalty_from_the_coefficients(shown):
    _, *fits = columns_of(shown)
    kind = "ridge" if np.all(fits) else "lasso"
    strengths = [1 / np.abs(fit).sum() for fit in fits]

    def is_true(option):
        values = np.reciprocal(strengths) if "`C`" in option else strengths
        fit = 1 + (np.argmax if "larger" in option else np.argmin)(values)
        return kind in option and f"fit {fit}" in option

    return shown.option(is_true)


def penalty_for_the_purpose(shown):
    drops = "method that drops" in shown.text or "drop the rest" in shown.text
    shares = "similar coefficients" in shown.text
    return shown.option([["no penalty", "Ridge"], ["lasso", "elastic net"]][drops][shares])


def strength_from_a_validation_curve(shown):
    *points, se = numbers_in(shown.alt)
    losses = dict(zip(points[1::2], points[::2], strict=True))
    limit = min(losses.values()) + se * ("one-standard-error" in shown.text)
    chosen = max(strength for strength, loss in losses.items() if loss <= limit)
    return shown.option(lambda option: numbers_in(option) == [chosen])


def undo_a_class_weight(shown):
    events, others = shown.numbers("sample, # .*? and # did not")
    q = shown.number("probability of #")
    exact = brentq(lambda p: p / events / (p / events + (1 - p) / others) - q, 0, 1)
    odds = round(float(f"{q / (1 - q):.3g}") * events / others, 3)
    by_logs = expit(round(np.log(q / (1 - q)), 2) - round(np.log(others / events), 2))
    return [exact, odds / (1 + odds), by_logs]


def plan_for_a_rare_event(shown):
    """A plan must give the population's odds, and balance the costs at its threshold."""
    real_odds = 1 / (shown.number("1 in #") - 1)
    c = 1 if "one false alarm" in shown.text else shown.number("as much as #")
    first, second = shown.numbers(r"fitted to # \D+#")
    sample_odds = second / (first - second) if "at random" in shown.text else first / second

    def is_true(option):
        *setting, threshold = numbers_in(option)
        odds = sample_odds
        if setting:
            odds *= setting[0] if "each event" in option else np.exp(-setting[0])
        return np.allclose([odds, c * threshold], [real_odds, 1 - threshold], rtol=0.01)

    return shown.option(is_true)


def probability_from_logits(shown):
    (logits,), k = columns_of(shown), int(shown.number("give to class #"))
    rounded = np.exp(logits).round(2)
    return [probabilities(logits)[k], rounded[k] / rounded.sum()]


def odds_ratio_between_two_classes(shown):
    (output,) = (part for part in shown.parts if part.startswith("```"))
    column = output.splitlines()[1].split().index(re.search(r"if `(\w+)`", shown.text)[1])
    slopes = np.array([shown.row(name)[column] for name in "012"])
    k, m = map(int, shown.numbers("odds of class # against class #"))
    start = np.array([0.3, -1, 0.5])
    before, after = probabilities(start), probabilities(start + slopes)
    rounded = np.exp(slopes).round(3)
    return [after[k] / after[m] / (before[k] / before[m]), rounded[k] / rounded[m]]


def verdict_on_two_aucs(shown):
    if "fitted to these" in shown.text:
        return shown.option("have seen")
    if "three similar" in shown.text:
        return shown.option("not independent")
    z = np.divide(*shown.numbers("#, se #"))
    return shown.option("good evidence" if norm.sf(z) < 0.025 else "no clear difference")


def interpret_a_weighted_model(shown):
    r = shown.number("counted # times")
    return [brentq(lambda p: r * p - (1 - p), 0, 1), *columns_of(shown)[:, -1]]


def derive_odds_from_softmax(shown):
    p = probabilities(np.array(shown.numbers("η₀ = #, η₁ = # and η₂ = #")))
    k, ruled_out = map(int, shown.numbers("chance of class # once class #"))
    return [p[k] / (1 - p[ruled_out])]


def criticise_a_lasso_paper(shown):
    return [shown.number("Of # strengths")]
