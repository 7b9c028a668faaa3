"""Answer the questions on lesson 02 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import Shown, numbers_in
from scipy import stats
from scipy.special import expit

STEP = 1e-4  # for derivatives by differences


def first_predictor(shown):
    return re.search(r"; `(\w+)` is", shown.text)[1]


def printed(shown, name=None):
    """The numbers on a line of the printout: by default, the first predictor's."""
    printouts = [part for part in shown.parts if part.startswith("```")]
    return Shown(printouts, []).row(name or first_predictor(shown))


def columns(shown):
    return np.array(shown.table[1:], dtype=float).T


def log_likelihood(y, log_odds):
    return stats.bernoulli.logpmf(y, expit(log_odds)).sum()


def by_topic(shown, rules):
    """The true option, each being judged by the first rule whose words it holds."""
    return shown.option(
        lambda option: next(rule for words, rule in rules.items() if words in option)(option)
    )


def ends_with(value, tolerance):
    return lambda option: abs(numbers_in(option)[-1] - value) <= tolerance


def likelihood_of_three_rows(shown):
    each = [stats.bernoulli.pmf(row[2] == "yes", float(row[1])) for row in shown.table[1:]]
    return [np.prod(each), round(each[0] * each[1], 3) * each[2]]


def what_a_log_loss_says(shown):
    rows, share = shown.number("study of #"), shown.number("In all, #%") / 100
    loss, null = float(shown.table[3][1]), stats.entropy([share, 1 - share])
    rules = {
        "no predictors": lambda option: ("better" in option) == (loss < null),
        "log-likelihood": ends_with(-rows * loss, 0.51),
        "null model": ends_with(2 * rows * null, 2),
        "twice": lambda option: ("deviance" in option) == ("double" in option),
    }
    return by_topic(shown, rules)


def rows_and_degrees_of_freedom(shown):
    rows = shown.row("Null deviance:")[1] + 1
    if "regions" not in shown.text:
        return [rows]
    region = np.arange(int(rows)) % int(shown.number("from # regions"))
    measured = np.random.default_rng(0).normal(size=(int(rows), 2))
    design = np.column_stack([np.ones(int(rows)), measured, np.eye(region.max() + 1)[region]])
    return [rows - np.linalg.matrix_rank(design)]


def which_way_is_uphill(shown):
    x, y, p = columns(shown)
    now = np.log(p / (1 - p))
    gains = [log_likelihood(y, now + STEP * move) - log_likelihood(y, now) for move in (1, x)]
    intercept, slope = ("higher" if gain > 0 else "lower" for gain in gains)
    return shown.option(f"{intercept} intercept.*{slope} slope")


def newton_step_in_a_picture(shown):
    before, lands = shown.number("a height of #"), shown.number("parabola peaks at #")
    fit = "better" if shown.number("solid curve's is #") > before else "worse"
    return shown.option(lambda option: numbers_in(option) == [lands] and fit in option)


def what_a_standard_error_says(shown):
    se = shown.number("standard error #")
    rules = {
        "standard deviation": lambda option: "repeats of the study" in option,
        "as large": lambda option: ends_with(se / numbers_in(option)[0] ** 0.5, 0.001)(option),
        "four times": ends_with(se / 2, 0.001),
        "covariance": ends_with(se**2, 0.001),
        "a tenth": lambda option: "above" in option,
    }
    return by_topic(shown, rules)


def when_to_distrust_an_interval(shown):
    rows, events = shown.number("sampled #"), shown.number("and # of them")
    (low, high), at = shown.numbers("ranged from # to #"), shown.number("risk at #")
    flaws = {
        "independent": shown.number("from each of #") < rows,
        "very few": min(events, rows - events) < 50,
        "no data": not low <= at <= high,
    }
    flaws["usual conditions"] = not any(flaws.values())
    return shown.option(lambda option: any(flaws[words] for words in flaws if words in option))


def wald_interval_for_an_odds_ratio(shown):
    slope, se = printed(shown)[:2]
    sign = 1 if "upper end" in shown.text else -1
    exact = stats.lognorm.ppf(0.5 + sign * 0.475, se, scale=np.exp(slope))
    rounded = float(f"{round(slope, 3) + sign * round(1.96 * se, 3):.3g}")
    return [exact, np.exp(rounded)]


def what_a_p_value_says(shown):
    _, _, z, p = printed(shown)[:4]
    assert abs(2 * stats.norm.sf(abs(z)) - p) < 0.002

    def farther(option):
        place = 0 if "odds ratio" in option else 2
        first, second = (
            abs(printed(shown, name)[place]) for name in re.findall(r"`(\w+)`", option)
        )
        return first > second

    rules = {
        "chance": lambda option: (
            option.startswith("If the true") and ends_with(100 * p, 0.06)(option)
        ),
        "5% level": lambda option: ("does not" if abs(z) < 1.96 else "rejects") in option,
        "smaller p-value": farther,
        "intercept": lambda option: numbers_in(option)[0] == (expit(0) if "risk" in option else 1),
        "LLR": lambda option: "slopes" in option,
    }
    return by_topic(shown, rules)


def what_an_interval_says(shown):
    ratio, low, high = printed(shown)
    se = np.log(high / low) / 3.92

    def rejects(value):
        return 2 * stats.norm.sf(abs(np.log(ratio / value)) / se) < 0.05

    rules = {
        "95% of": lambda option: "holds the true" in option,
        "no association": lambda option: ("below" in option) == rejects(1),
        "reject": lambda option: ("would not" in option) != rejects(numbers_in(option)[-1]),
        "coefficient": ends_with(np.log(ratio) + 1.96 * se, 0.01),
        "relative risk": lambda option: False,
    }
    return by_topic(shown, rules)


def likelihood_ratio_statistic(shown):
    if "statsmodels" in shown.text:
        fitted, null = shown.number("Log-Likelihood: #"), shown.number("LL-Null: #")
        return [stats.chi2.isf(shown.number("LLR p-value: #"), 2), 2 * (fitted - null)]
    null, fitted = shown.row("Null deviance:")[0], shown.row("Residual deviance:")[0]
    return [null - (shown.row("AIC:")[0] - 6), null - fitted]


def joint_test_of_a_factor(shown):
    deviance, df_residual = shown.row("Residual deviance:")
    df = shown.row("Null deviance:")[1] - 1 - df_residual
    p = stats.chi2.sf(shown.number("residual deviance is #") - deviance, df)
    verdict = "is significant" if p < 0.05 else "is not significant"
    return shown.option(f"deviance.* {stats.chi2.isf(0.05, df):.2f}: .*{verdict}")


def how_to_compare_two_models(shown):
    first, second = shown.table[1:]
    a, b = set(first[1].split(", ")), set(second[1].split(", "))
    same_rows = first[2] == second[2]
    truth = (same_rows and (a < b or b < a), same_rows)
    return shown.option(lambda o: ("not valid" not in o, "not comparable" not in o) == truth)


def two_tests_in_a_picture(shown):
    falls = -np.array(shown.numbers("the profile is at # and the parabola is at #"))
    by_g, by_wald = stats.chi2.sf(2 * falls, 1) < 0.05
    if by_g == by_wald:
        return shown.option("so does" if by_g else "Neither")
    return shown.option(f"{'ratio' if by_g else 'Wald'} test rejects it, but")


def which_tests_can_be_done(shown):
    clues = {"Wald": "table of coefficients", "likelihood-ratio": "each model", "score": "Hessian"}
    return shown.option(
        lambda option: all(
            (test in option.partition("but not")[0]) == (clue in shown.text)
            for test, clue in clues.items()
        )
    )


def signs_of_separation(shown):
    slope, se, _, p = printed(shown)[:4]
    if se > 10 * abs(slope) > 100:
        return shown.option("^Every" if slope > 0 else "^No ")
    assert se < 1
    return shown.option("is clear" if p < 0.05 else "is unclear")


def report_a_summary(shown):
    slope, se = printed(shown)[:2]
    g = shown.row("Null deviance:")[0] - shown.row("Residual deviance:")[0]
    return [*stats.lognorm.ppf([0.025, 0.5, 0.975], se, scale=np.exp(slope)), g]


def derive_a_newton_step(shown):
    x, y = columns(shown)
    left, middle, right = (log_likelihood(y, beta * x) for beta in (-STEP, 0, STEP))
    first, second = (right - left) / (2 * STEP), (left - 2 * middle + right) / STEP**2
    return [first, second, -first / second]


def criticise_an_interval_for_a_risk(shown):
    log_odds, se = shown.numbers("log odds of #, with a standard error of #")
    return list(stats.logistic.cdf(stats.norm.interval(0.95, log_odds, se)))
