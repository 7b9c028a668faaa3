"""Questions on lesson 06: bias and variance, Cp, AIC and BIC, and what a search cannot do."""

import re
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import expit, ndtr

import lessons_lib as ll
from lessons_lib.plots.style import GUIDE
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import (
    STUDIES,
    Glm,
    Study,
    fixed,
    pick,
    pick_several,
    printout,
    statsmodels_summary,
    table,
    uniform,
)

# Who is studied, the event, and six numeric candidates.
CANDIDATES = [
    ("patients", "readmission", ["age", "albumin", "pulse", "sodium", "urea", "weight"]),
    ("borrowers", "default", ["age", "debt", "deposit", "income", "rent", "savings"]),
    ("wells", "contamination", ["acidity", "age", "depth", "flow", "rainfall", "width"]),
    ("pumps", "failure", ["age", "heat", "load", "pressure", "speed", "vibration"]),
    ("trees", "storm damage", ["age", "altitude", "girth", "height", "lean", "spacing"]),
    ("wines", "spoilage", ["acidity", "age", "alcohol", "sugar", "sulphite", "tannin"]),
]
# One unit, several, the event, what is taken from each unit, and what is measured on it.
SCREENS = [
    ("patient", "patients", "relapse", "blood samples", "proteins"),
    ("cow", "cows", "mastitis", "milk samples", "proteins"),
    ("vine", "vines", "mildew", "leaf samples", "compounds"),
    ("engine", "engines", "breakdown", "oil samples", "compounds"),
    ("lake", "lakes", "an algal bloom", "water samples", "chemicals"),
]
REGIONS = ["east", "north", "south", "west"]


def listed(names: list[str] | list[int]) -> str:
    """Join names as a sentence does."""
    *first, last = map(str, names)
    return f"{', '.join(first)} and {last}" if first else last


def model_with_region(rng: Generator, study: Study, rows: int, effects: np.ndarray) -> Glm:
    """Fit the exposure, one measurement and four regions, which have effects of these sizes."""
    exposed, x = rng.binomial(1, 0.45, rows), study.x.draw(rng, rows)
    region = rng.integers(4, size=rows)
    terms = np.array([2 * exposed - 1, (x - study.x.mean) / study.x.sd, 2 * (region % 2) - 1])
    data = {
        study.outcome: rng.binomial(1, expit(effects @ terms - 0.7)),
        study.exposure: exposed,
        study.x.column: x,
        "region": np.array(REGIONS)[region],
    }
    return Glm(f"{study.outcome} ~ {study.exposure} + {study.x.column} + region", data)


@question("calculate", section="Splitting the error in two")
def mean_squared_error(rng: Generator) -> Number:
    """The mean squared error of a prediction."""
    study, truth = pick(rng, STUDIES), int(rng.integers(22, 46))
    bias, sd = pick(rng, [-6, -5, -4, -3, -2, 2, 3, 4, 5, 6]), uniform(rng, 2, 6, 1)
    mse = bias**2 + sd**2
    return Number(
        [
            f"""An invented study of {study.units} is simulated many times. Each time, a model is
            fitted, and predicts the risk of {study.event} for the same new {study.unit}. The true
            risk is {truth}%. The predictions have a mean of {truth + bias}%, and a standard
            deviation of {sd} percentage points.""",
            "What is their mean squared error, in squared percentage points?",
        ],
        answer=mse,
        decimals=1,
        mistakes=[
            (sd**2, "That is the variance alone. These predictions are also off-centre."),
            (bias**2, "That is the squared bias alone. These predictions are also scattered."),
            (bias + sd**2, "You added the bias itself. Like the variance, it must be a square."),
            (bias**2 + sd, "You added the standard deviation. The variance is its square."),
            ((abs(bias) + sd) ** 2, "You added and then squared. Square each part, and then add."),
        ],
        worked=f"""The bias is the mean prediction minus the truth: {truth + bias} − {truth} =
            {fixed(bias, 0)}. The variance is {sd}² = {fixed(sd**2)}. So MSE = bias² + variance =
            {bias**2} + {fixed(sd**2)} = {fixed(mse)}. It is the average squared distance of the
            predictions from the true risk.""",
    )


@question("plot", section="Where bias and variance come from")
def underfitting_or_overfitting(rng: Generator) -> Choice:
    """Which curve is the variance, and what ails the marked model."""
    sizes, fault = np.arange(1, 16), pick(rng, ["underfits", "overfits"])
    squared_bias = uniform(rng, 0.5, 0.9) * np.exp((1 - sizes) / uniform(rng, 2, 3.5))
    variance = (sizes + 1) / pick(rng, [25, 30, 35, 40])
    marked = int(rng.integers(2, 4) if fault == "underfits" else rng.integers(10, 15))
    bias_here, variance_here = squared_bias[marked - 1], variance[marked - 1]
    mse = squared_bias + variance
    require(not 1 / 3 < bias_here / variance_here < 3 and mse[marked - 1] > 1.2 * mse.min())
    rising, falling = pick_several(rng, ["P", "Q"], 2)
    curves = sorted({rising: variance, falling: squared_bias}.items())

    def draw(ax: Axes) -> None:
        for name, curve in curves:
            ax.plot(sizes, curve, label=f"Curve {name}")
        ax.axvline(marked, label="Marked model", **GUIDE)
        ax.set(xlabel="Number of predictors", ylabel="Part of the MSE", xticks=sizes[::2])
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=1)

    alt = " ".join(
        f"""Curve {name} runs from {fixed(curve[0])} with 1 predictor to {fixed(curve[-1])} with
        15, and is at {fixed(curve[marked - 1])} for the marked model."""
        for name, curve in curves
    )
    opposite = "overfits" if fault == "underfits" else "underfits"
    on_curves = "Each extra coefficient is estimated with noise, and so adds variance."
    on_fault = "A model underfits if bias is its main fault, and overfits if variance is."
    return Choice(
        [
            f"""In an invented simulation, linear models are fitted to the first 1, 2, … 15
            predictors. All 15 have real effects, each smaller than the one before. One curve is
            the squared bias of the fitted values, and the other is their variance. The two add up
            to the mean squared error (MSE). The model with {marked} predictors is marked.""",
            Picture(draw, alt),
            "Which statement is true?",
        ],
        right=f"Curve {rising} is the variance, and the marked model {fault}.",
        wrong=[
            (
                f"Curve {rising} is the variance, and the marked model {opposite}.",
                f"You have the curves right. {on_fault} Which is higher at the mark?",
            ),
            (
                f"Curve {falling} is the variance, and the marked model {fault}.",
                f"Curve {falling} falls as predictors are added. {on_curves}",
            ),
            (
                f"Curve {falling} is the variance, and the marked model {opposite}.",
                f"That would follow if variance fell as the model grew. {on_curves}",
            ),
        ],
        worked=f"""{on_curves} So the variance is the rising curve, {rising}. With {marked}
            predictors the squared bias is {fixed(bias_here)} and the variance is
            {fixed(variance_here)}. {on_fault} This one {fault}. The sum of the curves is least
            near {sizes[mse.argmin()]} predictors, so some real effects are better left out.""",
    )


@question("calculate", section=3)
def cp_by_hand(rng: Generator) -> Number:
    """Mallows's Cp, from two residual sums of squares."""
    units, event, _ = pick(rng, CANDIDATES)
    n, k, k_full = int(rng.integers(62, 82)), int(rng.integers(3, 6)), int(rng.integers(8, 11))
    v = uniform(rng, 0.14, 0.21)
    rss_full = round(v * (n - k_full), 2)
    rss = round(v * (n - k + pick(rng, [rng.uniform(-1, 0.5), rng.uniform(9, 18)])), 2)
    require(rss < 0.24 * n)  # with outcomes of 0 and 1, even the intercept alone leaves at most n/4
    cp = rss / v - n + 2 * k
    v_slipped = rss_full / (n - k_full + 1)
    verdict = (
        f"far above k = {k}, so the subset leaves out something that matters"
        if cp > k + 5
        else f"near k = {k}, so there is no sign that the other predictors are needed"
    )
    return Number(
        [
            f"""An invented study of {n} {units} has {k_full - 1} numeric predictors of {event}. To
            draw up a shortlist, subsets are fitted by least squares, each with an intercept.""",
            table(
                ["Model", "Predictors", "Residual sum of squares (RSS)"],
                ["A subset", k - 1, fixed(rss)],
                ["The full model", k_full - 1, fixed(rss_full)],
            ),
            """Find Mallows's Cp for the subset, in the form Cp = RSS/v − n + 2k. Here n is the
            number of rows, k is the number of coefficients, and v is the usual estimate of the
            variance of the noise.""",
        ],
        answer=cp,
        decimals=1,
        tolerance=0.15,
        mistakes=[
            (cp - 2, "Your penalty leaves out the intercept, which is a coefficient too."),
            (rss / v_slipped - n + 2 * (k - 1), "You left the intercept out of both counts of k."),
            (
                rss / (rss_full / n) - n + 2 * k,
                "To estimate v you divided by n. Divide by the residual degrees of freedom.",
            ),
            (
                cp + 2 * (k_full - k),
                "The penalty counts the subset's coefficients, not all of them.",
            ),
            (k, "That comes of taking v from the subset's own RSS. Take it from the full model.")
            if cp > k + 5
            else (k_full, "That is the full model's own Cp. Take the RSS and k from the subset."),
        ],
        worked=f"""The full model has {k_full} coefficients, with its intercept, so v =
            {fixed(rss_full)}/({n} − {k_full}) = {fixed(v)}. The subset has k = {k}. So Cp =
            {fixed(rss)}/{fixed(v)} − {n} + 2 × {k} = {fixed(cp, 1)}. That is {verdict}.""",
    )


@question("output", section=4)
def reading_a_best_subset_search(rng: Generator) -> Choice:
    """What the Cp of the best subset of each size does and does not show."""
    units, event, names = pick(rng, CANDIDATES)
    n, real = int(rng.integers(300, 600)), int(rng.integers(3, 5))
    predictors = rng.normal(size=(n, 6))
    y = rng.binomial(1, expit(predictors @ rng.permutation([0.65] * real + [0] * (6 - real)) - 0.5))
    best = ll.best_subsets(pd.DataFrame(predictors, columns=names), y)
    cp = dict(zip(best["n_predictors"], best["cp"].round(1), strict=True))
    winner, second = sorted(cp, key=cp.__getitem__)[:2]
    short = int(rng.integers(2, real))
    require(winner == real and cp[winner] <= winner + 1 and cp[short] > short + 12)
    require(0 < cp[second] - cp[winner] < 1.6)
    shown = best.assign(predictors=best["predictors"].map(", ".join))
    claims = [  # a true one, a false one, and the facts
        (
            f"Cp suggests that the subset of size {short} leaves out a useful predictor.",
            f"Cp suggests that the subset of size {winner} leaves out a useful predictor.",
            f"""A subset with no bias has a Cp near k, its number of coefficients, or by chance
            below. Size {winner} has k = {winner + 1} and a Cp of {fixed(cp[winner], 1)}. Size
            {short} has k = {short + 1} and a Cp of {fixed(cp[short], 1)}, which is far above.""",
        ),
        (
            f"The subsets of sizes {listed(sorted([winner, second]))} are too close in Cp to rank.",
            f"The subsets of sizes {short} and {winner} are too close in Cp to rank.",
            f"""Cp is too noisy for a gap of 1 or 2 to count. Size {winner} leads size {second} by
            only {fixed(cp[second] - cp[winner], 1)}, but it leads size {short} by
            {fixed(cp[short] - cp[winner], 1)}.""",
        ),
        (
            "Of these models, the one with 6 predictors has the smallest RSS.",
            f"Of these models, the one with {winner} predictors has the smallest RSS.",
            f"""Adding a predictor never raises the residual sum of squares. Size {winner}
            has the lowest Cp only because of the penalty for each coefficient.""",
        ),
        (
            "The full model's Cp of 7.0 would be the same with any other outcomes.",
            "The full model's Cp of 7.0 is evidence that it needs no curved terms.",
            """The noise is estimated from the full model. That forces its Cp to equal its number
            of coefficients, here 7, however well or badly it fits.""",
        ),
    ]
    (right, _, facts), *others = pick_several(rng, claims, 4)
    return Choice(
        [
            f"""An invented study of {n} {units} has six numeric predictors of {event}. Every subset
            was fitted by least squares, with an intercept. Python lists the subset of each size
            with the smallest residual sum of squares (RSS), and its Mallows's Cp.""",
            printout(shown[["n_predictors", "cp", "predictors"]].round(1).to_string(index=False)),
            "Which statement is true?",
        ],
        right=right,
        wrong=[(false, why) for _, false, why in others],
        worked=facts,
    )


def cp_with_a_hidden_pair(rng: Generator, names: list[str]) -> dict[frozenset[str], float]:
    """Score each subset of three predictors, the last two of which hide each other's effects."""
    alone, hidden = rng.uniform(0.5, 0.8), rng.uniform(*pick(rng, [(0.1, 0.2), (0.3, 0.45)]))
    columns = np.array([[alone, 0, np.sqrt(1 - alone**2)], [hidden, 1, 0], [-hidden, 1, 0]]).T
    # The full model's fitted values, in the three directions that the predictors span.
    fitted = np.array([rng.uniform(5, 7), rng.uniform(-0.5, 0.5), rng.uniform(-0.9, 0.9)])
    cp = {}
    for size in range(4):
        for subset in map(list, combinations(range(3), size)):
            basis = np.linalg.qr(columns[:, subset])[0]
            missed = fitted @ fitted - np.sum((fitted @ basis) ** 2)
            cp[frozenset(names[i] for i in subset)] = round(float(missed) + 2 * size - 2, 1)
    return cp


@question("method", section=5)
def where_a_greedy_search_stops(rng: Generator) -> Choice:
    """Follow a search that changes one predictor at a time."""
    units, event, candidates = pick(rng, CANDIDATES)
    names = pick_several(rng, candidates, 3)
    cp, full = cp_with_a_hidden_pair(rng, names), frozenset(names)
    require(len(set(cp.values())) == 8)
    forward = ("forward selection", "only adds", frozenset[str](), {1})
    backward = ("backward elimination", "only removes", full, {-1})
    stepwise = ("stepwise selection in both directions", "adds or removes", forward[2], {1, -1})
    search, rule, start, moves = pick(rng, [forward, forward, backward, stepwise])
    path = [start]
    while True:
        steps = [path[-1] ^ {name} for name in names]
        allowed = [step for step in steps if len(step) - len(path[-1]) in moves]
        leader = min([path[-1], *allowed], key=cp.__getitem__)
        if leader == path[-1]:
            break
        path.append(leader)

    def called(subset: frozenset[str]) -> str:
        return listed(sorted(subset)) + " alone" * (len(subset) == 1) if subset else "no predictors"

    def ending(subset: frozenset[str]) -> str:
        if subset == full:
            return f"It has all three: {listed(sorted(full))}."
        return f"It has {listed(sorted(subset))}, but not {' or '.join(sorted(full - subset))}."

    def why_not(subset: frozenset[str]) -> str:
        model = f"the model with {called(subset)}"
        if subset in path:
            return f"The search visits {model}, but one more step lowers Cp."
        if cp[subset] == min(cp.values()):
            return f"The lowest Cp of all belongs to {model}. But can this search get there?"
        return f"The search never moves to {model}. Each step must lower Cp as far as it can."

    pair = min((full - {name} for name in names[1:]), key=cp.__getitem__)
    options = [frozenset(names[:1]), pair, frozenset(names[1:]), full]
    require(path[-1] in options)
    in_order = sorted(cp, key=lambda subset: (len(subset), sorted(subset)))
    route = ", then ".join(f"{called(subset)} ({fixed(cp[subset], 1)})" for subset in path)
    return Choice(
        [
            f"""An invented study of {units} has three candidate predictors of {event}. Here is
            Mallows's Cp for every subset.""",
            table(["Model with", "Cp"], *([called(s), fixed(cp[s], 1)] for s in in_order)),
            f"""An analyst runs {search}, starting with {"all three" if start else "no"} predictors,
            and stops when no step lowers Cp. Which model does the search end with?""",
        ],
        right=ending(path[-1]),
        wrong=[(ending(s), why_not(s)) for s in options if s != path[-1]],
        worked=f"""This search {rule}, one predictor at a time. It takes the step with the lowest
            Cp. Its path is: {route}. From there no step that it may take lowers Cp. The best subset
            is {called(options[2])}, which are far more useful together than apart. A greedy search
            can miss such a pair,
            {"but this one finds it" if path[-1] == options[2] else "as here"}.""",
    )


@question("output", section=6)
def bic_from_r(rng: Generator) -> Number:
    """The BIC of a model, from R's summary."""
    study, n = pick(rng, STUDIES), int(rng.integers(200, 600))
    model = model_with_region(rng, study, n, np.array([0.4, 0.6, 0.3]))
    deviance, k, log_n = round(model.deviance, 2), len(model.coef), round(np.log(n), 3)
    bic = deviance + k * log_n
    return Number(
        [
            f"""{study.opening(n)} {study.legend(study.exposure, study.x.column)} The predictor
            `region` has four levels.""",
            model.summary(),
            "What is this model's Bayesian information criterion, BIC?",
        ],
        answer=bic,
        decimals=1,
        tolerance=0.6,
        mistakes=[
            (bic - log_n, "You counted one coefficient too few. The intercept counts too."),
            (bic - 2 * log_n, "You counted `region` once. Each of its dummies has a coefficient."),
            (bic + 2 * k, "You started from the AIC, which has a penalty in it already."),
            (deviance + k * np.log10(n), "You took the logarithm to base 10. BIC uses ln."),
            (
                model.null_deviance + k * log_n,
                "You started from the null deviance, which belongs to the intercept alone.",
            ),
        ],
        worked=f"""BIC = −2ℓ + k ln n, where ℓ is the log-likelihood. For rows of 0s and 1s, −2ℓ is
            the residual deviance, {fixed(deviance)}. The table has k = {k} coefficients, and
            ln {n} = {fixed(log_n, 3)}. So BIC = {fixed(deviance)} + {k} × {fixed(log_n, 3)} =
            {fixed(bic, 1)}. Alone, this says nothing about the fit. It is for comparing models of
            the same {n} {study.units}, and lower is better.""",
    )


@question("output", section="The same job elsewhere")
def next_step_from_drop1(rng: Generator) -> Choice:
    """The next step of backward elimination, from R's table of deletions."""
    study, n = pick(rng, STUDIES), int(rng.integers(200, 400))
    effects = rng.permutation([0.5, 0.27, pick(rng, [0, 0, 0.3])])
    effects[2] *= 1.4  # region has three coefficients to pay for
    model = model_with_region(rng, study, n, effects)
    output = model.drop1()
    rows = re.findall(r"(?m)^(\S+) +\d? +[\d.]+ +([\d.]+)", output)  # term, Df, Deviance, AIC
    aic = {term: float(value) for term, value in rows}
    best, second = sorted(aic, key=aic.__getitem__)[:2]
    require(aic[second] - aic[best] > 0.5)
    now = fixed(aic["<none>"])

    def step(term: str) -> str:
        return "It stops here." if term == "<none>" else f"It drops `{term}`."

    def why_not(term: str) -> str:
        if term == "<none>":
            return f"""The row `<none>` is the present model. It always has the lowest deviance.
                But the search goes on if any other row has an AIC below {now}."""
        change = f"Dropping `{term}` takes AIC from {now} to {fixed(aic[term])}"
        if aic[term] < aic["<none>"]:
            return f"{change}. That helps, but another deletion helps more."
        return (
            f"{change}, which is worse. The search goes by AIC, not p-values, and lower is better."
        )

    gap = abs(aic["<none>"] - aic[second if best == "<none>" else best])
    return Choice(
        [
            f"""{study.opening(n)} {study.legend(study.exposure, study.x.column)} The predictor
            `region` has four levels. The aim is to predict {study.event}.""",
            output,
            "Backward elimination by AIC has reached this model. What does the search do next?",
        ],
        right=step(best),
        wrong=[(step(term), why_not(term)) for term in aic if term != best],
        worked=[
            f"""The row `<none>` is the present model, with an AIC of {now}. Each other row gives
            the AIC *without* that term. The lowest is {fixed(aic[best])}, in the row `{best}`.
            {step(best)} The p-values play no part.""",
            f"The best deletion changes AIC by {fixed(gap)}. "
            + ("That is a near tie, which a report should say. " if gap < 2 else "")
            + "Other data could lead the search elsewhere.",
        ],
    )


@question("sentence", section=6)
def comparing_models_in_a_paper(rng: Generator) -> Choice:
    """What a table of AIC and BIC allows one to say."""
    units, event, candidates = pick(rng, CANDIDATES)
    n, names = int(rng.integers(700, 1500)), pick_several(rng, candidates, 5)
    # Of the three additions, one is worth a lot, one a little, and one about its penalty in AIC.
    falls = [uniform(rng, 11, 15, 1), uniform(rng, 5.2, 5.8, 1), uniform(rng, 2.2, 2.9, 1)]
    order = rng.permutation(3)
    k = np.arange(3, 7)
    deviance = round(n * rng.uniform(1.1, 1.2), 1) - np.cumsum([0, *np.array(falls)[order]])
    aic, bic = (deviance + 2 * k).round(1), (deviance + k * np.log(n)).round(1)
    much, little, tied = (int(place) + 1 for place in order.argsort())

    def gap(scores: np.ndarray, row: int) -> str:
        before, after = fixed(scores[row - 1], 1), fixed(scores[row], 1)
        return f"from {before} in model {row} to {after} in model {row + 1}"

    claims = [  # a true one, a false one, and the facts
        (
            f"By AIC, models {tied} and {tied + 1} are too close to separate.",
            f"By AIC, models {much} and {much + 1} are too close to separate.",
            f"""A near tie is a difference below about 2, however large the AICs are. AIC goes
            {gap(aic, much)}, and {gap(aic, tied)}.""",
        ),
        (
            f"AIC and BIC put models {little} and {little + 1} in opposite orders.",
            f"AIC and BIC put models {much} and {much + 1} in opposite orders.",
            f"""Lower is better for both. AIC falls {gap(aic, little)}, but BIC rises, since its
            penalty is heavier. From model {much} to model {much + 1}, both fall.""",
        ),
        (
            f"Model {tied + 1} has a higher log-likelihood than model {tied}.",
            f"Model {tied} has a higher log-likelihood than model {tied + 1}.",
            f"""Adding a predictor never lowers the log-likelihood. BIC rises {gap(bic, tied)} only
            because of its penalty.""",
        ),
    ]
    (right, _, facts), *others = pick_several(rng, claims, 3)
    myths = [
        (
            f"With AICs above {int(aic.min() // 100) * 100:,}, these models fit the data badly.",
            "The size of an AIC depends largely on the number of rows. Only differences matter.",
        ),
        (
            f"AIC shows that each predictor in model {aic.argmin() + 1} has a real effect.",
            "AIC keeps about one useless predictor in six. Its winner need not be the true model.",
        ),
    ]
    models = [f"1: {listed(names[:2])}"]
    models += [f"{i}: model {i - 1} plus {names[i]}" for i in (2, 3, 4)]
    scores = ([fixed(each, 1) for each in column] for column in (aic, bic))
    return Choice(
        [
            f"""An invented paper compares four logistic regressions for {event}, all fitted to the
            same {n:,} {units}.""",
            table(["Model", "Coefficients", "AIC", "BIC"], *zip(models, k, *scores, strict=True)),
            "Which statement does the table support?",
        ],
        right=right,
        wrong=[*((false, why) for _, false, why in others), pick(rng, myths)],
        worked=facts,
    )


@question("flaw", section="Selection cannot mend the data or the model")
def flaw_in_a_search(rng: Generator) -> Choice:
    """What had to be mended before the search."""
    study, n = pick(rng, STUDIES), int(rng.integers(900, 1600))
    zeros, unknown = int(rng.integers(25, 60)), int(rng.integers(12, 25))
    steps = [  # the fault, what was found, a sound response, a faulty one, and why it matters
        (
            "A code for missing values was treated as a measurement.",
            f"For {zeros} {study.units}, {study.other.words} was missing, and entered as 0.",
            "We replaced the zeros with the true values, from the original records.",
            "We kept the zeros, so as to lose no rows.",
            """False zeros lie far from the real values, and can make a predictor look useful or
            useless. Clean the data before any search.""",
        ),
        (
            "A known bend was missing from the models compared.",
            f"The log odds clearly rose and then fell with {study.x.words}.",
            "The search kept or dropped this predictor together with its square.",
            "The search kept or dropped this predictor as one linear term.",
            """A search cannot find a curve that it is not offered, and may keep another predictor
            to stand in for it. Settle the form first.""",
        ),
        (
            "The choice of reference level could change the winner.",
            "Region, with four levels, was coded as three dummy variables.",
            "The search could drop them only as a set.",
            "The search could drop them one at a time.",
            """Dropping one dummy merges its level with the reference, whichever that happens to
            be. The dummies of one predictor should enter or leave together.""",
        ),
        (
            "AIC was compared between models of different rows.",
            f"By chance, {unknown} {study.units} had no region recorded.",
            "They were left out of every model.",
            "They were left out of the models that used region.",
            """Each row adds to AIC, so a model with fewer rows gains an unfair lead. Fit every
            subset to the same rows.""",
        ),
    ]
    flawed = int(rng.integers(5))
    told = [f"{step[1]} {step[3] if i == flawed else step[2]}" for i, step in enumerate(steps)]
    verdicts = [
        (step[0], f"The authors avoided that fault: “{said}”")
        for step, said in zip(steps, told, strict=True)
    ]
    hint = "One step spoils the comparison. Check the data, the form, the dummies and the rows."
    verdicts.append(("The steps described are a sound basis for a search.", hint))
    return Choice(
        [
            f"""{study.opening(n)} To predict {study.event} from fewer measurements, the authors
            compared subsets of ten predictors by AIC. They write:""",
            f"> {' '.join(told)}",
            "Which comment on these steps is right?",
        ],
        right=verdicts.pop(flawed)[0],
        wrong=verdicts,
        worked=f"The fault is here: “{told[flawed]}” {steps[flawed][4]}"
        if flawed < 4
        else f"""The {zeros} false zeros were mended, and the bend in {study.x.words} was allowed
            for. The dummies moved together, and every model had the same rows. So the AICs can be
            compared, although the winner will still look better than it is.""",
    )


@question("flaw", section=7)
def flaw_in_a_cross_validation(rng: Generator) -> Choice:
    """Whether a cross-validated AUC has escaped the search."""
    unit, units, event, samples, markers = pick(rng, SCREENS)
    n, candidates, kept = int(rng.integers(70, 130)), pick(rng, [80, 120, 200]), pick(rng, [15, 20])
    case = pick(rng, ["early", "rows", "best", "sound"])
    by_outcome, search_first = pick_several(rng, [case == "early", False], 2)
    rule = (
        f"most strongly associated with {event}" if by_outcome else "that are cheapest to measure"
    )
    shortlist = f"We first kept the {kept} {markers} {rule}."
    three = "three of the shortlist by forward selection"
    split = f"We then dealt the {samples if case == 'rows' else units} at random into five folds."
    fitting = "fit the model" if search_first else f"choose {three}, and to fit the model"
    summary = "highest" if case == "best" else "mean"
    result = f"The {summary} of the five AUCs was {fixed(uniform(rng, 0.68, 0.82))}."
    verdicts = {  # the verdict, why it is wrong if it is, and why it is right if it is
        "early": (
            "Yes: outcomes guided the choice of predictors before the split.",
            "The shortlist used only the cost, and the search was repeated inside each fold.",
            f"""The {"shortlist" if by_outcome else "search"} used the outcomes of all {n} {units},
            so the test rows had helped to choose the predictors. Every step that looks at the
            outcome must be repeated in each fold, on the training rows alone.""",
        ),
        "rows": (
            f"Yes: one {unit} could supply both training and test rows.",
            f"The folds were made of {units}, so the {samples} of each stayed together.",
            f"""The {samples} were dealt out singly, and those from one {unit} are alike. The model
            is then tested on {units} that it has already met. Keep each {unit} in one fold.""",
        ),
        "best": (
            "Yes: the figure was picked from several noisy test scores.",
            "The authors report the mean of the five AUCs, and do not pick among them.",
            f"""Each fold tests on only about {round(n / 5)} {units}, so its AUC is noisy. The
            highest of five is too high on average: the winner's curse. Report the mean.""",
        ),
        "sound": (
            "No: it is a fair, if noisy, test of the whole procedure.",
            "Ask which rows chose the predictors, what was dealt into folds, and what is reported.",
            f"""The shortlist ignored the outcome, so it could be made first. The search was
            repeated inside each fold, each {unit} stayed in one fold, and the AUCs were averaged.
            This is nested cross-validation. With {n} {units} it is still noisy.""",
        ),
    }
    right, _, worked = verdicts.pop(case)
    return Choice(
        [
            f"""An invented study took four {samples} from each of {n} {units}, and measured
            {candidates} {markers} in each, to predict {event}. Samples from one {unit} are much
            alike. Each is a row, and carries the outcome of its {unit}. The authors write:""",
            f"""> {shortlist} {f"Next we chose {three}. " * search_first}{split} Holding out each
            fold in turn, we used only the other four to {fitting}. We found its AUC on the held-out
            fold. {result}""",
            f"Does their method tend to overstate the AUC for new {units} of the same kind?",
        ],
        right=right,
        wrong=[(verdict, why_not) for verdict, why_not, _ in verdicts.values()],
        worked=worked,
    )


@question("method", section=7)
def after_nested_cross_validation(rng: Generator) -> Choice:
    """Which model to use, and which AUC to report for it."""
    _, units, event, _, markers = pick(rng, SCREENS)
    n, likely = 5 * int(rng.integers(25, 40)), pick_several(rng, range(1, 41), 6)
    final, *subsets = (listed(sorted(pick_several(rng, likely, 3))) for _ in range(6))
    aucs = rng.normal(rng.uniform(0.6, 0.68), 0.06, 5).round(2)
    nested, top = round(aucs.mean(), 2), int(aucs.argmax())
    leaky = nested + uniform(rng, 0.06, 0.1)
    training = leaky + uniform(rng, 0.02, 0.03)
    require(final != subsets[top] and np.sum(aucs == aucs[top]) == 1 and aucs[top] > nested + 0.04)
    flattering, on_auc = pick(
        rng,
        [
            (leaky, "The test rows behind that AUC had already helped to choose the predictors."),
            (training, "That AUC was scored on the rows that chose and fitted the model."),
            (aucs[top], "That AUC is the highest of five noisy scores, so it flatters."),
        ],
    )
    require(fixed(aucs[top]) not in (fixed(leaky), fixed(training)))
    on_model = f"""The subset of fold {top + 1} was chosen from fewer rows, and its lead on just
        {n // 5} test rows may well be luck. The folds score the procedure, and pick no model."""

    def plan(subset: str, auc: float) -> str:
        return f"Use {markers} {subset}, and expect an AUC of about {fixed(auc)}."

    rows = zip(range(1, 6), subsets, map(fixed, aucs), strict=True)
    return Choice(
        [
            f"""An invented study of {n} {units} searches 40 numbered {markers} for the three that
            best predict {event}. On all the rows, the search chooses {final}. That model has a
            training AUC of {fixed(training)}, and cross-validating those three gives
            {fixed(leaky)}. The search is also repeated on the training rows of five folds.""",
            table(["Fold", "Chosen", "AUC on its test rows"], *rows, ["Mean", "", fixed(nested)]),
            f"Which model should be used for new {units}, and what should be expected of it?",
        ],
        right=plan(final, nested),
        wrong=[
            (plan(final, flattering), f"That is the right model. {on_auc}"),
            (plan(subsets[top], nested), f"That is the fair AUC. {on_model}"),
            (plan(subsets[top], flattering), f"{on_auc} {on_model}"),
        ],
        worked=f"""The table is a nested cross-validation. Its mean, {fixed(nested)}, scores the
            whole procedure on rows that the search never saw. The model to use comes from running
            that procedure on all {n} rows: {markers} {final}. The AUCs of {fixed(training)} and
            {fixed(leaky)} tend to be too high, since the rows that scored the model also chose it.
            The folds disagree, so these three are not the only reasonable choice.""",
    )


@question("method", section=8)
def whether_to_search(rng: Generator) -> Choice:
    """Choose a plan that suits the aim, the events and the candidates."""
    study, case = pick(rng, STUDIES), pick(rng, ["cause", "keep", "shrink", "search"])
    events = int(rng.integers(18, 28) if case == "shrink" else rng.integers(400, 700))
    candidates = int(rng.integers(4, 7) if case == "keep" else rng.integers(15, 25))
    predict = f"The aim is to predict {study.event}."
    cases = {  # the story, the plan, when that plan is right, and the deciding fact
        "cause": (
            f"""The aim is to learn whether {study.factor} affects the chance of {study.event}.
            Some candidates may affect both this exposure and the outcome. Others are results of
            the outcome.""",
            "Adjust for the confounders that knowledge of the subject suggests.",
            "Confounders are chosen from knowledge, and kept in, to study the effect of one cause.",
            f"the aim is the effect of {study.factor}, and no measure of fit can find confounders",
        ),
        "keep": (
            f"{predict} Every candidate is free to collect, and was useful in earlier studies.",
            "Keep the whole list of candidates, and fit one ordinary model.",
            "Keeping them all suits prediction from a few plausible candidates, with many events.",
            f"the aim is prediction, with {events} events for {candidates} plausible candidates",
        ),
        "shrink": (
            f"{predict} Every candidate is free to collect, but some are far-fetched.",
            "Shorten the list without using the outcome, and shrink the coefficients.",
            "A shorter list and shrunken coefficients suit prediction when events are few.",
            f"the aim is prediction, with only {events} events for {candidates} candidates",
        ),
        "search": (
            f"""{predict} Every candidate is costly to collect. Most are expected to add little,
            but nobody can say which.""",
            "Search by AIC, and test the search by nested cross-validation.",
            "A search suits prediction with many events, if candidates are costly or many useless.",
            f"the aim is prediction, with {events} events to sort {candidates} costly candidates",
        ),
    }
    story, right, reason, fact = cases.pop(case)
    return Choice(
        [
            f"""In an invented study of {round(events * rng.uniform(4, 8)):,} {study.units},
            {events} {study.had_event}. There are {candidates} candidate predictors. {story}""",
            "Which plan suits this study best?",
        ],
        right=right,
        wrong=[(plan, f"{when} Here {fact}.") for _, plan, when, _ in cases.values()],
        worked=f"Ask about the aim, then the events, then the candidates. Here {fact}. {reason}",
    )


@question("calculate", section="Deriving Cp (optional)")
def expected_residual_sum_of_squares(rng: Generator) -> Number:
    """What the RSS is, on average."""
    n, k, v = int(rng.integers(25, 61)), int(rng.integers(3, 8)), int(rng.integers(2, 7))
    squared_biases = int(rng.integers(8, 50))
    total = squared_biases + k * v
    rss = n * v - 2 * k * v + total
    return Number(
        [
            f"""Suppose that each of {n} outcomes is a true mean plus independent noise, of mean 0
            and variance {v}. A linear model with {k} coefficients, counting the intercept, is
            fitted by least squares. It leaves out a predictor, so its fitted values are biased.
            Their squared biases add up to {squared_biases}.""",
            "Averaged over many repeats with fresh noise, what is the residual sum of squares?",
        ],
        answer=rss,
        decimals=0,
        mistakes=[
            (rss - squared_biases, "That holds with no bias. The residuals also carry the bias."),
            (
                total,
                "That is the total error, from the true means. Residuals use the outcomes.",
            ),
            (
                rss + k * v,
                "The fit follows part of the noise, so not all of it is in the residuals.",
            ),
            (rss + 2 * k * v, "That is the error on *new* outcomes. The fit has seen these ones."),
            (
                rss - k * v,
                "The total error has the variance of the fit in it, as well as the bias.",
            ),
        ],
        worked=f"""Write n for the rows, k for the coefficients and v for the variance of the noise.
            Each coefficient adds v to the total error, so T = {squared_biases} + {k} × {v} =
            {total}. The fitted values follow their own rows' noise, which takes 2kv off the
            residual sum of squares. Its average is nv − 2kv + T = {n * v} − {2 * k * v} + {total} =
            {rss}. Cp puts that 2kv back.""",
    )


@question("interpret", section="What should the clinic measure?")
def interpret_resampled_searches(rng: Generator) -> Written:
    """What it means that a predictor is kept, or dropped, in resamples."""
    units, event, candidates = pick(rng, CANDIDATES)
    strong, good, doubtful, weak = names = pick_several(rng, candidates, 4)
    rises = np.array(
        [uniform(rng, *ends, 1) for ends in [(30, 70), (12, 25), (0.1, 0.7), (-1.9, -1.6)]]
    )
    z = np.sqrt(rises + 2)  # AIC keeps a predictor whose z is beyond √2, on either side
    kept = rng.binomial(200, ndtr(z - np.sqrt(2)) + ndtr(-z - np.sqrt(2)))
    require(100 < kept[2] < 125)
    rows = sorted(zip(names, (fixed(rise, 1) for rise in rises), kept, strict=True))
    return Written(
        [
            f"""An invented study of {int(rng.integers(500, 900))} {units} has four candidate
            predictors of {event}. The table gives the change in AIC when each is dropped from the
            full model. The authors also drew 200 resamples of their rows, allowing repeats, and
            ran stepwise selection by AIC on each.""",
            table(["Predictor", "Change in AIC if dropped", "Resamples that kept it"], *rows),
            f"""Which predictors are clearly worth keeping? What does the change in AIC say about
            {doubtful}? Then answer a colleague, who says: “Most resamples keep {doubtful}, which
            confirms that it matters. Few keep {weak}, so it is unrelated to {event}.”""",
        ],
        worked=[
            f"""Keep {strong} and {good}. Dropping them raises AIC by {fixed(rises[0], 1)} and
            {fixed(rises[1], 1)}, and nearly every resample keeps them. For {doubtful} the change
            is only {fixed(rises[2], 1)}, a near tie: the model does about as well without it.""",
            f"""Its {kept[2]} resamples in 200 confirm nothing. Resamples repeat this study's luck.
            They keep a useless predictor about one time in three, and more often if it was lucky
            in the study itself. As for {weak}, it adds little *once the others are known*. It may
            still be related to {event}, through them or by an effect too small to show here.""",
        ],
        points=[
            f"Picks {strong} and {good}, because dropping either raises AIC by far more than 2.",
            f"Calls the change of {fixed(rises[2], 1)} for {doubtful} a near tie.",
            "Says that resamples repeat the study's luck, or often keep a useless predictor.",
            f"Says that {weak} adds little given the others, which does not make it unrelated.",
        ],
    )


@question("derive", section=6)
def derive_what_each_criterion_demands(rng: Generator) -> Written:
    """AIC and BIC as thresholds for the likelihood-ratio statistic."""
    study, n, levels = pick(rng, STUDIES), int(rng.integers(150, 2000)), int(rng.integers(3, 7))
    extra = levels - 1
    for_aic, for_bic = 2 * extra, extra * np.log(n)
    ranges = [(0.5, for_aic - 1), (for_aic + 2, for_bic - 2), (for_bic + 2, for_bic + 10)]
    verdicts = ["neither keeps region", "AIC keeps region, and BIC does not", "both keep region"]
    (low, high), verdict = pick(rng, list(zip(ranges, verdicts, strict=True)))
    small = round(n * rng.uniform(0.5, 0.62), 1)
    large = round(small - rng.uniform(low, high) / 2, 1)
    statistic = fixed(2 * (small - large), 1)
    return Written(
        [
            """A logistic regression on n rows has k coefficients and a log-likelihood of ℓ₀. Adding
            d more coefficients raises that to ℓ₁. The likelihood-ratio statistic is
            G = 2(ℓ₁ − ℓ₀).""",
            """(a) From the definitions of AIC and BIC, find how large G must be for each to prefer
            the larger model. (b) Show that, from 8 rows on, AIC prefers it whenever BIC does.""",
            f"""(c) In an invented study of {n:,} {study.units}, adding region (with {levels}
            levels) raises the log-likelihood from {fixed(-small, 1)} to {fixed(-large, 1)}. Does
            AIC keep region? Does BIC?""",
        ],
        worked=[
            """(a) The two AICs are −2ℓ₀ + 2k and −2ℓ₁ + 2(k + d). The second minus the first is
            2d − G. Lower is better, so AIC prefers the larger model when G > 2d. BIC has ln n in
            place of the penalty of 2. It changes by d ln n − G, and so needs G > d ln n.""",
            "(b) ln 8 = 2.08, so from 8 rows on d ln n > 2d. Any G above d ln n is then above 2d.",
            f"""(c) Region needs d = {extra} dummy variables, and G = 2 × ({fixed(small, 1)} −
            {fixed(large, 1)}) = {statistic}. AIC needs more than {for_aic}. BIC needs more than
            {extra} × ln {n:,} = {fixed(for_bic, 1)}. So {verdict}.""",
        ],
        points=[
            "Subtracts the two AICs, and reaches G > 2d.",
            "Subtracts the two BICs, and reaches G > d ln n.",
            "Uses ln n > 2 to show that BIC has the higher threshold.",
            f"Finds d = {extra} and G = {statistic}.",
            f"Compares G with {for_aic} and {fixed(for_bic, 1)}, and concludes that {verdict}.",
        ],
    )


@question("criticise", section=8)
def criticise_confounders_chosen_by_aic(rng: Generator) -> Written:
    """A claim about a cause, after a search has chosen what to adjust for."""
    import statsmodels.api as sm

    stories = [  # who, the event, the exposure and its column, and the confounder
        ("adults", "heart disease", "coffee drinking", "coffee", "smoking"),
        ("pumps", "failure", "oiling", "oiling", "workload"),
        ("fields", "blight", "spraying", "spraying", "humidity"),
        ("drivers", "crashes", "podcast use", "podcasts", "mileage"),
        ("patients", "falls", "painkiller use", "painkillers", "frailty"),
    ]
    units, event, exposure, column, confounder = pick(rng, stories)
    n, z = int(rng.integers(180, 260)), rng.normal(size=(2, 260))
    data = {"x": 0.85 * z[0, :n] + 0.53 * z[1, :n], "confounder": z[0, :n]}
    data["y"] = rng.binomial(1, expit(0.3 * data["confounder"] + 0.15 * data["x"] - 0.5))
    require(np.corrcoef(data["x"], data["y"])[0, 1] * np.sqrt(n) > 2.3)  # a quick z, before any fit
    alone = Glm("y ~ x", data)
    require(alone.p["x"] < 0.02 and alone.aic < Glm("y ~ x + confounder", data).aic)
    design = pd.DataFrame({"const": 1.0, column: data["x"]})
    result = sm.Logit(data["y"], design).fit(disp=0)
    ratio = fixed(np.exp(round(result.params[column], 4)))
    return Written(
        [
            f"""An invented observational study of {n} {units} asks whether {exposure} causes
            {event}. It is known that {confounder} increases both. Here is the final logistic
            regression, from statsmodels. `{column}` is the amount of {exposure}, in standard
            deviations, and `const` is the intercept.""",
            statsmodels_summary(result, whole=False),
            "The authors write:",
            f"""> Stepwise selection by AIC removed {confounder} and five other covariates, so none
            of them is a confounder. The small p-value shows that {exposure} raises the risk (odds
            ratio {ratio}).""",
            """Criticise the claim about confounders. Say what may be wrong with the odds ratio,
            and with its p-value and interval. What should the authors have done?""",
        ],
        worked=[
            f"""AIC asks whether a variable helps to predict, and not whether it confounds. Here
            {exposure} goes with {confounder}, and predicts nearly as well, so AIC may drop a real
            confounder. Left out, {confounder} lends its effect to {exposure}. So the odds ratio of
            {ratio} is likely to be too large, and could arise with no effect at all.""",
            f"""The p-value and interval assume a model chosen before seeing the data. After a
            search, p-values tend to be too small and intervals too narrow. The authors should
            choose confounders from what is known about causes, keep {confounder} in, whatever AIC
            says, and report the adjusted odds ratio with its interval. Even then, confounders that
            were not measured may remain.""",
        ],
        points=[
            f"Says that AIC judges prediction, so {confounder} can be dropped and still confound.",
            f"Says that the odds ratio of {ratio} may carry the effect of {confounder}.",
            "Says that a search tends to make p-values too small, or intervals too narrow.",
            f"Would choose confounders from knowledge of causes, and keep {confounder} in.",
        ],
    )
