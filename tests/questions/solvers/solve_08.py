"""Answer the questions on lesson 08 from the page alone. See test_bank.py."""

import re
import statistics

import numpy as np
from question_bank import numbers_in
from scipy.special import expit
from scipy.stats import norm

import lessons_lib as ll


def one_step_of_the_auc(shown):
    events, others = map(int, shown.numbers("# events and # non-events"))
    y = [row[1] == "yes" for row in shown.table[1:]]
    y += [True] * (events - sum(y)) + [False] * (others - 2 + sum(y))
    rest = 10 + np.arange(len(y) - 2)
    before, after = (ll.auc(y, np.append(shown.column(place), rest)) for place in (2, 3))

    def is_true(option):
        change = 0 if "not move" in option else 1 / numbers_in(option)[-1]
        return np.isclose(after - before, -change if "falls" in option else change)

    return shown.option(is_true)


def one_generation_by_hand(shown):
    ranked = sorted(zip(shown.column(2), shown.column(1), strict=True))
    kept = [slope for _, slope in (ranked[:3] if "Brier" in shown.text else ranked[3:])]
    fitted, z = statistics.NormalDist.from_samples(kept), shown.number("z = #")
    rounded = [round(fitted.mean, places) + round(fitted.stdev, places) * z for places in (2, 3)]
    return [fitted.inv_cdf(statistics.NormalDist().cdf(z)), *rounded]


def models_that_rank_alike(shown):
    X = np.random.default_rng(0).normal(size=(200, 2))
    order = np.argsort(X @ shown.numbers("slopes of # and #"))
    if shown.number("AUC is #") != shown.number("an AUC of #"):
        order = order[::-1]
    return shown.option(lambda option: all(np.argsort(X @ numbers_in(option)[1:]) == order))


def where_the_search_stalls(shown):
    mean, sd = shown.numbers(r"mean of # and a standard deviation \(SD\) of #")
    move, shrink = shown.number("mean by #"), shown.number("the SD by #")
    share = shown.number("best #%") / 100
    cut = norm.isf(share)
    exact = norm.pdf(cut) / share
    assert np.allclose([move, shrink], [exact, np.sqrt(1 - exact * (exact - cut))], atol=0.006)
    rounded = mean + round(move / (1 - shrink), 2) * sd
    for _ in range(60):
        mean, sd = mean + move * sd, shrink * sd
    return [mean, rounded]


def state_of_a_search(shown):
    short, sd = (numbers_in(part)[:4] for part in re.split("(?:shortfall|SD) is", shown.alt)[1:])
    truths = {
        "reached the maximum": short[3] < 0.01,
        "lost its spread": short[3] > 5 and short[2] < 1.05 * short[3] and sd[3] < 0.01,
        "to go on": short[2] > 1.5 * short[3] > 0.5 and sd[3] > 0.01,
    }
    return shown.true_one(truths)


def flaw_in_a_search(shown):
    faults = {
        "large values": "standardised" not in shown.text,
        "Too few": shown.number("selected # of") < 24,
        "rescaled copies": "AUC" in shown.text and "new seeds" not in shown.text,
        "claims more": "global maximum" in shown.text,
    }
    return shown.true_one(faults | {"reasonable": not any(faults.values())})


def ranking_without_calibration(shown):
    events, (auc, expected, _) = shown.number("were # events"), shown.row("AUC search")
    assert shown.row("maximum likelihood")[1] == events

    def is_true(option):
        after = auc if "AUC" in option else events
        return ("high" in option) == (expected > events) and numbers_in(option) == [after]

    return shown.option(is_true)


def recalibrated_risk(shown):
    a, b, eta = shown.row("(Intercept)")[0], shown.row("eta")[0], shown.number("`eta` is #")
    odds = np.exp(a) * np.exp(b) ** eta
    return [odds / (1 + odds), expit(float(f"{float(f'{a:.3g}') + round(b, 3) * eta:.3g}"))]


def does_the_gain_hold(shown):
    assert np.allclose(shown.column(2) - shown.column(1), shown.column(3))
    low, high = shown.numbers("runs from # to #")
    return shown.true_one({"a fault": low > 0, "worse": high < 0, "Neither": low < 0 < high})


def choose_the_optimiser(shown):
    few = shown.number("# coefficients") < 20
    truths = {
        "Newton": "standard errors" in shown.text,
        "smoothed": "AUC" in shown.text,
        "UMDA": few and "cannot see inside" in shown.text,
    }
    return shown.true_one(truths)


def find_the_dominated_model(shown):
    scores = np.column_stack([shown.column(1), shown.column(2)])

    def is_dominated(option):
        lead = scores - scores["PQRST".index(option[-2])]
        return any((lead >= 0).all(axis=1) & (lead > 0).any(axis=1))

    return shown.option(is_dominated)


def corrected_t_statistic(shown):
    folds, repeats = shown.numbers("#-fold cross-validation, repeated # times")
    gain, sd = shown.numbers("mean of # and a standard deviation of #")
    rows = shown.number("study of #")
    bracket = 1 / (folds * repeats) + (rows / folds) / (rows - rows / folds)
    se = np.sqrt(float(f"{sd**2 * round(bracket, 3):.3g}"))
    return [gain / np.sqrt(sd**2 * bracket), gain / float(f"{se:.3g}")]


def interpret_agreeing_seeds(shown):
    narrow, fits = shown.column(1) == 1, shown.column(3)
    return [fits.max(), fits.max() - fits[narrow].max(), shown.column(2)[narrow].mean()]


def gradient_of_a_smoothed_pair(shown):
    u, v, slope, h = shown.numbers("u = #, v = #, β = # and h = #")
    below, score, above = expit((u + (slope + np.array([-1e-6, 0, 1e-6])) * v) / h)
    return [score, (above - below) / 2e-6]


def criticise_a_claimed_win(shown):
    searched, usual = shown.numbers("scored #, against #")
    return [searched - usual]
