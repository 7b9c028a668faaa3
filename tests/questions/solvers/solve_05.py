"""Answer the questions on lesson 05 from the page alone. See test_bank.py."""

import numpy as np
from question_bank import numbers_in
from scipy import stats
from scipy.optimize import brentq
from scipy.special import expit, logit
from sklearn.metrics import brier_score_loss


def pearson_residual(shown):
    m = int(shown.numbers(r"in \w+ of #\.")[0])
    p, y = shown.numbers("probability of #, and # of them")
    cells = stats.chisquare([y, m - y], [m * p, m * (1 - p)]).statistic
    rounded = (y - m * p) / round(stats.binom.std(m, p), 2)
    return [np.sign(y - m * p) * np.sqrt(cells), rounded]


def degrees_of_freedom(shown):
    levels, kinds = map(int, shown.numbers(r"It used # \w+ and #"))
    x, kind = np.divmod(np.arange(levels * kinds), kinds)
    columns = [x**0, x, x**2 * ("its square" in shown.text), *(kind == k for k in range(kinds))]
    return [len(x) - np.linalg.matrix_rank(np.column_stack(columns))]


def two_questions_for_the_deviances(shown):
    (null, _), (residual, df) = shown.row("Null deviance:"), shown.row("Residual deviance:")
    tails = stats.chi2.sf([null - residual, residual], [1, df])
    assert all(p < 0.01 or p > 0.1 for p in tails)
    slope, misfit = ("clear" if p < 0.05 else "no" for p in tails)
    return shown.option(f"is {slope} evidence of a slope, and {misfit} evidence")


def what_the_residuals_call_for(shown):
    cells = np.array(shown.table[1:], dtype=float)
    x, r = cells[:, 0].repeat(3), cells[:, 1:].ravel()
    q, sizes = r @ r, np.sort(np.abs(r))
    left_by_a_square = np.sum((r - np.polyval(np.polyfit(x, r, 2), x)) ** 2)
    within = np.sum((cells[:, 1:] - cells[:, 1:].mean(axis=1, keepdims=True)) ** 2)
    alone = sizes[-1] > 2 * sizes[-2] and sizes[-1] > 3
    truth = {
        "wrong shape": q - left_by_a_square > 15 and not alone,
        "overdispersed": stats.chi2.sf(within, 12) < 0.01 and not alone,
        "A single": alone,
        "keep the model": stats.chi2.sf(q, 16) > 0.05,
    }
    return shown.true_one(truth)


def quasi_binomial_standard_error(shown):
    q, df = shown.number("Pearson chi2: #"), shown.number("Df Residuals: #")
    se = shown.row("treated")[1]
    return [np.sqrt(se**2 * q / df), se * round(np.sqrt(round(q / df, 2)), 2)]


def flaw_in_a_deviance_test(shown):
    k, rows = shown.number("has # coefficients"), shown.number("one row for each of #")
    statistic, df = shown.numbers("# on # degree")
    rejects = stats.chi2.sf(statistic, df) < 0.05
    if "lowered the deviance" in shown.text:
        faults = {"too small": False, "miscounted": df != 1, "wrong way": not rejects}
    else:
        events = shown.number("(?:In all,|of which) #")
        faults = {
            "too small": events / rows < 5,
            "miscounted": df != rows - k,
            "wrong way": rejects,
        }
    faults["is valid here"] = not any(faults.values())
    return shown.true_one(faults)


def what_hosmer_lemeshow_shows(shown):
    statistic, df = shown.numbers("statistic=#, df=#")

    def is_true(option):
        if "The test finds" in option:
            return ("clear evidence" in option) == (stats.chi2.sf(statistic, df) < 0.05)
        if "counts in" in option:
            return numbers_in(option)[0] - 2 == df
        if option.startswith("Sorting"):
            return ("the same" in option) == ("only predictor" in shown.text)
        return False

    return shown.option(is_true)


def fault_in_a_calibration_plot(shown):
    predicted, observed = np.reshape(numbers_in(shown.alt), (10, 2)).T
    ends = np.polyval(np.polyfit(predicted, observed - predicted, 1), predicted[[0, -1]])
    small, large = ("too low" if gap > 0 else "too high" for gap in ends)
    second = "and so are" if small == large else f"but the large ones are {large}"
    return shown.option(f"are {small}, {second}")


def pattern_in_binned_residuals(shown):
    *means, band = numbers_in(shown.alt)
    place = np.linspace(-1, 1, 15)
    shapes = (place, place**2 - np.mean(place**2))
    tilt, bend = (each @ means / np.linalg.norm(each) / (band / 2) for each in shapes)
    truth = {
        "too low in the middle": bend < -4,
        "too high in the middle": bend > 4,
        "too high at the left": tilt > 4,
        "too low at the left": tilt < -4,
        "no clear pattern": max(abs(tilt), abs(bend)) < 2.5,
    }
    return shown.true_one(truth)


def flaw_in_reporting_a_curve(shown):
    tried, p = shown.number("each of the # predictors"), shown.number("p = #")
    faults = {
        "unadjusted": "empirical logit" in shown.text and "first hint" not in shown.text,
        "makes it weak": 1 - (1 - p) ** tried > 0.01,
        "trusts": "conclude that the risk falls" in shown.text,
    }
    faults["no claim"] = not any(faults.values())
    return shown.true_one(faults)


def brier_score(shown):
    rows = shown.table[1:]
    return [brier_score_loss([row[2] == "yes" for row in rows], [float(row[1]) for row in rows])]


def sentence_for_a_validation_table(shown):
    auc, intercept, slope = (float(row[2]) for row in shown.table[1:])
    training_auc = float(shown.table[1][1])
    risks = np.array([0.2, 0.5])
    shifted, stretched = expit(intercept + logit(risks)), slope * logit(risks)
    truth = {
        "too high": shifted.mean() < risks.mean(),
        "too low": shifted.mean() > risks.mean(),
        "too extreme": np.ptp(stretched) < np.ptp(logit(risks)),
        "not extreme enough": np.ptp(stretched) > np.ptp(logit(risks)),
        "discriminates better": auc > training_auc,
        "discriminates less well": auc < training_auc,
    }
    return shown.true_one(truth)


def risk_from_a_case_control_study(shown):
    one_in, p = shown.number("random 1 in #"), shown.number("probability of #")
    risk = brentq(lambda r: r / (r + (1 - r) / one_in) - p, 0, 1)
    odds = round(round(p / (1 - p), 2) / one_in, 3)
    by_logs = expit(round(logit(p), 3) - round(np.log(one_in), 3))
    return [100 * risk, 100 * odds / (1 + odds), 100 * by_logs]


def after_balancing_the_classes(shown):
    rows, events = shown.numbers(r"has # \w+, of which #")
    correction = logit(events / rows) - logit(0.5)
    return shown.option(lambda o: "same" in o and abs(numbers_in(o)[0] - correction) < 0.06)


def interpret_a_validation(shown):
    y = np.arange(shown.number("tried on #")) < float(shown.table[1][1])
    return [np.var(y)]


def derive_the_deviance(shown):
    m, y, p = shown.numbers(r"of # [a-z ]+, # \w+, and p is #")
    part = 2 * (stats.binom.logpmf(y, m, y / m) - stats.binom.logpmf(y, m, p))
    return [part, np.sign(y - m * p) * np.sqrt(part)]


def criticise_a_claim_of_good_fit(shown):
    return [shown.number("study of #")]
