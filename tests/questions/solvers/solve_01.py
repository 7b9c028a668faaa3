"""Answer the questions on lesson 01 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import numbers_in
from scipy.optimize import brentq
from scipy.stats.contingency import odds_ratio


def odds_ratio_from_a_table(shown):
    (a, b), (c, d) = counts = [[int(cell) for cell in row[1:3]] for row in shown.table[1:]]
    return [odds_ratio(counts, kind="sample").statistic, round(a / b, 3) / round(c / d, 3)]


def sentence_for_a_slope(shown):
    slope = shown.row(re.search(r"~ (\w+)", shown.text)[1])[0]
    log_odds = -0.5 + np.array([0, slope])
    scales = {"log odds": log_odds, "odds": np.exp(log_odds), "risk": 1 / (1 + np.exp(-log_odds))}

    def is_true(option):
        before, after = scales[re.match(r"The (.+?) of", option)[1]]
        change = after / before if "multiplied" in option else after - before
        return abs((-change if "fall" in option else change) - numbers_in(option)[-1]) < 0.0012

    return shown.option(is_true)


def coefficients_from_a_curve(shown):
    left, middle, right = shown.numbers("at # on the far left, at # where x is 0, and at #")
    words = {True: "positive", False: "negative"}
    return shown.option(f"₀ is {words[middle > 0.5]}.*₁ is {words[right > left]}")


def criticise_times_as_likely(shown):
    baseline, ratio = shown.number("#% ") / 100, shown.number("odds ratio was #")
    risk = brentq(lambda p: p * (1 - baseline) - ratio * baseline * (1 - p), 0, 1)
    return [100 * risk, risk / baseline]
