"""Answer the questions on lesson 04 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import numbers_in
from scipy.optimize import brentq
from scipy.special import expit, logit, ndtri
from scipy.stats import mannwhitneyu, norm

import lessons_lib as ll


def rows_of(tp, fp, fn, tn):
    counts = np.array([tp, fp, fn, tn], dtype=int)
    return np.repeat([1, 0, 1, 0], counts), np.repeat([1, 1, 0, 0], counts)


def by_bayes(prevalence, sensitivity, specificity):
    return expit(logit(prevalence) + np.log(sensitivity / (1 - specificity)))


def rate_from_a_confusion_matrix(shown):
    matrix = ll.confusion(*rows_of(*(int(cell) for row in shown.table[1:] for cell in row[1:])))
    name = re.search(r"What is its (.+)\?", shown.text)[1]
    rate = getattr(matrix, "npv" if "negative" in name else name)
    return [rate, round(rate, 3)]


def sentence_for_precision_or_recall(shown):
    def is_true(option):
        group = option.split(",")[0]
        precision, recall, *_ = shown.row("0" if re.search(r"\bnot?\b", group) else "1")
        return round(100 * (precision if "flagged" in group else recall)) == numbers_in(option)[0]

    return shown.option(is_true)


def accuracy_against_doing_nothing(shown):
    y, positive = rows_of(*shown.row("predicted event"), *shown.row("predicted no event"))
    often = "more" if np.sum(y == positive) > np.sum(y == 0) else "less"
    return shown.option(f"{often} often.*{'finds' if positive[y == 1].mean() > 0.5 else 'misses'}")


def precision_at_another_prevalence(shown):
    sensitivity, specificity = shown.numbers("sensitivity was #, and its specificity #")
    prevalence = shown.number("in which #%") / 100
    tp, fp = round(prevalence * sensitivity, 3), round((1 - prevalence) * (1 - specificity), 3)
    return [by_bayes(prevalence, sensitivity, specificity), tp / (tp + fp)]


def rates_in_a_new_population(shown):
    def rates(prevalence, events_at, others_at):
        sensitivity, specificity = norm.sf(1 - events_at), norm.cdf(1 - others_at)
        return np.array([sensitivity, specificity, by_bayes(prevalence, sensitivity, specificity)])

    before = rates(shown.number("prevalence was #%") / 100, 2, 0)
    shifts = 2 - ("score lower" in shown.text), "raise their scores" in shown.text
    after = rates(shown.number("prevalence is (?:also )?#%") / 100, *shifts)
    words = [["the same", "higher", "lower"][int(sign)] for sign in np.sign(after - before)]
    return shown.option("be {}, specificity {}, and precision {}".format(*words))


def threshold_from_a_roc_curve(shown):
    points = {name: shown.numbers(rf"{name} at \(#, #\)") for name in "WXYZ"}
    rates = {name: (tpr, 1 - fpr) for name, (fpr, tpr) in points.items()}
    needed = int("specificity must" in shown.text)
    allowed = [name for name in rates if rates[name][needed] >= shown.number("at least #")]
    return shown.option(f"at {max(allowed, key=lambda name: rates[name][1 - needed])}")


def auc_by_counting_pairs(shown):
    events, others = (numbers_in(row[1]) for row in shown.table[1:])
    pairs = mannwhitneyu(events, others, method="asymptotic").statistic
    return [pairs / len(events) / len(others)]


def sentence_for_an_auc(shown):
    verdict = "is clearly" if shown.number("interval # to") > 0.5 else "is not clearly"
    return shown.option(f"ranks the event higher.*{verdict}")


def auc_after_changing_the_scores(shown):
    """Try the change on two test sets with the stated AUC, and see what is true of both."""
    auc = shown.number("its AUC is #")
    changes = {
        "p divided": lambda p: p / 3,
        "the log odds": logit,
        "p²": np.square,
        "1 - p": lambda p: 1 - p,
        "the odds against": lambda p: (1 - p) / p,
        "the mean of p over": lambda p: np.full(len(p), p.mean()),
        "1 if": lambda p: 1.0 * (p >= 0.5),
        "the mean of p and": lambda p: (p + np.linspace(0, 1, len(p))) / 2,
    }
    (change,) = (f for words, f in changes.items() if f"replaced by {words}" in shown.text)
    y, spread = np.repeat([1, 0], 200), ndtri(np.linspace(0.0025, 0.9975, 200))
    log_odds = np.tile(spread, 2) + y * np.sqrt(2) * ndtri(auc)
    one, other = (ll.auc(y, change(expit(log_odds + shift))) for shift in (-0.5, -4))
    if abs(one - other) > 0.001:
        return shown.option("cannot be found")
    return shown.option(lambda option: any(abs(n - one) < 0.01 for n in numbers_in(option)[:1]))


def standard_error_of_an_auc(shown):
    parts = [float(variance) / int(count) for _, count, variance in shown.table[1:]]
    return [np.hypot(*np.sqrt(parts)), sum(float(f"{part:.3g}") for part in parts) ** 0.5]


def threshold_from_costs(shown):
    alarm, miss = shown.numbers("costs # euros, and missing .* costs # euros")
    return [brentq(lambda p: (1 - p) * alarm - p * miss, 0, 1), 1 / (1 + round(miss / alarm, 2))]


def formula_or_search(shown):
    """Cost both thresholds in a population of normal scores with the stated AUC."""
    prevalence, c = shown.number("prevalence is #%") / 100, shown.number("as much as #")
    rows, events = shown.numbers("has # past records.*with # events")
    shift = np.sqrt(2) * ndtri(shown.number("AUC is #"))
    scores = np.linspace(-3, 6, 500)
    alarms, misses = norm.sf(scores), norm.cdf(scores - shift)
    cost, in_sample = ((1 - p) * alarms + c * p * misses for p in (prevalence, events / rows))
    error = logit(0.2) - logit(shown.number("%, #% and") / 100)
    predicted = expit(logit(prevalence) + shift * (scores - shift / 2) + error)
    excess = cost[[np.argmax(predicted >= 1 / (1 + c)), in_sample.argmin()]] / cost.min()
    assert all(each < 1.01 or each > 1.15 for each in excess), excess
    formula, search = map(int, excess < 1.01)
    return shown.option([["^Neither", "^The search"], ["^The formula", "^Both"]][formula][search])


def model_from_cross_validation(shown):
    smaller, larger = (float(row[2]) for row in shown.table[1:])
    return shown.option(
        f"{'larger' if larger > smaller else 'smaller'}.*{max(smaller, larger):.2f}"
    )


def find_the_leak(shown):
    signs = {
        "into folds": r"dealt the \d+ rows",
        "missing values": "same outcome",
        "predictors": "whole data set",
        "threshold": "cost in that fold",
    }
    leaks = [step for step, sign in signs.items() if re.search(sign, shown.text)]
    return shown.option("|".join(leaks) or "no leak")


def explain_a_table_of_results(shown):
    sensitivity, specificity, _, auc = map(float, shown.table[1])
    return [100 * auc, 100 * by_bayes(1 / shown.number("1 in #"), sensitivity, specificity)]


def derive_a_threshold(shown):
    s, m = shown.numbers("s = # and m = #")
    if_needed = s if "whether or not" in shown.text else 0
    return [brentq(lambda p: p * if_needed + (1 - p) * s - p * m, 0, 1)]


def criticise_an_abstract(shown):
    rows, events = shown.number("study of #"), shown.number("were # events")
    return [100 * ll.confusion(*rows_of(0, 0, events, rows - events)).accuracy]
