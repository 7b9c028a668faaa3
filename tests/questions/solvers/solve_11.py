"""Answer the questions on lesson 11 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import numbers_in
from scipy.optimize import minimize_scalar
from scipy.special import expit, logit
from scipy.stats import norm
from scipy.stats.contingency import odds_ratio
from statsmodels.stats.contingency_tables import StratifiedTable


def strata_of(shown):
    """Counts by stratum, treatment and outcome."""
    return np.array([row[2:4] for row in shown.table[1:]], dtype=int).reshape(2, 2, 2)


def ratio_of(counts):
    return odds_ratio(counts, kind="sample").statistic


def crude_odds_ratio(shown):
    (a, b), (c, d) = counts = strata_of(shown).sum(axis=0)
    return [ratio_of(counts), round(a / b, 3) / round(c / d, 3), round(a / b, 2) / round(c / d, 3)]


def mantel_haenszel(shown):
    strata = strata_of(shown)
    parts = [[t[0, 0] * t[1, 1] / t.sum(), t[0, 1] * t[1, 0] / t.sum()] for t in strata]
    top, bottom = np.sum([[float(f"{each:.3g}") for each in part] for part in parts], axis=0)
    return [StratifiedTable(list(strata)).oddsratio_pooled, top / bottom]


def another_reference_level(shown):
    column = re.search(r"~ (\w+)", shown.text)[1]
    levels = re.search(r"(\w+), compared with those in (?:the )?(\w+)", shown.text).groups()
    slopes = np.array([shown.row(column + level)[0] for level in levels])
    risks = expit(shown.row("(Intercept)")[0] + slopes)
    first, second = np.exp(slopes).round(3)
    return [np.divide(*(risks / (1 - risks))), first / second, np.exp(-np.diff(slopes.round(2))[0])]


def what_to_adjust_for(shown):
    arrows = re.findall(r"(\w) → (\w)", shown.text)
    weights = np.zeros((4, 4))
    for cause, effect in arrows:
        weights["XYVW".index(effect), "XYVW".index(cause)] = 0.6
    total = np.linalg.inv(np.eye(4) - weights)
    covariance = total @ total.T

    def recovers_the_total_effect(option):
        """In a linear world with these arrows."""
        put_in = re.search(r"(?i)put in ([^;.]*)|$", option)[1] or ""
        kept = [0, *("XYVW".index(each) for each in re.findall("[VW]", put_in))]
        slopes = np.linalg.solve(covariance[np.ix_(kept, kept)], covariance[kept, 1])
        return np.isclose(slopes[0], total[1, 0])

    return shown.option(recovers_the_total_effect)


def why_the_odds_ratios_differ(shown):
    strata = strata_of(shown)
    confounded = not np.isclose(ratio_of(strata.sum(axis=2)), 1)
    interacts = not np.isclose(*map(ratio_of, strata))
    return shown.option(
        [["^Neither", "^An inter"], ["^Confounding", "^Both"]][confounded][interacts]
    )


def flaw_in_an_adjustment(shown):
    signs = {
        "collider": r"sample of the \w+ (who|that)",
        "omitted": "out of the model",
        "coarsely": "median",
        "Table 2": "as total effects",
    }
    found = [fault for fault, sign in signs.items() if re.search(sign, shown.text)]
    return shown.option("|".join(found) or "is sound")


def rows_beside_a_product(shown):
    x, column = re.search(r"~ (\w+) \+ (\w+)", shown.text).groups()
    reference, *_ = levels = re.search(r"are (\w+), (\w+) and (\w+)\.", shown.text).groups()

    def log_odds(exposed, level):
        rows = ["(Intercept)", *[x] * exposed]
        if level != reference:
            rows += [column + level, *[f"{x}:{column}{level}"] * exposed]
        return sum(shown.row(row)[0] for row in rows)

    def is_true(option):
        named = re.findall(rf"\b({'|'.join(levels)})\b", option)
        if "averaged" in option:
            return False
        if " against " not in option:
            values = [log_odds(1, level) - log_odds(0, level) for level in named]
        else:
            values = [log_odds(0, level) for level in named]
        return abs(np.exp(values[0] - sum(values[1:])) - shown.number("exponential is #")) < 0.0065

    return shown.option(is_true)


def two_subgroups(shown):
    logs = np.log([numbers_in(row[1]) for row in shown.table[1:]])
    se = (logs[:, 2] - logs[:, 1]) / 3.92
    p = 2 * norm.sf(abs(logs[0, 0] - logs[1, 0]) / np.hypot(*se))
    assert abs(p - shown.number("product is #")) < 0.03
    return shown.option("clear evidence .* differ" if p < 0.05 else "leave open")


def odds_ratio_at_a_value(shown):
    name = re.search(r"~ (\w+)", shown.text)[1]
    beta = np.array([shown.row(row)[0] for row in ["Intercept", name, "x", f"{name}:x"]])
    x = shown.number(r"When [a-z ]+ is #")
    x -= shown.number("minus #") if "minus" in shown.text else 0
    people = np.array([[1, 1, x, x], [1, 0, x, 0]])
    return [np.divide(*np.exp(people @ each)) for each in (beta, beta.round(3))]


def scale_of_an_interaction(shown):
    values = np.reshape(numbers_in(shown.alt), (2, 2))
    risks = values if shown.alt.startswith("Risk") else expit(values)
    ratios, differences = (np.ptp(each[0] - each[1]) for each in (logit(risks), risks))
    assert not 1e-9 < ratios < 0.2
    assert not 1e-9 < differences < 0.05

    def is_true(option):
        claims = [part.rstrip(".").endswith((" differ", " too")) for part in option.split(",")]
        return claims == [ratios > 1e-9, differences > 1e-9]

    return shown.option(is_true)


def step_of_a_logarithm(shown):
    function = re.search(r"event ~ (?:np\.(\w+))?", shown.text)[1]
    term = getattr(np, function) if function else float
    steps = {"twice": 14, "2.72 times as large": 7 * 2.72, "10 times as large": 70, "one unit": 8}
    (step,) = (words for words, x in steps.items() if abs(term(x) - term(7) - 1) < 0.01)
    return shown.option(step)


def models_to_compare(shown):
    formulas = re.findall(r"Model \d: `\w+ ~ ([^`]+)`", shown.text)
    has = [
        {part for part, sign in [("line", r"[+*]"), ("bend", r"ns\("), ("product", r"\*")]
         if re.search(sign, formula)}
        for formula in formulas
    ]  # fmt: skip
    aims = {"needs a curve": {"bend"}, "at all": {"line", "bend"}, "varies": {"product"}}
    aims["assuming"] = {"line"}
    (wanted,) = (parts for words, parts in aims.items() if words in shown.text)

    def is_true(option):
        small, large = (has[int(each) - 1] for each in numbers_in(option))
        return large - small == wanted

    return shown.option(is_true)


def what_to_do_about_a_high_vif(shown):
    high = [name.lower().split(" (")[0] for name, vif in shown.table[1:] if float(vif) > 5]
    exposure = re.search(r"one exposure, (.+?), on", shown.text)[1]
    return shown.option(["hardly widened", "much wider", "narrows"][high.count(exposure)])


def what_the_design_can_give(shown):
    faults = {
        "was drawn": "that did not" in shown.text and "risk of" in shown.text,
        "unequal": "24 months" in shown.text,
        "passed off": "as likely" in shown.text,
    }
    return shown.option("|".join(fault for fault, found in faults.items() if found) or "is sound")


def standardised_risks(shown):
    sizes, _, new, old = np.array([row[1:] for row in shown.table[1:]], dtype=float)
    means = np.array([np.repeat(risks, sizes.astype(int)).mean() for risks in (new, old)])
    wants_ratio = "relative risk" in shown.text
    return [a / b if wants_ratio else 100 * (a - b) for a, b in (means, means.round(3))]


def reading_a_forest_plot(shown):
    rows = re.findall(r"\. ([A-Z][^:,]+)[^.]*?: \d\.\d+, from (\S+) to (\d\.\d+)", shown.alt)

    def is_true(option):
        named = (ends for name, *ends in rows if f" {name.lower()}" in option.lower())
        ((low, high),) = (map(float, ends) for ends in named)
        claims = {"with higher": low > 1, "with lower": high < 1, "allow": low < 1 < high}
        return any(holds and words in option for words, holds in claims.items())

    return shown.option(is_true)


def criticise_a_trial_report(shown):
    counts = strata_of(shown).sum(axis=0)
    first, second = 100 * counts[:, 0] / counts.sum(axis=1)
    return [ratio_of(counts), first - second]


def derive_the_odds_ratio_on_a_parabola(shown):
    b1, b2, end, start = shown.numbers("β₁ = # and β₂ = #, comparing x = # with x = #")
    curve = np.polynomial.Polynomial([0, b1, b2])
    return [np.exp(curve(end) - curve(start)), minimize_scalar(-curve).x]


def write_up_a_table(shown):
    (c, m), (a, n) = (map(int, row[1].split("/")) for row in shown.table[1:3])
    return [a, n, c, m, ratio_of([[a, n - a], [c, m - c]]), *numbers_in(shown.table[2][3])]
