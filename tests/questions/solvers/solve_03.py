"""Answer the questions on lesson 03 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import numbers_in
from scipy.special import expit
from scipy.stats import fisher_exact, norm

import lessons_lib as ll


def row_loss(intercept, slope, x, y):
    p = expit(intercept + slope * x)
    return -np.log(p if y else 1 - p)


def derivative(intercept, slope, x, y):
    return (
        row_loss(intercept, slope + 1e-6, x, y) - row_loss(intercept, slope - 1e-6, x, y)
    ) / 2e-6


def firth_slope(a, b, c, d):
    return ll.fit([1, 0], [a, c], trials=[a + b, c + d], firth=True).coef["x"]


def kind_of_separation(shown):
    events, others = map(numbers_in, shown.alt.split("events are at")[1:])
    gap = max(min(events) - max(others), min(others) - max(events))
    kind = "no separation" if gap < 0 else "is complete" if gap else "is quasi"
    try:
        ll.fit(events + others, [1] * len(events) + [0] * len(others))
    except ll.SeparationError:
        return shown.option(f"{kind}.*no finite")
    return shown.option(f"{kind}.*a finite")


def counts_behind_a_coefficient(shown):
    intercept = shown.row("(Intercept)")[0]
    east, south = expit([intercept, intercept + shown.row("regionsouth")[0]]).round(4)
    truths = {
        "was 100%": south == 1,
        "was 0%": south == 0,
        "not 100%": east < south < 1,
        "not 0%": 0 < south < east,
        "very close": abs(south - east) < 0.25,
    }
    return shown.option(lambda option: any(truths[key] for key in truths if key in option))


def remedy_for_separation(shown):
    if re.search("later|refund|had left|exit interview", shown.text):
        return shown.option("Leave")
    return shown.option("Firth" if "with intervals" in shown.text else "ridge")


def ridge_penalised_likelihood(shown):
    slopes, strength = shown.column(1)[1:], shown.number("λ = #")
    fit, prior = shown.number("log-likelihood is #"), norm(scale=strength**-0.5)
    penalty = np.sum(prior.logpdf(0) - prior.logpdf(slopes))  # ridge is a normal prior
    return [fit - penalty, fit - float(f"{penalty:.3g}")]


def firth_from_a_table(shown):
    (a, c), (b, d) = shown.column(1), shown.column(2)
    return [np.exp(firth_slope(a, b, c, d)), (2 * a + 1) / round((c + 0.5) / (d + 0.5), 3)]


def reading_a_firth_interval(shown):
    (c, large), (a, small) = (numbers_in(row[1]) for row in shown.table[1:])
    low, high = numbers_in(shown.table[2][3])
    p = fisher_exact([[a, small - a], [c, large - c]]).pvalue
    assert high / low > 20
    assert (p > 0.05) == (low < 1 < high)
    return shown.option(
        "open" if p > 0.05 else "of higher" if a / small > c / large else "of lower"
    )


def flaw_in_a_ridge_analysis(shown):
    faults = {
        "original units": "We standardised" not in shown.text,
        "its batch": "its own means" in shown.text,
        "weakest penalty": "held out" not in shown.text,
        "from the ridge fit": "Firth" not in shown.text,
    }
    faults["sound"] = not any(faults.values())
    return shown.option(lambda option: any(faults[key] for key in faults if key in option))


def one_update_by_hand(shown):
    intercept, slope = shown.numbers("β₀ = # and β₁ = #")
    x, rate, y = shown.number("x = #"), shown.number("rate of #"), "did not" not in shown.text
    p = expit(intercept + slope * x)
    rounded = slope + round(rate * (y - round(p, 3)) * x, 3)
    return [slope - rate * derivative(intercept, slope, x, y), rounded]


def epochs_and_batches(shown):
    rows, size = int(shown.number("study of #")), int(shown.number("batch size of #"))
    batches = len(range(0, rows, size))

    def is_true(option):
        if "times" in option:
            return numbers_in(option) == [batches * shown.number("# epochs")]
        if "maximum-likelihood" in option:
            return "is not" not in option
        return (batches > 1) == bool(re.search("would change|move off|noisy", option))

    return shown.option(is_true)


def learning_rates_from_curves(shown):
    runs = {part[0]: np.array(numbers_in(part)) for part in shown.alt.split("Run ")[1:]}
    by_travel = sorted(runs, key=lambda name: np.abs(np.diff(runs[name])).sum())
    return shown.option(f"{by_travel[0]} has the smallest.*{by_travel[2]} the largest")


def has_the_run_arrived(shown):
    loss, intercept, slope = (shown.column(place) for place in (1, 2, 3))
    moving = abs(intercept[-1] - intercept[-2]) + abs(slope[-1] - slope[-2]) > 0.002
    truths = {
        "arrived": not moving,
        "scale": moving and shown.number(r"\(SD\) of #") > 3 and np.ptp(loss) < 0.01,
        "separation": loss[-1] < 0.013 and slope[-1] > 1.3 * slope[0],
        "diverged": loss[-1] > np.log(2),
    }
    return shown.option(lambda option: any(truths[key] for key in truths if key in option))


def perceptron_by_hand(shown):
    intercept, slope = shown.numbers("β₀ = # and β₁ = #")
    for x, sign in zip(shown.column(1), shown.column(2), strict=True):
        error = int(sign > 0) - int(intercept + slope * x > 0)
        intercept, slope = intercept + error, slope + error * x
    return [slope]


def three_programs_three_slopes(shown):
    events, rest = shown.numbers("so did # of the #")
    slope = np.log((2 * shown.number("All #") + 1) * (rest - events + 0.5) / (events + 0.5))
    return [slope, np.exp(shown.row("Firth's method")[0])]


def gradient_from_the_margin(shown):
    row = intercept, slope, x, y = shown.numbers("β₀ = #, β₁ = #, x = # and y = #")
    return [(2 * y - 1) * (intercept + slope * x), row_loss(*row), derivative(*row)]


def criticise_a_quick_fix(shown):
    reference = re.search(r"the (\w+) as the reference", shown.text)[1].capitalize()
    shares = {row[0]: 100 * int(row[1]) / int(row[2]) for row in shown.table[1:]}
    return [max(shares.values()), shares[reference]]
