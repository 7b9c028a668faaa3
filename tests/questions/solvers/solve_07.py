"""Answer the questions on lesson 07 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import numbers_in
from scipy import stats


def jackknife_standard_error(shown):
    n, spread = int(shown.number("study of #")), shown.number("standard deviation of #")
    replicates = spread * stats.zscore(np.arange(n))
    pseudovalues = -(n - 1) * replicates
    variance = float(f"{spread**2:.3g}")
    return [stats.sem(pseudovalues), spread * round(np.sqrt(n - 1), 1), np.sqrt(variance * (n - 1))]


def bias_corrected_estimate(shown):
    n = shown.number("study of #")
    estimate, mean = shown.numbers(r"is #\. The mean .* is #\.")
    at_infinity = np.polyfit([1 / n, 1 / (n - 1)], [estimate, mean], 1)[1]
    return [at_infinity, round(estimate, 3) - round((n - 1) * (mean - estimate), 3)]


def most_influential_row(shown):
    pivot = shown.number("dotted line is at #")

    def pull(name):
        x, y, p = shown.numbers(f"{name} is at #, with outcome # and fitted risk #")
        return abs((y - p) * (x - pivot))

    return shown.option(lambda one: all(pull(one) > 2 * pull(o) for o in shown.options if o != one))


def coefficient_without_a_row(shown):
    coef, se = shown.row(re.search(r"`dfb_(\w+)`", shown.text)[1])
    dfbetas = shown.row(str(int(shown.number("without row #"))))[0]
    return [se * (coef / se - dfbetas), round(coef, 3) - round(dfbetas * round(se, 3), 3)]


def outlier_or_leverage(shown):
    n, k = shown.number("study of #"), shown.number("has # coefficients")
    outcome, p, h = shown.table[1]
    outlier = abs((outcome == "yes") - float(p)) > 2 * stats.bernoulli.std(float(p))
    high = n * float(h) > 2 * k
    return shown.option(lambda o: ("is an outlier" in o, "high" in o) == (outlier, high))


def what_to_do_with_influential_rows(shown):
    truth = {
        "Amend": "in the data file" in shown.text,
        "Leave them out": shown.number("date from #") != shown.number("only the year #"),
        "can curve": "clear arch" in shown.text,
    }
    return shown.true_one(truth | {"also report": not any(truth.values())})


def percentile_interval(shown):
    tail = (100 - shown.number("of the #% percentile")) / 2
    (limit,) = shown.row(f"{tail if 'lower limit' in shown.text else 100 - tail}%")
    return [np.e**limit]


def flaw_in_a_bootstrap(shown):
    truth = {
        "number of rows": shown.number("each of # draws") != shown.number("study of #"),
        "new order": "without replacement" in shown.text,
        "link": "separately" in shown.text,
        "spread": "√" in shown.text,
    }
    return shown.true_one(truth | {"sound": not any(truth.values())})


def model_and_robust_errors(shown):
    _, own, robust = shown.row(re.search(r"\(`(\w+)`\)", shown.text)[1])
    truth = {
        "no alarm": 0.9 < robust / own < 1.1,
        "reason to check": not 0.8 < robust / own < 1.25,
        "is valid": "one by one" in shown.text,
        "is not valid": "districts" in shown.text,
    }
    return shown.option(lambda option: sum(truth[w] for w in truth if w in option) == 2)


def choose_an_interval(shown):
    clustered, few_rows = "differs widely" in shown.text, "six rows" in shown.text
    clusters = shown.number("half of #") if clustered else 0
    sparse = "occurred in" in shown.text and shown.number("occurred in #") < 20
    truth = {
        "model's own": not (clustered or sparse),
        "HC0": not (clustered or sparse or few_rows),
        "bootstrap": not (clustered or sparse or few_rows),
        "cluster-robust": clusters >= 40,
        "whole clusters": "would separate" not in shown.text,
        "Firth": not clustered,
    }
    return shown.true_one(truth)


def can_this_jackknife_be_trusted(shown):
    truth = {
        "two values": "median" in shown.text,
        "most influence": shown.number("of the # replicates") < shown.number("study has #"),
        "clusters": "from each of" in shown.text,
    }
    return shown.true_one(truth | {"Yes": not any(truth.values())})


def interpret_a_coverage_study(shown):
    truth, target = shown.number("true slope of #"), shown.number("find a slope of #")
    spread, (own, robust) = shown.number("deviation of #"), (float(r[1]) for r in shown.table[1:])
    coverage = 1 - 2 * stats.norm.sf(1.96 * own, scale=spread)
    return [100 * coverage, (truth - target) / robust]


def derive_the_inflation_factor(shown):
    values = numbers_in(re.search(r", are (.*?)\. Find", shown.text)[1])
    return [stats.sem(values), *(np.delete(values, i).mean() for i in range(5))]


def criticise_deleting_flagged_rows(shown):
    share = shown.number("4/n in # rows") / shown.number("study of #")
    return [100 * share, shown.number(r"was #\. Cook")]
