"""Answer the questions on lesson 01 from the page alone. See test_bank.py."""

import re

import numpy as np
from question_bank import numbers_in
from scipy.optimize import brentq
from scipy.stats import logistic, norm
from scipy.stats.contingency import odds_ratio, relative_risk

SCALES = {
    "probability": lambda p: p,
    "odds": lambda p: p / (1 - p),
    "log odds": lambda p: np.log(p) - np.log1p(-p),
}
odds_of = SCALES["odds"]


def risk_at(scale, value):
    return brentq(lambda p: SCALES[scale](p) - value, 1e-9, 1 - 1e-9)


def found(pattern, text):
    return re.search(pattern, text)[1]


def from_one_scale_to_another(shown):
    given, wanted = re.findall(r"the (probability|odds|log odds) of", shown.text)
    p = risk_at(given, numbers_in(shown.text)[0])
    return [SCALES[wanted](each) for each in (p, risk_at("odds", round(odds_of(p), 3)))]


def odds_ratio_from_a_table(shown):
    rows = {row[0]: [int(cell) for cell in row[1:3]] for row in shown.table[1:]}
    c, d = rows.pop(found(r"compared with those (.+)\?", shown.text))
    ((a, b),) = rows.values()
    if "odds ratio" in shown.text:
        exact = odds_ratio([[a, b], [c, d]], kind="sample").statistic
        return [exact, round(a / b, 3) / round(c / d, 3)]
    exact = relative_risk(a, a + b, c, c + d).relative_risk
    return [exact, round(a / (a + b), 3) / round(c / (c + d), 3)]


def one_ratio_from_the_other(shown):
    baseline, ratio = shown.number("#%") / 100, shown.number("(?:ratio|risk) of #")
    if "odds ratio" in shown.text:
        other = risk_at("odds", ratio * odds_of(baseline)) / baseline
    else:
        other = odds_of(ratio * baseline) / odds_of(baseline)

    def is_true(option):
        ends = [0] * ("less" in option) + numbers_in(option) + [np.inf] * ("greater" in option)
        return ends[0] < other < ends[1]

    return shown.option(is_true)


def what_a_sample_can_estimate(shown):
    register = np.array([[300, 2700], [200, 5800]])
    if "every one" in shown.text:
        kept = 1 / shown.number("one in #")
        sample = register * [[1, kept * (1 + ("twice as likely" in shown.text))], [1, kept]]
    else:
        sample = register * shown.number("take #") / register.sum(axis=1, keepdims=True)
    true, seen = (counts[:, 0] / counts.sum(axis=1) for counts in (register, sample))
    is_fair = np.isclose(np.divide(*odds_of(true)), np.divide(*odds_of(seen)))
    facts = (is_fair, np.allclose(true, seen))
    return shown.option(
        lambda option: (
            ("ratio is fair" in option, bool(re.search("so are|are fair", option))) == facts
        )
    )


def distribution_and_link(shown):
    outcome = found(r"to predict (.+?), given", shown.text)
    if outcome.startswith("whether"):
        return shown.option("Bernoulli.*logit")
    return shown.option("Poisson.*log" if "number of" in outcome else "normal.*identity")


def coefficients_from_a_curve(shown):
    left, middle, right = shown.numbers("at # on the far left, at # where x is 0, and at #")
    words = {True: "positive", False: "negative"}
    return shown.option(f"₀ is {words[middle > 0.5]}.*₁ is {words[right > left]}")


def sentence_for_a_slope(shown):
    slope = shown.row(found(r"~ (\w+)", shown.text))[0]
    starts = np.array([-2, -0.5, 1])
    pairs = logistic.cdf([starts, starts + slope])[:: 1 if "from the lower" in shown.text else -1]

    def is_true(option):
        before, after = SCALES[found(r"The (.+?) of", option)](pairs)
        change = after / before if "multiplied" in option else after - before
        return np.allclose(-change if "fall" in option else change, numbers_in(option)[-1], 0, 6e-4)

    return shown.option(is_true)


def odds_ratio_for_a_larger_step(shown):
    ratio, *per = numbers_in(found(r"was (.+?) By this", shown.text))
    times = shown.number("an increase of #") / (per[0] if per else 1)
    return [np.prod([ratio] * int(times)), np.exp(times * round(np.log(ratio), 3))]


def flaw_in_a_prediction(shown):
    low, high = shown.numbers("ranged from # to #")
    flaws = {
        "cannot check": not low <= shown.number(r"At a [a-z ]+ of #") <= high,
        "inflated": "numerous others" in shown.text,
        "as independent": "appeared twice" not in shown.text,
    }
    flaws["Neither the design"] = not any(flaws.values())
    return shown.option(lambda option: any(flaws[words] for words in flaws if words in option))


def sentence_for_a_level(shown):
    column = found(r"~ (\w+)", shown.text)
    odds = {
        level: shown.row("(Intercept)")[0]
        * (shown.row(column + level)[0] if column + level in shown.text else 1)
        for level in re.findall(r"`(\w+)`", found(r"levels: (.+?)\.", shown.text))
    }

    def is_true(option):
        pair = np.array([odds[level] for level in re.findall(r"`(\w+)`", option)])
        first, second = pair / (1 + pair) if "The risk" in option else pair
        return abs(first / second - numbers_in(option)[0]) < 0.006

    return shown.option(is_true)


def coding_of_the_levels(shown):
    """Rebuild each level's row of predictors from the names of the coefficients."""
    levels = re.findall(r"`(\w+)`", found(r"the levels (.+?)\.", shown.text))
    column, codes = found(r"predictor, (\w+)", shown.text), np.arange(1, len(levels) + 1)
    possible = {column: codes}
    for code, level in zip(codes, levels, strict=True):
        possible[level] = possible[f"{column}{code}"] = codes == code
    terms = re.findall(r"(?m)^(\w+) +-?\d", shown.parts[1])
    design = np.column_stack([codes * 0 + 1, *(possible[term] for term in terms)])
    facts = {
        "equal steps": not np.diff(design, 2, axis=0).any(),
        "the same fitted": len(np.unique(design, axis=0)) < len(levels),
        "free to match": np.linalg.matrix_rank(design) == len(levels),
    }
    return shown.option(lambda option: any(facts[words] for words in facts if words in option))


def predicted_probability(shown):
    exposure, centre = re.search(r"~ (\w+) \+ above_(\d+)", shown.text).groups()
    group = found(rf"`{exposure}` is 1 for (.+?) and 0", shown.text)
    row = [1, f"for {group}, whose" in shown.text, shown.number(r"is # \w+\?") - int(centre)]
    log_odds = np.dot(row, [shown.row(n)[0] for n in ("Intercept", exposure, f"above_{centre}")])
    return [logistic.cdf(log_odds), risk_at("odds", round(np.exp(round(log_odds, 2)), 3))]


def crude_or_adjusted(shown):
    crude, adjusted = (numbers_in(cell)[0] for cell in shown.table[1][1:])
    supported = {"Taking no account": crude, "at the same": adjusted}
    return shown.option(
        lambda option: any(
            words in option and f"{ratio:.2f} times the odds" in option
            for words, ratio in supported.items()
        )
    )


def wrong_side_of_the_boundary(shown):
    rises = shown.number(", and # per") > 1
    wants_event = "wrongly predict the event" in shown.text

    def is_true(option):
        side, outcome = re.search(rf"{option[-2]} is (\w+) it, and (.+?)\.", shown.alt).groups()
        predicted, observed = (side == "above") == rises, outcome != "had no event"
        return predicted == wants_event != observed

    return shown.option(is_true)


def probability_after_a_test(shown):
    prior, *positive = numbers_in(shown.text)
    if_so, if_not = positive if "**positive**" in shown.text else 1 - np.array(positive)
    people = np.array([prior * if_so, (1 - prior) * if_not]) * 10_000
    rounded = round(odds_of(prior), 3) * float(f"{if_so / if_not:.3g}")
    return [people[0] / people.sum(), risk_at("odds", round(rounded, 3))]


def log_odds_from_two_normals(shown):
    events, rest = ([float(cell) for cell in row[2:]] for row in shown.table[1:])
    x = rest[0] + np.array([-20, 0, 20])
    log_odds = norm.logpdf(x, *events) - norm.logpdf(x, *rest)
    (bend,) = np.diff(log_odds, 2)
    if abs(bend) < 1e-9:
        return shown.option("rises" if log_odds[2] > log_odds[0] else "falls")
    return shown.option("high at both" if bend > 0 else "low at both")


def interpret_a_journals_table(shown):
    ratio = numbers_in(shown.table[2][2])[0]
    return [ratio, np.prod([ratio] * int(shown.number("adjusted odds ratio for #")))]


def derive_probability_and_odds_ratio(shown):
    intercept, slope, x, k = shown.numbers("β₀ = # and β₁ = #, find p at x = #, .* k = #")
    before, after = (risk_at("log odds", intercept + slope * each) for each in (x, x + k))
    return [before, odds_of(after) / odds_of(before)]


def criticise_times_as_likely(shown):
    baseline, ratio = shown.number("#% ") / 100, shown.number("odds ratio was #")
    risk = risk_at("odds", ratio * odds_of(baseline))
    return [100 * risk, risk / baseline]
