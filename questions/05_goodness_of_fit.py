"""Questions on lesson 05: goodness of fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import chdtrc, chdtri, expit, logit, ndtr

import lessons_lib as ll
from lessons_lib.plots.style import GUIDE, PALE
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import (
    MISHAPS,
    STUDIES,
    Glm,
    fixed,
    p_value,
    percent,
    pick,
    pick_several,
    printout,
    statsmodels_summary,
    table,
    uniform,
)


@dataclass(frozen=True)
class Experiment:
    """The words for an experiment that counts events in batches, at several levels of `x`."""

    units: str
    batch: str
    batches: str
    had_event: str  # also a column
    x: str  # also a column
    x_units: str
    lowest: int
    step: int
    kind: str  # a category that the units may differ in
    kinds: str

    def opening(self, size: int) -> str:
        return f"""An invented experiment counted how many {self.units} {self.had_event}, in
            {self.batches} of {size}."""

    def levels(self, count: int) -> np.ndarray:
        return self.lowest + self.step * np.arange(count)


EXPERIMENTS = [
    Experiment("seeds", "tray", "trays", "germinated", "temperature", "°C", 8, 2,
               "variety", "varieties"),
    Experiment("beetles", "jar", "jars", "died", "dose", "mg", 10, 5, "strain", "strains"),
    Experiment("bolts", "batch", "batches", "broke", "load", "kN", 40, 5, "alloy", "alloys"),
    Experiment("fish eggs", "tank", "tanks", "hatched", "temperature", "°C", 6, 1,
               "stock", "stocks"),
    Experiment("tiles", "crate", "crates", "cracked", "load", "kg", 60, 10, "clay", "clays"),
    Experiment("cuttings", "tray", "trays", "rooted", "dose", "mg", 4, 2, "variety", "varieties"),
]  # fmt: skip


def one_true(rng: Generator, claims: list[tuple[str, str, str]]) -> tuple[str, list]:
    """From (true, false, why not) for each topic, take one true sentence, and the rest false."""
    first, *others = pick_several(rng, claims, len(claims))
    return first[0], [(false, why) for _, false, why in others]


def fitted(model: Glm) -> np.ndarray:
    """Give the fitted probabilities of a model whose terms are plain columns."""
    slopes = sum(model.coef[term] * model.data[term] for term in model.terms)
    return expit(model.coef["(Intercept)"] + slopes)


def p_is(p: float) -> str:
    """Write a p-value as it stands in a sentence."""
    return f"p {p_value(p)}" if p < 0.001 else f"p = {p_value(p)}"


@question("calculate", section=2)
def pearson_residual(rng: Generator) -> Number:
    """The Pearson residual of one batch."""
    trial, m, p = pick(rng, EXPERIMENTS), pick(rng, [30, 40, 50, 60, 80]), uniform(rng, 0.25, 0.75)
    expected, variance = m * p, m * p * (1 - p)
    y = round(expected + rng.uniform(-3.3, 3.3) * np.sqrt(variance))
    gap = y - expected
    r = gap / np.sqrt(variance)
    require(0 < y < m and (0.6 < abs(r) < 1.5 or abs(r) > 2.3))
    meaning = (
        f"That is beyond two, so the model fits this {trial.batch} badly."
        if abs(r) > 2
        else "A gap of that size often arises by chance."
    )
    return Number(
        f"""{trial.opening(m)} In one {trial.batch}, a logistic model gives each of the
        {trial.units} a probability of {fixed(p)}, and {y} of them {trial.had_event}. What is the
        Pearson residual of this {trial.batch}, with its sign?""",
        answer=r,
        decimals=2,
        tolerance=0.02,
        mistakes=[
            (gap, "That is observed minus expected. Now measure it in standard deviations."),
            (gap / variance, "You divided by the variance, and not by the standard deviation."),
            (
                gap / np.sqrt(expected),
                "You took the variance to be mp. A binomial count's also has a factor of 1 − p.",
            ),
            (-r, "The sign is wrong. A residual is observed minus expected."),
        ],
        worked=f"""The expected count is mp = {m} × {fixed(p)} = {fixed(expected, 1)}. The variance
            is mp(1 − p) = {fixed(expected, 1)} × {fixed(1 - p)} = {fixed(variance, 3)}. So the
            residual is ({y} − {fixed(expected, 1)}) / √{fixed(variance, 3)} = {fixed(r)}: the count
            is {fixed(abs(r))} standard deviations {"above" if r > 0 else "below"} what the model
            expects. {meaning}""",
    )


@question("calculate", section="Degrees of freedom")
def degrees_of_freedom(rng: Generator) -> Number:
    """The degrees of freedom of a test of fit."""
    trial, m = pick(rng, EXPERIMENTS), pick(rng, [30, 40, 50, 60])
    levels, kinds, in_x = int(rng.integers(5, 9)), int(rng.integers(3, 6)), pick(rng, [1, 2])
    terms = f"the {trial.x} as a number" + ", its square" * (in_x == 2)
    groups, coefficients = levels * kinds, 1 + in_x + (kinds - 1)
    df = groups - coefficients
    return Number(
        f"""{trial.opening(m)} It used {levels} {trial.x}s and {kinds} {trial.kinds}, with one
        {trial.batch} for each combination. The logistic model has an intercept, {terms}, and dummy
        variables for the {trial.kind}. It has no other terms. On how many degrees of freedom is
        Pearson's chi-square statistic tested?""",
        answer=df,
        decimals=0,
        mistakes=[
            (
                groups * m - coefficients,
                f"You counted the {trial.units}. The statistic has one residual for each group.",
            ),
            (groups - 1, "That is for the null model. Every fitted coefficient uses up one."),
            (df + 1, "You are one coefficient short. Count the intercept, and each dummy."),
            (df - 1, f"That is one coefficient too many. The reference {trial.kind} has no dummy."),
            (
                coefficients - 1,
                "That is for testing this model against the null model, which is no test of fit.",
            ),
        ],
        worked=f"""There are {levels} × {kinds} = {groups} groups. The model has 1 intercept,
            {in_x} {"coefficients" if in_x == 2 else "coefficient"} for the {trial.x}, and
            {kinds} − 1 = {kinds - 1} for the {trial.kind}, which makes {coefficients}. The degrees
            of freedom are groups minus coefficients: {groups} − {coefficients} = {df}. If the model
            is right, and the expected counts are large, the statistic will average about {df}.""",
    )


@question("output", section="Reading the deviances that R prints")
def two_questions_for_the_deviances(rng: Generator) -> Choice:
    """What the null and residual deviances in R's output show."""
    trial, m, groups = pick(rng, EXPERIMENTS), pick(rng, [100, 120]), int(rng.integers(7, 11))
    trend, misfit = pick(rng, [True, False]), pick(rng, [True, False])
    place = np.linspace(-1, 1, groups)
    log_odds = uniform(rng, -0.3, 0.3) + 1.6 * trend * place - 1.2 * misfit * (place**2 - 0.4)
    y = rng.binomial(m, expit(log_odds))
    data = {trial.had_event: y, "others": m - y, trial.x: trial.levels(groups)}
    model = Glm(f"cbind({trial.had_event}, others) ~ {trial.x}", data)
    null, residual, df = round(model.null_deviance, 1), round(model.deviance, 1), groups - 2
    fall, critical = null - residual, fixed(chdtri(df, 0.05))
    require(fall > 2 * residual + 20 if trend else 0.1 < fall < 2)
    require(chdtrc(df, residual) < 0.005 if misfit else 0.15 < chdtrc(df, residual) < 0.98)
    require(np.all(np.abs(fitted(model) - 0.5) < 0.5 - 5 / m))

    def verdict(slope: bool, poor: bool) -> str:
        first, second = ("clear" if each else "no" for each in (slope, poor))
        return f"There is {first} evidence of a slope, and {second} evidence of a lack of fit."

    on_slope = "The slope is tested by the fall from the null deviance to the residual deviance."
    on_fit = "Fit is judged by the deviance that is left, and a large one is bad news."
    return Choice(
        [
            f"""{trial.opening(m)} There was one {trial.batch} at each of {groups} {trial.x}s (in
            {trial.x_units}). `{trial.had_event}` counts the {trial.units} that {trial.had_event},
            and `others` the rest. Every expected count is above 5.""",
            model.summary(),
            f"""The 5% point of chi-square is 3.84 on 1 degree of freedom, and {critical} on {df}.
            What do the deviances say about this model?""",
        ],
        right=verdict(trend, misfit),
        wrong=[
            (verdict(not trend, misfit), f"You are right about the fit. {on_slope}"),
            (verdict(trend, not misfit), f"You are right about the slope. {on_fit}"),
            (verdict(not trend, not misfit), f"Look at both again. {on_slope} {on_fit}"),
        ],
        worked=[
            f"""Is there a slope? The deviance falls by {null} − {residual} = {fixed(fall, 1)}, on 1
            degree of freedom. That is {"far above" if trend else "below"} 3.84, so there is
            {"clear" if trend else "no"} evidence of a slope.""",
            f"""Is anything left? The residual deviance is {residual}, on {df} degrees of freedom.
            That is {"well above" if misfit else "below"} {critical}, so """
            + (
                f"the model fits badly. Plot the residuals against the {trial.x}, to see why."
                if misfit
                else "no fault was found. That does not prove the model right."
            ),
        ],
    )


def pattern_in(residuals: np.ndarray) -> str:
    """Name the pattern in Pearson residuals, three at each of six levels, if it is beyond doubt."""
    sizes, total = np.sort(np.abs(residuals).ravel()), np.sum(residuals**2)
    between = 3 * np.sum(residuals.mean(axis=1) ** 2)
    ends, middle = residuals[[0, 5]], residuals[2:4]
    if total < 20 and between < 5 and sizes[-1] < 2:
        return "sound"
    if total > 32 and sizes[-1] > 4.5 and sizes[-2] < 1.9:
        return "slip"
    if total > 40 and sizes[-1] < 1.35 * sizes[-3]:
        if total - between < 14 and np.all(ends * np.sign(middle.sum()) < 0):
            return "curve" if abs(np.sign(middle).sum()) == 6 else "unclear"
        if between < min(9, 0.2 * total):
            return "scatter"
    return "unclear"


@question("method", section=5)
def what_the_residuals_call_for(rng: Generator) -> Choice:
    """A missed curve, overdispersion, a slip in the data, or nothing at all."""
    trial, m = pick(rng, EXPERIMENTS), pick(rng, [50, 60, 80])
    case, place = pick(rng, ["curve", "scatter", "slip", "sound"]), np.linspace(-1, 1, 6).repeat(3)
    r = np.zeros((6, 3))
    while not r.any() or pattern_in(r) != case:
        log_odds = 0.9 * place + (case == "curve") * pick(rng, [-1.3, 1.3]) * (place**2 - 0.47)
        if case == "scatter":
            noise = rng.normal(0, 0.6, (6, 3))
            log_odds += (noise - 0.5 * noise.mean(axis=1, keepdims=True)).ravel()
        if case == "slip":
            log_odds[rng.integers(3, 15)] += pick(rng, [-2, 2])
        y = rng.binomial(m, expit(log_odds))
        p = fitted(Glm("cbind(y, others) ~ x", {"y": y, "others": m - y, "x": place}))
        r = ((y - m * p) / np.sqrt(m * p * (1 - p))).reshape(6, 3).round(1)
    q, largest = np.sum(r**2), fixed(r.flat[np.abs(r).argmax()], 1)
    options = {
        "curve": (
            f"The line has the wrong shape: let the log odds bend in the {trial.x}.",
            """A missed curve would give the residuals one sign in the middle rows, and the other
            at both ends.""",
        ),
        "scatter": (
            "The counts are overdispersed throughout: widen the standard errors.",
            f"""Overdispersion would make {trial.batches} at the same {trial.x} disagree widely, in
            row after row. Q alone cannot show it.""",
        ),
        "slip": (
            f"A single {trial.batch} is far out of line with the rest: check its record.",
            "Compare the largest residual with the next few in size. It does not stand alone.",
        ),
        "sound": (
            "The scatter is within what chance would give: keep the model as it is.",
            f"Q is {fixed(q, 1)}, which is beyond the 5% point. Look for what makes it so large.",
        ),
    }
    reasons = {
        "curve": f"""The residuals have one sign in the middle and the other at both ends, and those
            at the same {trial.x} differ no more than chance would make them. Wider standard errors
            would not mend the predictions.""",
        "scatter": f"""Large residuals are spread through the table, and those at the same {trial.x}
            disagree, which no curve could mend. A quasi-binomial model would allow for a dispersion
            of {fixed(q, 1)}/16 = {fixed(q / 16, 1)}.""",
        "slip": f"""One residual is {largest}, and all the others are within ±2. Look for a slip in
            that record before you change the model.""",
        "sound": f"No residual is beyond ±2, and they show no pattern along the {trial.x}.",
    }
    return Choice(
        [
            f"""{trial.opening(m)} There were three {trial.batches} at each {trial.x}, and the log
            odds were fitted by a straight line in the {trial.x}. These are the Pearson
            residuals.""",
            table(
                [f"{trial.x.capitalize()} ({trial.x_units})", "First", "Second", "Third"],
                *(
                    [level, *(fixed(each, 1) for each in row)]
                    for level, row in zip(trial.levels(6), r, strict=True)
                ),
            ),
            f"""Their squares add up to Q = {fixed(q, 1)}, on 16 degrees of freedom, where the 5%
            point of chi-square is 26.3. What do they show, and what is the next step?""",
        ],
        right=options.pop(case)[0],
        wrong=list(options.values()),
        worked=f"Q = {fixed(q, 1)} is {'above' if q > 26.3 else 'below'} 26.3. {reasons[case]}",
    )


@question("output", section=5)
def quasi_binomial_standard_error(rng: Generator) -> Number:
    """Widen a standard error from statsmodels for overdispersion."""
    import statsmodels.api as sm

    trial, m, each = pick(rng, EXPERIMENTS), pick(rng, [25, 30, 40]), int(rng.integers(6, 11))
    design = pd.DataFrame({"const": 1, "treated": np.repeat([0, 1], each)})
    log_odds = rng.normal(-0.3 + pick(rng, [-0.5, 0.7]) * design["treated"], 0.55)
    y = rng.binomial(m, expit(log_odds))
    p, df = y.reshape(2, each).mean(axis=1).repeat(each) / m, 2 * each - 2
    q = round(np.sum((y - m * p) ** 2 / (m * p * (1 - p))), 1)
    require(2 < q / df < 5)
    counts = pd.DataFrame({"yes": y, "no": m - y})
    result = sm.GLM(counts, design, family=sm.families.Binomial()).fit()
    se, dispersion = round(result.bse["treated"], 3), q / df
    return Number(
        [
            f"""{trial.opening(m)} Half of the {2 * each} {trial.batches}, chosen at random, were
            given a treatment (`treated` is 1). Each row is one {trial.batch}: `yes` counts the
            {trial.units} that {trial.had_event}, and `no` the rest.""",
            statsmodels_summary(result),
            """A quasi-binomial model estimates the dispersion from Pearson's statistic. What
            standard error will it give to the coefficient of `treated`?""",
        ],
        answer=se * np.sqrt(dispersion),
        decimals=3,
        tolerance=0.003,
        mistakes=[
            (se, "That is the binomial model's. Its scale of 1 is an assumption, not a finding."),
            (se * dispersion, "The dispersion multiplies the variance, not the standard error."),
            (se / np.sqrt(dispersion), "You divided. Counts that vary more make us less certain."),
            (se * np.sqrt(q), "Pearson's statistic must first be divided by `Df Residuals`."),
            (
                se * np.sqrt(q / (2 * each)),
                "Divide Pearson's statistic by its degrees of freedom, not by the number of rows.",
            ),
        ],
        worked=f"""The dispersion is `Pearson chi2` over `Df Residuals`: {q}/{df} =
            {fixed(dispersion, 3)}. The counts have about {fixed(dispersion, 1)} times the binomial
            variance. Standard errors grow by its square root, which gives {fixed(se, 3)} ×
            √{fixed(dispersion, 3)} = {fixed(se * np.sqrt(dispersion), 3)}. The coefficient itself
            does not change.""",
    )


@question("flaw", section=6)
def flaw_in_a_deviance_test(rng: Generator) -> Choice:
    """When a deviance may be compared with chi-square, and how."""
    study, flaw = pick(rng, STUDIES), pick(rng, ["counts", "df", "reading", "none"])
    single = flaw in ("counts", "none") and rng.random() < 0.5
    groups, m, k = int(rng.integers(12, 25)), pick(rng, [100, 150, 200]), int(rng.integers(3, 6))
    if single:
        rows = int(rng.integers(400, 900))
        df = rows - k
        deviance = round(df * rng.uniform(0.98, 1.04), 1)
        facts = f"""The data have one row for each of {rows} {study.units}, and hardly any two
            have the same predictors. In all, {round(0.35 * rows)} {study.had_event}."""
        why = f"Each row is one {study.unit}, so every expected count is below 1."
    else:
        rare = flaw == "counts"
        events = round(groups * (rng.uniform(0.5, 0.9) if rare else m * rng.uniform(0.25, 0.4)))
        df = groups * (m if flaw == "df" else 1) - k
        tail = rng.uniform(0.001, 0.01) if flaw == "reading" else rng.uniform(0.2, 0.7)
        deviance = round(chdtri(groups - k, tail), 1)
        facts = f"""The data have one row for each of {groups} groups of {m} {study.units}, and
            each group is one covariate pattern. In all, {events:,} {study.had_event}."""
        facts += "" if rare else " The fitted probabilities run from 0.15 to 0.55."
        why = f"The groups are large, but all {groups} together expect only {events} events."
    tail = chdtrc(df, deviance)
    reading = "the model fits well" if flaw == "reading" else "we found no evidence of a poor fit"
    report = f"""The residual deviance was {fixed(deviance, 1)} on {df:,} degrees of freedom
        ({"p > 0.99" if tail > 0.99 else p_is(tail)}), so {reading}."""
    sound = f"""Every group expects at least {round(0.15 * m)} events and as many non-events, and
        {groups} − {k} = {groups - k} is the right number of degrees of freedom."""
    reasons = {
        "counts": f"""{why} The residual deviance follows chi-square only if each row expects
            several events and several non-events, so this p-value cannot be trusted.""",
        "df": f"""The degrees of freedom are groups minus coefficients, {groups} − {k} =
            {groups - k}. The report counted the {groups * m:,} {study.units} instead.""",
        "reading": f"""{sound} But the null hypothesis is the model itself, so {p_is(tail)} is
            evidence that it does not fit.""",
        "none": f"{sound} With {p_is(tail)}, no fault was found.",
    }
    enough = "The fitted probabilities and the size of a group show that every cell expects plenty."
    if single and flaw == "none":
        fall = uniform(rng, 8, 20, 1)
        report = f"""Adding the square of {study.x.words} lowered the deviance by {fall} on 1 degree
            of freedom ({p_is(chdtrc(1, fall))}), so a straight line is not enough."""
        enough = "That would spoil a test of the residual deviance. Is that what was tested here?"
        reasons["none"] = f"""With single outcomes, the residual deviance is no test of fit. But
            {fall} is the difference between the deviances of two nested models, which differ by one
            coefficient. That is a valid likelihood-ratio test, and it favours the curve."""
    options = {
        "counts": ("The expected counts are too small for this test to be valid.", enough),
        "df": (
            "The degrees of freedom of this test have been miscounted.",
            """Count again. A residual deviance has rows minus coefficients, and a fall in deviance
            has one for each coefficient added.""",
        ),
        "reading": (
            "The p-value of this test has been read the wrong way round.",
            """Only a small p-value is evidence against the model under test, and the report reads
            its p-value by that rule.""",
        ),
        "none": (
            "The test is valid here, and it has been read correctly.",
            "Check what each row expects, the degrees of freedom, and what the p-value would mean.",
        ),
    }
    return Choice(
        [
            f"""{study.opening()} {facts} The logistic model has {k} coefficients, counting the
            intercept. The report says:""",
            f"> {' '.join(report.split())}",
            "Which is the right comment on this?",
        ],
        right=options.pop(flaw)[0],
        wrong=list(options.values()),
        worked=reasons[flaw],
    )


@question("output", section=7)
def what_hosmer_lemeshow_shows(rng: Generator) -> Choice:
    """What can be concluded from a Hosmer-Lemeshow test."""
    study, rows, rejects = pick(rng, MISHAPS), int(rng.integers(900, 1500)), rng.random() < 0.6
    x, groups, alone = study.x, int(rng.integers(8, 13)), rng.random() < 0.5
    data = {each.column: each.draw(rng, rows) for each in (x, study.other)}
    first, second = ((data[each.column] - each.mean) / each.sd for each in (x, study.other))
    log_odds = -0.4 + 0.6 * first + 0.25 * (not alone) * second + 0.24 * rejects * (first**2 - 1)
    y = rng.binomial(1, expit(log_odds))
    p = fitted(Glm(f"y ~ {x.column if alone else ' + '.join(data)}", data | {"y": y}))
    test = ll.hosmer_lemeshow(y, p, groups=groups)
    require(0.0001 < test.pvalue < 0.01 if rejects else 0.15 < test.pvalue < 0.95)
    require(test.df == groups - 2, "ties can merge two groups")
    chance = "below 0.001" if test.pvalue < 0.001 else f"about {p_value(test.pvalue)}"
    verdicts = [f"The test finds {w} evidence against the model's fit." for w in ("no", "clear")]
    sorts = [f"Sorting on {x.words} would give {w} groups." for w in ("different", "the same")]
    claims = [
        (
            verdicts[rejects],
            verdicts[not rejects],
            "The null hypothesis is that the model is right. Only a small p-value casts doubt.",
        ),
        (
            f"The test compared counts in {groups} groups of {study.units}.",
            f"The test compared counts in {groups - pick(rng, [1, 2])} groups of {study.units}.",
            "The degrees of freedom are fewer than the groups. By how many, in this test?",
        ),
        (
            sorts[alone],
            sorts[not alone],
            "The test sorts by predicted risk. Which predictors decide that order in this model?",
        ),
    ]
    misreadings = [
        (
            f"Given this statistic, the chance that the model is right is {chance}.",
            "A p-value assumes that the model is right. It is not the probability of the model.",
        ),
        (
            "The result shows that the model's misfit is large enough to matter.",
            "A p-value is no measure of size: a large study can detect a trivial fault.",
        )
        if rejects
        else (
            f"The result shows that the log odds are straight in {x.words}.",
            "A wrong model can pass. To find no fault is not to show that there is none.",
        ),
        (
            f"The p-value shows that the model's AUC is {'low' if rejects else 'high'}.",
            "The test compares observed and expected counts. It does not measure discrimination.",
        ),
    ]
    right, wrong = one_true(rng, claims)
    terms = (
        f"{x.words}, its only predictor" if alone else f"each of {x.words} and {study.other.words}"
    )
    return Choice(
        [
            f"""{study.opening(rows)} A logistic model has a straight line in {terms}. This is the
            Hosmer-Lemeshow test of its fitted probabilities `p` against the outcomes `y`, in `g`
            groups.""",
            printout(f">>> ll.hosmer_lemeshow(y, p, groups=g)\n{test!r}"),
            "Which sentence is true?",
        ],
        right=right,
        wrong=[*wrong, pick(rng, misreadings)],
        worked=[
            f"""The test sorts the {study.units} by predicted risk, and cuts them into groups. Here
            the risk depends on {"one predictor" if alone else "two predictors"}, so sorting on
            {x.words} would give {"the same" if alone else "different"} groups. The degrees of
            freedom are groups minus two, so there were {groups - 2} + 2 = {groups} groups.""",
            f"If the model is right, the chance of a statistic of {test.statistic:.4g} or more is "
            f"{chance}. "
            + (
                "That is evidence of a fault, but it says neither where the fault is nor how large."
                if rejects
                else "So no fault was found, but a wrong model can pass."
            )
            + " Plot the binned residuals against each predictor.",
        ],
    )


@question("plot", section=8)
def fault_in_a_calibration_plot(rng: Generator) -> Choice:
    """What a calibration plot says of the predictions."""
    study, m = pick(rng, MISHAPS), pick(rng, [300, 400, 500])
    faults = {"high": (-0.8, 1), "low": (0.8, 1), "extreme": (0, 0.45), "cautious": (0, 2)}
    fault = pick(rng, list(faults))
    reach = rng.uniform(1.1, 1.4) if fault == "cautious" else rng.uniform(1.8, 2.3)
    log_odds = np.linspace(-reach, reach, 10) + rng.uniform(-0.2, 0.1)
    shift, stretch = faults[fault]
    predicted = expit(log_odds).round(2)
    observed = (rng.binomial(m, expit(shift + stretch * log_odds)) / m).round(2)
    gaps = observed - predicted
    wanted = {"high": (-1, -1), "low": (1, 1), "extreme": (1, -1), "cautious": (-1, 1)}
    left, right = wanted[fault]
    require(min(left * gaps[:3]) > 0.025 and min(right * gaps[-3:]) > 0.025)

    def draw(ax: Axes) -> None:
        ax.plot([0, 1], [0, 1], **GUIDE)
        ax.plot(predicted, observed, "o")
        ax.set(xlabel="Mean predicted risk", ylabel="Observed proportion", xlim=(0, 1), ylim=(0, 1))

    def option(name: str) -> tuple[str, str]:
        low, high = ("too low" if side > 0 else "too high" for side in wanted[name])
        first, last = ("above" if side > 0 else "below" for side in wanted[name])
        large = "and so are the large ones" if low == high else f"but the large ones are {high}"
        return (
            f"The small predicted risks are {low}, {large}.",
            f"""That would put the points {first} the diagonal on the left, and {last} it on the
            right. A point above it had more events than were predicted.""",
        )

    summary = {
        "high": "The risks are too high throughout, so the calibration intercept is negative.",
        "low": "The risks are too low throughout, so the calibration intercept is positive.",
        "extreme": "The predictions are too extreme, as they often are after overfitting.",
        "cautious": "The predictions are not extreme enough: they keep too near the middle.",
    }
    pairs = "; ".join(
        f"{fixed(a)} and {fixed(b)}" for a, b in zip(predicted, observed, strict=True)
    )
    return Choice(
        [
            f"""An invented model predicts {study.event}. It was tried on {10 * m:,} new
            {study.units}, cut into ten equal groups by predicted risk. This is its calibration
            plot, with the diagonal dotted.""",
            Picture(draw, f"Ten points. Their predicted risks and observed proportions: {pairs}."),
            "What is wrong with the predictions?",
        ],
        right=option(fault)[0],
        wrong=[option(name) for name in faults if name != fault],
        worked=f"""In the lowest group the model predicts {fixed(predicted[0])}, and the observed
            proportion is {fixed(observed[0])}. In the highest it predicts {fixed(predicted[-1])},
            against {fixed(observed[-1])} observed. Their neighbours err in the same way.
            {summary[fault]}""",
    )


@question("plot", section="Binned residuals")
def pattern_in_binned_residuals(rng: Generator) -> Choice:
    """Where a model's risks are wrong, from its binned residuals."""
    study, m = pick(rng, MISHAPS), pick(rng, [100, 120, 150])
    shape = pick(rng, ["arch", "dip", "rise", "fall", "none"])
    tilted, sign = shape in ("rise", "fall"), {"rise": 1, "fall": -1}.get(shape, pick(rng, [-1, 1]))
    place, other = np.sort(rng.uniform(-1, 1, 15 * m)), rng.normal(size=15 * m)
    bend = {"arch": -1.7, "dip": 1.7}.get(shape, 0)
    y = rng.binomial(1, expit(-0.4 + 0.6 * other + 0.8 * sign * place + bend * (place**2 - 1 / 3)))
    formula = "y ~ other" if tilted else "y ~ other + x"
    p = fitted(Glm(formula, {"y": y, "x": place, "other": other})).reshape(15, m)
    x = study.x.mean + 2 * study.x.sd * place.reshape(15, m).mean(axis=1)
    means = (y.reshape(15, m) - p).mean(axis=1).round(2)
    band = 2 * np.sqrt(np.sum(p * (1 - p), axis=1)) / m
    left, middle, right = means[:2].mean(), means[5:10].mean(), means[-2:].mean()
    outside = int(np.sum(np.abs(means) > band))
    require(np.abs(means).max() < 0.33 and (shape == "none" or outside >= 4))
    if shape == "none":
        require(outside <= 1 and max(abs(left), abs(right), 2 * abs(middle)) < 0.04)
    elif tilted:
        require(min(-sign * left, sign * right) > 0.1 and abs(middle) < 0.04)
    else:
        require(min(np.sign(bend) * np.array([left, -1.5 * middle, right])) > 0.1)

    def draw(ax: Axes) -> None:
        ax.fill_between(x, -band, band, color=PALE)
        ax.axhline(0, **GUIDE)
        ax.plot(x, means, "o")
        label = f"{study.x.words.capitalize()} ({study.x.units})"
        ax.set(xlabel=label, ylabel="Mean of outcome − prediction", ylim=(-0.35, 0.35))

    above = "A bin above zero had more events than the model predicted."
    options = {
        "arch": (
            "The risks are too low in the middle, and too high at both ends.",
            f"That would make an arch, above zero in the middle only. {above}",
        ),
        "dip": (
            "The risks are too high in the middle, and too low at both ends.",
            f"That would make a U, below zero in the middle only. {above}",
        ),
        "rise": (
            "The risks are too high at the left end, and too low at the right.",
            f"That would make a steady climb, from well below zero to well above. {above}",
        ),
        "fall": (
            "The risks are too low at the left end, and too high at the right.",
            f"That would make a steady fall, from well above zero to well below. {above}",
        ),
        "none": (
            "The risks are off by no more than chance, with no clear pattern.",
            f"Chance puts about one bin in twenty outside the band. Here {outside} of 15 are.",
        ),
    }
    if shape == "none":
        advice = """These are all close to zero, and about one bin in twenty strays outside the band
            by chance. This plot finds no fault. Draw it for the other predictors too."""
    elif tilted:
        advice = f"The model has missed a trend. It leaves out {study.x.words}, so try adding it."
    else:
        advice = f"The model is missing a bend. Try a square or a spline in {study.x.words}."
    return Choice(
        [
            f"""{study.opening(15 * m)} A logistic model was fitted, and its residuals were averaged
            in 15 bins of {study.x.words}, which need not be one of its predictors. The grey band is
            two standard errors each side of zero.""",
            Picture(
                draw,
                f"""From left to right, the mean residuals are {", ".join(map(fixed, means))}. The
                band reaches about {fixed(band.mean())} each side of zero.""",
            ),
            "What does the plot say about the model's predicted risks?",
        ],
        right=options.pop(shape)[0],
        wrong=list(options.values()),
        worked=f"""A residual is outcome minus prediction, so a bin above zero is one whose
            predicted risks are too low. The first two bins average {fixed(left)}, the middle five
            {fixed(middle)}, and the last two {fixed(right)}. {advice}""",
    )


@question("flaw", section="Mending the model")
def flaw_in_reporting_a_curve(rng: Generator) -> Choice:
    """What may be claimed after adding a square."""
    study, flaw = pick(rng, MISHAPS), pick(rng, ["plot", "search", "end", "none"])
    x, rows, tried = study.x, int(rng.integers(500, 900)), int(rng.integers(7, 13))
    p = uniform(rng, 0.025, 0.045, 3) if flaw == "search" else uniform(rng, 0.0001, 0.0004, 4)
    shown, guarded = np.format_float_positional(p), fixed(p * tried, 3 if p > 0.01 else 4)
    peak, beyond = round(x.mean + 2 * x.sd), int(rng.integers(8, 16))
    plot = "empirical logit" if flaw == "plot" or rng.random() < 0.6 else "binned residual"
    inference = "which we took as a first hint that a straight line might not do"
    if flaw == "plot":
        inference = "which shows in itself that the other predictors cannot explain it"
    ending = "We conclude that" if flaw == "end" else "We cannot say whether"
    report = f"""The {plot} plot against {x.words} had a bend, {inference}. We added the square
        of each of the {tried} predictors in turn, and that of {x.words} gave strong evidence of a
        curve (p = {shown}). The fitted parabola peaks at {peak} {x.units}, and {beyond}
        {study.units} lie beyond that. {ending} the risk falls at the highest values."""
    options = {
        "plot": (
            "It reads an unadjusted plot as if it were adjusted.",
            "The report takes the plot only as a hint, and then tests the curve in the model.",
        ),
        "search": (
            "It calls the evidence strong when the search makes it weak.",
            f"Allow for the search: {tried} × {shown} = {guarded}, which is still small.",
        ),
        "end": (
            "It trusts the parabola in a range that has few data.",
            f"The report draws no conclusion from the {beyond} {study.units} beyond the peak.",
        ),
        "none": (
            "It makes no claim that goes beyond its evidence.",
            "Ask what the plot allows for, how many terms were tried, and where the data are thin.",
        ),
    }
    reasons = {
        "plot": f"""Empirical logits are unadjusted: the bands of {x.words} differ in the other
            predictors too, which can make a bend or hide one. Whatever later tests find, that plot
            cannot support the first sentence. Judge the bend in a model with every predictor.""",
        "search": f"""With {tried} squares tried, one p-value of {shown} can easily arise by chance.
            A rough guard is to multiply: {tried} × {shown} = {guarded}. That is far from strong
            evidence.""",
        "end": f"""A parabola must fall after its peak, even where the truth only levels off. Its
            shape is set by the bulk of the data, and {beyond} {study.units} beyond {peak} {x.units}
            cannot show that the risk really falls.""",
        "none": f"""The plot is taken only as a hint. The p-value survives the search, since
            {tried} × {shown} = {guarded}. And nothing is claimed for the falling end of the
            parabola, where there are only {beyond} {study.units}.""",
    }
    return Choice(
        [
            f"""{study.opening(rows)} The first model had a straight line in each of {tried}
            correlated predictors. The report says:""",
            f"> {' '.join(report.split())}",
            "Which is the right comment on this report?",
        ],
        right=options.pop(flaw)[0],
        wrong=list(options.values()),
        worked=reasons[flaw],
    )


@question("calculate", section=9)
def brier_score(rng: Generator) -> Number:
    """The Brier score of five predictions."""
    study, p = pick(rng, MISHAPS), rng.choice(np.arange(1, 10), 5, replace=False) / 10
    y = rng.binomial(1, p)
    require(0 < y.sum() < 5)
    squares = (y - p) ** 2
    score, share = squares.mean(), y.mean()
    null = share * (1 - share)
    require(abs(score - null) > 0.01)
    return Number(
        [
            f"An invented model gave these risks of {study.event} to five {study.units}.",
            table(
                [study.unit.capitalize(), "Predicted risk", study.had_event.capitalize()],
                *([i + 1, p[i], "yes" if y[i] else "no"] for i in range(5)),
            ),
            "What is the model's Brier score on these five?",
        ],
        answer=score,
        decimals=3,
        tolerance=0.002,
        mistakes=[
            (np.abs(y - p).mean(), "That is the mean absolute error. Square each error first."),
            (squares.sum(), "That is the sum of the squared errors. The score is their mean."),
            (squares.sum() / 4, "You divided by n − 1. The Brier score is a plain mean."),
            (np.sqrt(score), "The Brier score is a mean square. No square root is taken."),
            (
                np.mean((1 - y - p) ** 2),
                "The outcomes are the wrong way round. An event counts as 1, and a non-event as 0.",
            ),
        ],
        worked=f"""Write 1 for yes and 0 for no, take away the prediction, and square. The mean is
            ({" + ".join(map(fixed, squares))}) / 5 = {fixed(score, 3)}. Lower is better, but the
            score needs a comparison. The null model, which gives all five a risk of {share}, scores
            {fixed(null, 3)}, so on these few rows the model does
            {"better" if score < null else "worse"}.""",
    )


@question("sentence", section="The calibration intercept and slope")
def sentence_for_a_validation_table(rng: Generator) -> Choice:
    """What a table of calibration intercepts and slopes shows."""
    study, spread = pick(rng, MISHAPS), rng.uniform(0.8, 1.2)
    high, extreme = pick(rng, [True, False]), pick(rng, [True, False])
    intercept = uniform(rng, 0.4, 0.9) * (-1 if high else 1)
    slope = uniform(rng, 0.5, 0.7) if extreme else uniform(rng, 1.3, 1.5)
    old_auc, new_auc = (fixed(ndtr(0.65 * spread * each)) for each in (1, slope))
    level = [f"On the new rows, the risks are too {w} on average." for w in ("low", "high")]
    degrees = ["not extreme enough", "too extreme"]
    reach = [f"On the new rows, the predictions are {degree}." for degree in degrees]
    ranks = [f"On the new rows, the model discriminates {w}." for w in ("better", "less well")]
    claims = [
        (
            level[high],
            level[not high],
            "The intercept is what must be added to the log odds to correct them. Mind its sign.",
        ),
        (
            reach[extreme],
            reach[not extreme],
            "The slope is what the log odds must be multiplied by. Does that shrink or widen them?",
        ),
        (
            ranks[extreme],
            ranks[not extreme],
            "Discrimination is measured by the AUC, and higher is better. Compare the two.",
        ),
    ]
    misreadings = [
        (
            "The training slope is evidence of good calibration.",
            "On its own training rows, any unpenalised model has a calibration slope of 1.",
        ),
        (
            f"Recalibration would lift the new rows' AUC above {new_auc}.",
            f"Recalibration keeps the {study.units} in the same order, and the AUC rests on that.",
        ),
    ]
    right, wrong = one_true(rng, claims)
    return Choice(
        [
            f"""An invented paper fits an unpenalised logistic model for {study.event}, and tries it
            on new {study.units} from another region. Both samples have several hundred events.
            Recalibration would be a logistic regression on the model's own log odds.""",
            table(
                ["Measure", "Training rows", "New rows"],
                ["AUC", old_auc, new_auc],
                ["Calibration intercept (slope held at 1)", "0.00", fixed(intercept)],
                ["Calibration slope", "1.00", fixed(slope)],
            ),
            "Which sentence is true?",
        ],
        right=right,
        wrong=[*wrong, pick(rng, misreadings)],
        worked=f"""The training intercept and slope are always 0 and 1, so they say nothing. On the
            new rows we must add {fixed(intercept)} to the log odds, so the risks are too
            {"high" if high else "low"} on average. The slope of {fixed(slope)} is
            {"below" if extreme else "above"} 1, so the predictions are {degrees[extreme]}.
            The AUC goes from {old_auc} to {new_auc}, so the model discriminates
            {"less well" if extreme else "better"} there. Recalibration can correct the intercept
            and the slope. It keeps the order, so the AUC would stay at {new_auc}.""",
    )


@question("calculate", section="The calibration intercept and slope")
def risk_from_a_case_control_study(rng: Generator) -> Number:
    """Turn a case-control model's prediction into a risk in the population."""
    study, one_in, p = pick(rng, MISHAPS), pick(rng, [4, 5, 8, 10, 20]), uniform(rng, 0.4, 0.85)
    odds = p / (1 - p)
    true_odds = odds / one_in
    risk = true_odds / (1 + true_odds)
    return Number(
        f"""An invented case-control study of {study.event} took every case in a population of
        {study.units}, and a random 1 in {one_in} of the others. A logistic model, fitted to
        this sample with no offset, gives one {study.unit} a probability of {fixed(p)}. What is the
        risk of {study.event} for such a {study.unit} in the population?""",
        answer=100 * risk,
        decimals=1,
        unit="percent",
        tolerance=0.2,
        mistakes=[
            (100 * p, "That is the risk in the sample, which has too large a share of cases."),
            (100 * p / one_in, "You divided the probability. The sampling multiplies the odds."),
            (100 * true_odds, "Those are the population's odds. Turn them into a risk."),
            (
                100 * expit(logit(p) + np.log(one_in)),
                "That goes the wrong way. Leaving out non-cases has already raised the odds.",
            ),
        ],
        worked=f"""The sample's odds are {fixed(p)}/{fixed(1 - p)} = {fixed(odds, 4)}. Keeping 1 in
            {one_in} of the non-cases made them {one_in} times too high, so subtract ln({one_in})
            from the log odds, or divide the odds by {one_in}. That gives {fixed(true_odds, 4)}, and
            a risk of {fixed(true_odds, 4)}/{fixed(1 + true_odds, 4)}, or {percent(risk, 1)}.""",
    )


@question("sentence", section="How balancing the classes spoils calibration (optional)")
def after_balancing_the_classes(rng: Generator) -> Choice:
    """What undersampling does to the AUC and to calibration."""
    fewer, times, rare = 100 * int(rng.integers(8, 20)), int(rng.integers(3, 9)), rng.random() < 0.6
    common = [study for study in STUDIES if study.unit in ("resident", "seedling", "nest")]
    study = pick(rng, MISHAPS if rare else common)
    events, larger = (fewer, "non-events") if rare else (fewer * times, "events")
    intercept = np.log(times) * (-1 if rare else 1)

    def outcome(auc: str, value: float) -> str:
        return f"{auc} AUC, and a calibration intercept near {fixed(value, 1)}."

    return Choice(
        f"""An invented training set has {fewer * (times + 1):,} {study.units}, of which {events:,}
        {study.had_event}. A logistic model with four predictors is well calibrated. An analyst
        throws away rows of the larger class at random until the classes are equal, and fits it
        again. Both models are tried on a large test set that has not been balanced. What should you
        expect of the new model, compared with the old?""",
        right=outcome("Much the same", intercept),
        wrong=[
            (
                outcome("Much the same", -intercept),
                f"""Ask what losing {larger} does to the predicted risks. The intercept is the
                correction, so it runs the opposite way.""",
            ),
            (
                outcome("Much the same", 0),
                "The new model has learned that half of all rows are events, which is not so.",
            ),
            (
                outcome("A much higher", 0),
                "Balancing adds no information. It shifts the log odds, but keeps their order.",
            ),
        ],
        worked=f"""Balancing keeps 1 in {times} of the {larger}, as a case-control study might. That
            {"raises" if rare else "lowers"} every log odds by about ln({times}) =
            {fixed(np.log(times), 1)}, and leaves the slopes much as they were. The order hardly
            changes, so nor does the AUC. But the risks are too {"high" if rare else "low"}, and the
            calibration intercept that corrects them is about {fixed(intercept, 1)}.""",
    )


@question("interpret", section=9)
def interpret_a_validation(rng: Generator) -> Written:
    """Explain a model's scores on new rows to someone who will use it."""
    study, rows, high = pick(rng, MISHAPS), 500 * int(rng.integers(6, 11)), rng.random() < 0.5
    log_odds = rng.normal(rng.uniform(-3, -2.3), rng.uniform(1.1, 1.5), rows)
    y = rng.binomial(1, expit(log_odds))
    p = expit(log_odds + rng.uniform(0.5, 0.8) * (1 if high else -1))
    events, expected, auc = int(y.sum()), round(p.sum()), fixed(ll.auc(y, p))
    score, share, line = round(ll.brier_score(y, p), 3), round(y.mean(), 3), ll.calibration(y, p)
    null, direction = share * (1 - share), "high" if high else "low"
    require(null - score > 0.003 and abs(line.slope - 1) < 0.08 and events >= 200)
    return Written(
        [
            f"""An invented model gives each {study.unit} a risk of {study.event}. It was tried on
            {rows:,} new {study.units}.""",
            table(
                ["Measure", "Value"],
                ["Events observed", events],
                ["Events expected", expected],
                ["AUC", auc],
                ["Brier score", fixed(score, 3)],
                ["Calibration intercept (slope held at 1)", fixed(line.intercept)],
                ["Calibration slope", fixed(line.slope)],
            ),
            """A manager says that a Brier score so near zero means that the risks can be used as
            they are. Work out the null model's Brier score, and compare the two. Then say what the
            AUC, the intercept and the slope each show, and what you would do.""",
        ],
        worked=[
            f"""The null model gives every {study.unit} a risk of {events}/{rows:,} =
            {fixed(share, 3)}. It scores {fixed(share, 3)} × {fixed(1 - share, 3)}² +
            {fixed(1 - share, 3)} × {fixed(share, 3)}² = {fixed(null, 3)}. So {fixed(score, 3)} is
            only a modest gain: the score is low mainly because the event is uncommon.""",
            f"""The AUC of {auc} shows that the model ranks the {study.units} usefully, but says
            nothing of calibration. The intercept of {fixed(line.intercept)} shows that the risks
            are too {direction}: the model expects {expected} events, and there were {events}. The
            slope is near 1, so the log odds have about the right spread. I would
            {"lower" if high else "raise"} every log odds by {fixed(abs(line.intercept))}, and check
            the corrected risks on further rows.""",
        ],
        points=[
            f"Finds about {fixed(null, 3)} for the null model, and says that the gain is modest.",
            "Reads the AUC as showing useful ranking, or discrimination.",
            f"Reads the intercept as risks that are too {direction} on average.",
            "Reads the slope as showing about the right spread.",
            "Advises correcting the risks before use, by the intercept or by recalibration.",
        ],
    )


@question("derive", section=3)
def derive_the_deviance(rng: Generator) -> Written:
    """One group's contribution to the deviance, from its log-likelihood."""
    trial, m, p = pick(rng, EXPERIMENTS), pick(rng, [20, 30, 40, 50]), uniform(rng, 0.3, 0.7, 1)
    expected = round(m * p)
    y = expected + pick(rng, [-1, 1]) * int(rng.integers(3, 8))
    require(1 < y < m - 1)
    events, others = y * np.log(y / expected), (m - y) * np.log((m - y) / (m - expected))
    contribution = 2 * (round(events, 3) + round(others, 3))
    residual = np.sign(y - expected) * np.sqrt(contribution)
    return Written(
        [
            """Suppose that a group of m subjects has y events, with 0 < y < m, and that a model
            gives each subject a probability p. Apart from a constant, the group's log-likelihood is
            y ln(p) + (m − y) ln(1 − p).""",
            """(a) Say what probability the saturated model gives this group. Starting from the
            definition of the deviance, show that the group contributes 2 Σ O ln(O/E), summed over
            its events and its non-events. O is an observed count, and E an expected one.""",
            f"""(b) In one {trial.batch} of {m} {trial.units}, {y} {trial.had_event}, and p is {p}.
            Find its contribution to the deviance, and its deviance residual.""",
        ],
        worked=[
            """(a) The saturated model gives the group its observed proportion, y/m. The deviance is
            twice the saturated log-likelihood minus twice the fitted one, so the constant cancels.
            The group contributes 2[y ln(y/m) − y ln(p) + (m − y) ln(1 − y/m) − (m − y) ln(1 − p)].
            A difference of logarithms is the logarithm of a ratio, so this is
            2[y ln(y/(mp)) + (m − y) ln((m − y)/(m(1 − p)))]. The observed counts are y and m − y,
            and the expected counts are mp and m(1 − p), so each term is O ln(O/E).""",
            f"""(b) The expected counts are {expected} and {m - expected}. The terms are
            {y} ln({y}/{expected}) = {fixed(events, 3)} and {m - y} ln({m - y}/{m - expected}) =
            {fixed(others, 3)}. Twice their sum is {fixed(contribution)}. The deviance residual is
            its square root, with the sign of observed minus expected events: {fixed(residual)}.""",
        ],
        points=[
            "Gives the saturated model the probability y/m.",
            "Writes twice the difference between the saturated and fitted log-likelihoods.",
            "Combines the logarithms, and identifies mp and m(1 − p) as the expected counts.",
            f"Finds a contribution of about {fixed(contribution)}, from both cells.",
            f"Finds a deviance residual of about {fixed(residual)}, with its sign.",
        ],
    )


@question("criticise", section=8)
def criticise_a_claim_of_good_fit(rng: Generator) -> Written:
    """Three reasons for trusting a model, none of them good."""
    study, rows, k = pick(rng, MISHAPS), int(rng.integers(300, 700)), int(rng.integers(4, 8))
    deviance, fall = fixed((rows - k) * rng.uniform(0.98, 1.03), 1), uniform(rng, 50, 90, 1)
    p, auc = fixed(uniform(rng, 0.2, 0.8)), fixed(uniform(rng, 0.72, 0.8))
    claims = [
        (
            f"The residual deviance, {deviance} on {rows - k} degrees of freedom, shows good fit.",
            "With one outcome in each row, the residual deviance is no test of fit.",
        ),
        (
            f"The deviance fell by {fall} from the null model's, so little is left to explain.",
            "A fall from the null deviance shows that predictors matter, not that the model fits.",
        ),
        (
            f"The Hosmer-Lemeshow test (p = {p}) confirms that the log odds are linear.",
            "A large p-value means only that no fault was found (this test can miss a curve).",
        ),
        (
            "R gives the dispersion as 1, which rules out overdispersion.",
            "The 1 is an assumption, not a finding (rows of 0 and 1 cannot show overdispersion).",
        ),
        (
            "On these rows the calibration slope is 1.00, so there is no overfitting.",
            "On its own training rows, an unpenalised model always has a calibration slope of 1.",
        ),
        (
            f"The AUC of {auc} shows that the predicted risks are close to the true ones.",
            "The AUC depends only on the order of the risks, and says nothing of calibration.",
        ),
    ]
    made, replies = zip(*(claims[i] for i in sorted(pick_several(rng, range(6), 3))), strict=True)
    return Written(
        [
            f"""{study.opening(rows)} An unpenalised logistic model was fitted, with one row for
            each {study.unit} and a straight line in each of {k - 1} measurements, among them
            {study.x.words}. The report says:""",
            f"> {' '.join(made)}",
            f"""Say what is wrong with each sentence. Then give one better check of the straight
            lines, and one of whether the risks will hold for other {study.units}.""",
        ],
        worked=[
            *(f"Sentence {place}. {reply}" for place, reply in enumerate(replies, 1)),
            f"""To check the lines, plot the binned residuals of the {rows} {study.units} against
            {study.x.words} and each other predictor, and look for a bend. To check the risks, try
            the model on new {study.units}, with a couple of hundred events if possible. Draw a
            calibration plot, and find the calibration intercept and slope.""",
        ],
        points=[
            *(f"For sentence {place}: {reply}" for place, reply in enumerate(replies, 1)),
            "Proposes binned residuals against each predictor, or a test of squares or splines.",
            "Proposes a check of calibration on rows that the model was not fitted to.",
        ],
    )
