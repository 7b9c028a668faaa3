"""Answer the questions on lesson 09 from the page alone. See test_bank.py."""

import re
from math import ceil, exp, log
from statistics import NormalDist

from question_bank import numbers_in
from scipy.optimize import brentq
from scipy.stats import binomtest

import lessons_lib as ll

sizes, cdf = ll.sample_size, NormalDist().cdf


def size_for_a_margin(shown):
    p, margin = shown.number("about #%") / 100, shown.number("± # percentage") / 100
    exact = brentq(lambda n: 1.96 * (p * (1 - p) / n) ** 0.5 - margin, 1, 1e5)
    return [ceil(exact), ceil(3.84 * round(p * (1 - p), 3) / margin**2)]


def what_power_promises(shown):
    power, planned = shown.numbers("#% power to detect an odds ratio of #")
    se = log(planned) / (1.96 + NormalDist().inv_cdf(power / 100))

    def is_true(option):
        if option.startswith("If the result"):  # would need a prior
            return False
        truth, claimed = numbers_in(option)
        significant = 100 * (cdf(log(truth) / se - 1.96) + cdf(-log(truth) / se - 1.96))
        gap = (100 - significant if "non-" in option else significant) - claimed
        return (
            gap < -0.5 if "under" in option else gap > 0.5 if "over" in option else abs(gap) < 0.5
        )

    return shown.option(is_true)


def chances_from_two_curves(shown):
    se, centre = shown.number("deviation of #"), shown.number("effect, is centred on #. The crit")
    low, high = shown.numbers("values are # and #")
    curve = NormalDist(0 if "if there is no effect" in shown.text else centre, se)
    between = curve.cdf(high) - curve.cdf(low)
    area = between if re.search("type II|non-significant", shown.text) else 1 - between
    return shown.option(lambda option: abs(numbers_in(option)[0] - area) < 0.05)


def how_the_size_changes(shown):
    ratio, risk = shown.number("detect an odds ratio of #"), shown.number("a risk of #%")
    new = shown.number("#%? instead")
    plans = [(risk, ratio), (new, ratio) if "learn" in shown.text else (risk, new)]
    before, after = (sizes.hsieh_continuous(p / 100, each, power=0.8).n for p, each in plans)
    words = {"quarter": 0.25, "half": 0.5, "same": 1, "twice": 2, "four": 4}
    (word,) = (word for word, times in words.items() if abs(after / before / times - 1) < 0.1)
    return shown.option(word)


def size_by_hsieh(shown):
    sd, p = shown.number("deviation of #"), shown.number("p = #")
    ratio, step = shown.numbers("matter is # for each #")
    z = shown.number("z₂ = #")
    level = 2 * cdf(-1.96)
    exact = sizes.hsieh_continuous(p, ratio ** (sd / step), power=cdf(z), alpha=level).n
    slope = round(round(log(ratio), 3) * sd / step, 3)
    top, weight = round((1.96 + z) ** 2, 2), round(p * (1 - p), 3)
    squares = [float(f"{slope**2:.3g}"), round(slope**2, 3)]
    return [exact, *(ceil(top / (weight * square)) for square in squares)]


def flaw_in_a_power_analysis(shown):
    risks = [each / 100 for each in shown.numbers("risks of #% and #%")]
    found = {
        "selected": "pilot" in shown.text,
        "one group": shown.number("These # obs") < sizes.hsieh_binary(*risks, power=0.8).n - 1,
        "less equal": "; half of" not in shown.text,
        "independent": "times each" in shown.text,
    }
    (flaw,) = [words for words, present in found.items() if present] or ["no flaw"]
    return shown.option(flaw)


def reading_a_simulated_power(shown):
    studies, power = int(shown.number("studies=#")), shown.number("power #, error")
    test = binomtest(round(power * studies), studies, 0.8)
    if test.pvalue > 0.2:
        return shown.option("too rough")
    assert test.pvalue < 0.01
    return shown.option("above" if power > 0.8 else "below.*take more")


def number_to_recruit(shown):
    n, r = shown.number("asks for #"), shown.number("correlation of #")
    kept = 1 - shown.number("lose #%") / 100
    exact = next(start for start in range(5000) if start * kept * (1 - r * r) >= n - 1e-9)
    return [exact, ceil(ceil(n * round(1 / round(1 - r * r, 3), 2)) / kept)]


def which_r_squared(shown):
    (_, share), (kind, _), (_, rows) = shown.table[1:]
    found = {
        "Convert the AUC": numbers_in(share)[0] != shown.number("prevalence of #%"),
        "Multiply it by the largest": "Nagelkerke" in kind,
        "shrinkage": "training" in rows,
    }
    (step,) = [words for words, needed in found.items() if needed] or ["as it stands"]
    return shown.option(step)


def shrinkage_from_a_summary(shown):
    null, df_null = shown.row("Null deviance:")
    residual, df_residual = shown.row("Residual deviance:")
    q, g = df_null - df_residual, null - residual
    return [(g - q) / g, 1 - round(q / round(g, 1), 3)]


def reading_rileys_criteria(shown):
    n = shown.number("afford #")
    shrinkage, optimism, prevalence = shown.numbers(r"\(#, #, #\)")
    fit, risk = n >= shrinkage and n >= optimism, n >= prevalence
    return shown.option(
        lambda option: option.startswith("Enough") == fit and ("but" in option) == (fit != risk)
    )


def method_for_the_aim(shown):
    rules = [
        ("to within", "confidence interval"),
        ("accurate risk", "Riley"),
        ("skewed|very strong", "simulation"),
        ("differs between", "two groups"),
        ("is normal", "Hsieh"),
    ]
    return shown.option(next(method for sign, method in rules if re.search(sign, shown.text)))


def stability_of_pure_noise(shown):
    times = shown.number("study of #") / shown.number("fitted to # rows")
    return shown.option({0.5: "half", 1: "equal", 2: "twice"}[times])


def derive_the_sample_size(shown):
    se = (shown.number("V = #") / shown.number("1 that #")) ** 0.5
    power = cdf(shown.number("z₂ = #"))
    slope = brentq(lambda slope: 1 - NormalDist(slope, se).cdf(1.96 * se) - power, 0, 3)
    return [slope, exp(slope)]


def criticise_ten_events(shown):
    q, r2 = int(shown.number("consider #")), shown.number("expected to be #")
    return [sizes.riley(r2, q, shown.number("prevalence of #%") / 100).for_shrinkage]


def interpret_simulated_slopes(shown):
    rows = [[float(cell) for cell in row] for row in shown.table[1:]]
    n, _, tenth = min(row for row in rows if row[1] >= 0.9)
    return [n, tenth, n / (1 - shown.number("If #% of") / 100)]
