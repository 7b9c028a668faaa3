"""Answer the questions on lesson 06 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import numbers_in


def mean_squared_error(shown):
    truth, mean, sd = shown.numbers("risk is #%.*mean of #%.*deviation of #")
    predictions = np.array([mean - sd, mean + sd])
    return [np.mean((predictions - truth) ** 2), (mean - truth) ** 2 + round(sd**2, 1)]


def underfitting_or_overfitting(shown):
    curves = {name: shown.numbers(f"{name} runs from # .*? to # .*? at #") for name in "PQ"}
    bias, variance = sorted(curves, key=lambda name: curves[name][1] - curves[name][0])
    fault = "underfits" if curves[bias][2] > curves[variance][2] else "overfits"
    return shown.option(f"Curve {variance} .* {fault}")


def cp_by_hand(shown):
    n = shown.number("study of #")
    (size, rss), (full, rss_full) = ([float(cell) for cell in row[1:]] for row in shown.table[1:])
    v, dropped = rss_full / (n - full - 1), full - size
    f_statistic = (rss - rss_full) / dropped / v
    rounded = float(f"{rss / round(v, 3):.3g}") - n + 2 * (size + 1)
    return [dropped * (f_statistic - 1) + size + 1, rounded]


def reading_a_best_subset_search(shown):
    cp = {size: shown.row(str(size))[0] for size in range(1, 7)}

    def is_true(option):
        first, *rest = numbers_in(option)
        if "leaves out" in option:
            return cp[first] > first + 1 + 2
        if "too close" in option:
            return abs(cp[first] - cp[rest[0]]) < 2
        if "RSS" in option:
            return first == min(cp, key=lambda size: (round(cp[size] - 2 * size, 1), -size))
        return "any other outcomes" in option and first == cp[6] == 7

    return shown.option(is_true)


def where_a_greedy_search_stops(shown):
    def names_in(text):
        return frozenset(re.findall(r"\w+", text)) - {"and", "alone", "no", "predictors"}

    cp = {names_in(name): float(value) for name, value in shown.table[1:]}
    adds, removes = "runs backward" not in shown.text, "runs forward" not in shown.text
    here = max(cp, key=len) if "all three" in shown.text else frozenset()
    for _ in cp:
        near = [s for s in cp if len(s ^ here) == 1 and (adds if s > here else removes)]
        here = min([here, *near], key=cp.get)
    kept = r"It has (?:all three: )?(.+?)(?:, but not|\.)"
    return shown.option(lambda option: names_in(re.match(kept, option)[1]) == here)


def bic_from_r(shown):
    n = shown.number("Null deviance: \\S+ on #") + 1
    deviance, df = shown.numbers("Residual deviance: # on #")
    k = n - df
    from_aic = shown.number("AIC: #") + k * (np.log(n) - 2)
    return [from_aic, round(deviance) + k * round(np.log(n), 2)]


def next_step_from_drop1(shown):
    def gain(option):
        if "stops" in option:
            return 0
        df, _, _, statistic, *_ = shown.row(option.split("`")[1])
        return 2 * df - statistic

    return max(shown.options, key=gain)


def comparing_models_in_a_paper(shown):
    k, aic, bic = np.array([row[1:] for row in shown.table[1:]], dtype=float).T
    log_likelihood = k - aic / 2

    def is_true(option):
        if "badly" in option or "real effect" in option:
            return False  # no table of AICs can show either
        one, other = (int(model) - 1 for model in numbers_in(option))
        if "too close" in option:
            return abs(aic[one] - aic[other]) < 2
        if "opposite orders" in option:
            return (aic[one] < aic[other]) != (bic[one] < bic[other])
        return log_likelihood[one] > log_likelihood[other]

    return shown.option(is_true)


def the_fault_among(shown, signs, sound):
    found = [fault for sign, fault in signs.items() if re.search(sign, shown.text)]
    (verdict,) = found or [sound]
    return shown.option(verdict)


def flaw_in_a_search(shown):
    signs = {
        r"as 0\. We kept": "code for missing",
        "rose and then fell.*one linear term": "bend",
        "dummy variables.*one at a time": "reference level",
        "models that used region": "different rows",
    }
    return the_fault_among(shown, signs, "sound basis")


def flaw_in_a_cross_validation(shown):
    signs = {
        "(associated with|forward selection).*five folds": "before the split",
        r"dealt the \w+ samples": "both training and test",
        "highest of the five": "picked from",
    }
    return the_fault_among(shown, signs, "^No")


def after_nested_cross_validation(shown):
    chosen = shown.numbers("the search chooses #, # and #")
    mean = np.mean([float(row[2]) for row in shown.table[1:6]])
    return shown.option(lambda text: np.allclose(numbers_in(text), [*chosen, mean], atol=0.006))


def whether_to_search(shown):
    _, events, candidates = numbers_in(shown.text)
    if "aim is to predict" not in shown.text:
        return shown.option("confounders")
    if events / candidates < 5:
        return shown.option("shrink")
    return shown.option("Search" if "costly" in shown.text else "whole list")


def expected_residual_sum_of_squares(shown):
    n, v, k, squared_biases = shown.numbers("each of # .*variance #.* with # .*add up to #")
    design = np.random.default_rng(0).normal(size=(int(n), int(k)))
    to_residuals = np.eye(int(n)) - design @ np.linalg.pinv(design)
    return [squared_biases + v * np.sum(to_residuals**2)]


def interpret_resampled_searches(shown):
    _, doubtful, good, strong = sorted([float(cell) for cell in row[1:]] for row in shown.table[1:])
    assert abs(doubtful[0]) < 2 < good[0]
    return [strong[0], good[0], *doubtful]


def derive_what_each_criterion_demands(shown):
    n, levels, before, after = shown.numbers("study of # .*with # levels.*from # to #")
    return [2 * (after - before), 2 * (levels - 1), np.log(n ** (levels - 1))]


def criticise_confounders_chosen_by_aic(shown):
    slope, _, _, p, *_ = shown.row(re.search(r"`(\w+)` is the amount", shown.text)[1])
    assert p < 0.05
    return [np.exp(slope)]
