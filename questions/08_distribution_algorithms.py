"""Questions on lesson 08: estimation of distribution algorithms, and maximising the AUC."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import expit

import lessons_lib as ll
from lessons_lib.plots.style import GUIDE
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import (
    MISHAPS,
    STUDIES,
    Glm,
    all_but,
    bracketed,
    fixed,
    percent,
    pick,
    pick_several,
    printout,
    table,
    uniform,
)

Objective = Callable[[np.ndarray], np.ndarray]  # takes a column for each model


def invented_likelihood(rng: Generator, intercept: float, slope: float) -> tuple[Objective, float]:
    """Invent 1,000 rows with one standardised predictor. Give their log-likelihood and its top."""
    x = np.linspace(-1, 1, 5) * np.sqrt(2)
    events = rng.binomial(200, expit(intercept + slope * x))
    fit = Glm("cbind(events, others) ~ x", {"events": events, "others": 200 - events, "x": x})

    def log_likelihood(models: np.ndarray) -> np.ndarray:
        log_odds = models[0] + x[:, None] * models[1]
        return events @ log_odds - 200 * np.log1p(np.exp(log_odds)).sum(axis=0)

    return log_likelihood, log_likelihood(np.array([[b] for b in fit.coef.values()]))[0]


def umda(
    rng: Generator, objective: Objective, size: int, selected: int, spread: float, generations: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Run plain UMDA. Give each generation's mean fitness and SD, and the last one's best model."""
    mean, sd, history = np.zeros((2, 1)), np.full((2, 1), spread), []
    for z in rng.standard_normal((generations, 2, size)):
        models = mean + sd * z
        fitness = objective(models)
        history.append((fitness.sum() / size, sd.sum() / 2))
        best = models.take(np.argpartition(-fitness, selected)[:selected], axis=1)
        mean = best.sum(axis=1, keepdims=True) / selected
        sd = np.sqrt(np.square(best - mean).sum(axis=1, keepdims=True) / (selected - 1))
    fitnesses, sds = np.array(history).T
    return fitnesses, sds, models[:, fitness.argmax()]


@question("sentence", section=1)
def one_step_of_the_auc(rng: Generator) -> Choice:
    """What a small change in a slope does to the AUC."""
    study, key = pick(rng, STUDIES), pick(rng, ["rises", "falls", "stays"])
    case = pick(rng, ["no swap", "same outcome"]) if key == "stays" else key
    events, others = int(rng.integers(11, 30)), 10 * int(rng.integers(3, 7))
    low, gap = uniform(rng, 0.2, 1.5), uniform(rng, 0.04, 0.08)
    gain = gap / 2 if case == "no swap" else gap + uniform(rng, 0.02, 0.05)
    first = {"rises": True, "falls": False}.get(case, rng.random() < 0.5)
    second = first if case == "same outcome" else not first
    pairs = events * others
    if case == "no swap":
        reason = "P comes closer to Q, but stays below it. The AUC sees only their order."
    elif case == "same outcome":
        reason = "P passes Q, but they had the same outcome, so they are not a pair that it counts."
    else:
        reason = f"P passes Q, so their pair {'becomes' if first else 'stops being'} concordant."
    options = {
        "rises": (f"It rises by 1/{pairs}.",
            "That needs a row with the event to overtake a row without it. Check what P and Q do."),
        "falls": (f"It falls by 1/{pairs}.",
            "That needs a row without the event to overtake a row with it. Check what P and Q do."),
        "stays": ("It does not move.",
            "It stays still only if no event changes places with a non-event. Check P and Q."),
        "a row up": (f"It rises by 1/{events + others}.",
            "That is one row's share. The AUC counts pairs, each of an event and a non-event."),
        "a row down": (f"It falls by 1/{events + others}.",
            "The AUC is a share of pairs, each of one event and one non-event, and not of rows."),
    }  # fmt: skip
    return Choice(
        [
            f"""{study.opening(events + others)} There were {events} events and {others} non-events.
            One slope of a model is raised a little. Here is the linear predictor η of two
            {study.units}. Each of the rest keeps its place in the order of η.""",
            table(
                [study.unit.capitalize(), "Had the event", "η before", "η after"],
                ["P", "yes" if first else "no", fixed(low), fixed(low + gain)],
                ["Q", "yes" if second else "no", fixed(low + gap), fixed(low + gap)],
            ),
            "What happens to the model's AUC on these rows?",
        ],
        right=options[key][0],
        wrong=all_but(options, key),
        worked=f"""The AUC is the share of the {events} × {others} = {pairs} pairs, each of an event
            and a non-event, in which the event has the larger η. {reason}
            {options[key][0].replace("It", "So the AUC")} It moves only when an event and a
            non-event change places, and is flat in between. That is why its gradient is of no
            use.""",
    )


@question("calculate", section=2)
def one_generation_by_hand(rng: Generator) -> Number:
    """Select, estimate and sample, for one coefficient."""
    name, low, high, decimals = pick(
        rng, [("AUC", 0.4, 0.8, 2), ("Log-likelihood", -95, -50, 0), ("Brier score", 0.15, 0.4, 2)]
    )
    fitness = rng.permutation(np.linspace(low, high, 12))[:6].round(decimals)
    order = np.argsort(fitness if name == "Brier score" else -fitness)
    slopes, z = rng.uniform(-1, 2, 6).round(1), pick(rng, [-1, 1]) * uniform(rng, 1.1, 1.9, 1)
    kept, dropped = slopes[np.sort(order[:3])], slopes[order[3:]]
    mean, sd = round(kept.mean(), 3), round(kept.std(ddof=1), 3)
    answer = kept.mean() + kept.std(ddof=1) * z
    require(abs(answer) > 0.25 and sd > 0.3)
    squares = " + ".join(f"{bracketed(each - mean, 3)}²" for each in kept)
    return Number(
        [
            f"""Suppose that UMDA is searching for the logistic model with the best
            {name if name != "Log-likelihood" else name.lower()}. This is one generation, with just
            one of each model's coefficients shown.""",
            table(
                ["Model", "Slope", name],
                *(
                    [m, fixed(slopes[i], 1), fixed(fitness[i], decimals)]
                    for i, m in enumerate("ABCDEF")
                ),
            ),
            f"""It selects three models. Its standard deviations (SDs) divide by one less than the
            number of values. To make this slope for a new model, it draws z = {fixed(z, 1)} from
            the standard normal distribution. What is the new slope?""",
        ],
        answer=answer,
        decimals=2,
        tolerance=0.02,
        mistakes=[
            (
                slopes.mean() + slopes.std(ddof=1) * z,
                """You used all six models. The distribution is estimated from the selected ones
                only.""",
            ),
            (
                dropped.mean() + dropped.std(ddof=1) * z,
                "You selected the three worst. Ask whether a high or a low value is better here.",
            ),
            (mean + sd**2 * z, "You multiplied z by the variance. Take its square root first."),
            (mean + kept.std() * z, "You divided the sum of squares by 3, and not by 3 − 1."),
        ],
        worked=f"""A {"lower" if name == "Brier score" else "higher"} value is better, so the
            selected models are {", ".join(sorted("ABCDEF"[i] for i in order[:3]))}. Their slopes
            have a mean of ({" + ".join(bracketed(each, 1) for each in kept)})/3 = {fixed(mean, 3)}.
            Their variance is ({squares})/2 = {fixed(kept.var(ddof=1), 3)}, so their SD is
            {fixed(sd, 3)}. The new slope is the mean plus the SD times z: {fixed(mean, 3)} +
            {fixed(sd, 3)} × {bracketed(z, 1)} = {fixed(mean + sd * z)}.""",
    )


@question("sentence", section=4)
def models_that_rank_alike(rng: Generator) -> Choice:
    """Which changes to the coefficients leave the order alone, and which reverse it."""
    study, auc, case = pick(rng, STUDIES), uniform(rng, 0.65, 0.85), pick(rng, ["same", "reversed"])
    slopes = np.array([uniform(rng, 0.3, 0.9, 1), uniform(rng, 1.1, 1.6, 1)])[rng.permutation(2)]
    intercept, factor = uniform(rng, -1.5, -0.3, 1), pick(rng, [2, 3])
    wanted = auc if case == "same" else 1 - auc
    bent, how = pick(rng, [
        (slopes + factor, "Both slopes have grown by the same amount, and not by the same factor."),
        (slopes * [factor, 1], "Only the first slope has changed in size."),
    ])  # fmt: skip

    def model(new: np.ndarray) -> str:
        start = pick(rng, [intercept, -intercept, factor * intercept, intercept - 1])
        return f"Intercept {fixed(start, 1)}, slopes {fixed(new[0], 1)} and {fixed(new[1], 1)}."

    options = {
        "same": (model(factor * slopes),
            f"Both slopes are multiplied by {factor}, which leaves every row in its place."),
        "reversed": (model(-factor * slopes),
            f"Both slopes are multiplied by −{factor}, which turns the order upside down."),
        "bent": (model(bent), f"{how} That changes their ratio, so some rows can pass others."),
        "bent and reversed": (model(-bent),
            "Both signs have changed, but so has the slopes' ratio, so the new AUC is unknown."),
    }  # fmt: skip
    return Choice(
        [
            f"""{study.opening()} A logistic model has an intercept of {fixed(intercept, 1)}, and
            slopes of {slopes[0]} and {slopes[1]} for its two standardised predictors. Its AUC is
            {fixed(auc)}.""",
            f"Which of these models is sure to have an AUC of {fixed(wanted)} on the same rows?",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=[
            f"""The intercept adds the same amount to every row's linear predictor, so it cannot
            change their order. Look only at the slopes. {options[case][1]}""",
            f"So the same pairs are concordant, and the AUC is still {fixed(auc)}."
            if case == "same"
            else f"""Concordant and discordant pairs change roles, so the AUC is 1 − {fixed(auc)} =
            {fixed(wanted)}.""",
        ],
    )


@question("calculate", section=5)
def where_the_search_stalls(rng: Generator) -> Number:
    """How far plain UMDA can travel."""
    share, move, shrink = pick(
        rng,
        [(0.7, 0.5, 0.7), (0.5, 0.8, 0.6), (0.3, 1.16, 0.51), (0.2, 1.4, 0.47), (0.1, 1.75, 0.41)],
    )
    start, sd = pick(rng, [-2, -1, 1, 2, 3]), pick(rng, [0.4, 0.5, 1.5, 2, 2.5])
    peak, first = int(rng.integers(20, 41)), move * sd
    distance = first / (1 - shrink)
    require(abs(start + distance) > 0.4)
    return Number(
        [
            f"""Suppose that plain UMDA searches for one coefficient, with a very large population.
            The objective rises steadily up to its maximum, at {peak}. The search starts with a mean
            of {fixed(start, 0)} and a standard deviation (SD) of {sd}.""",
            f"""It selects the best {percent(share)} of each generation. While the objective is
            rising, that moves the mean by {move} times the current SD, and then multiplies the SD
            by {shrink}. What value does the mean approach, as the generations go on for ever?""",
        ],
        answer=start + distance,
        decimals=2,
        tolerance=0.03,
        mistakes=[
            (peak, "That is the maximum. But the moves shrink with the SD: add them up, and see."),
            (start + first, "That is the mean after one generation. Add all the later moves too."),
            (
                start + shrink * distance,
                "You left out the first move, which is made before the SD has shrunk.",
            ),
            (
                start + distance / sd,
                "You took the starting SD to be 1. The moves are counted in SDs.",
            ),
            (distance, "That is the distance travelled. The mean did not start at zero."),
        ],
        worked=f"""The first move is {move} × {sd} = {fixed(first, 3)}, and each later move is
            {shrink} times the one before. This geometric series adds up to {fixed(first, 3)}/(1 −
            {shrink}) = {fixed(distance)}. So the mean approaches {fixed(start, 0)} +
            {fixed(distance)} = {fixed(start + distance)}, far short of {peak}. That is premature
            convergence: more generations cannot help, but a wider start can.""",
    )


@question("plot", section=5)
def state_of_a_search(rng: Generator) -> Choice:
    """Whether a search has arrived, has stalled, or is still on its way."""
    study, case = pick(rng, MISHAPS), pick(rng, ["arrived", "stalled", "moving"])
    objective, top = invented_likelihood(rng, -4 if case == "stalled" else -0.5, 0.5)
    selected = {"arrived": 50, "stalled": 35, "moving": 93}[case]
    fitness, sds, _ = umda(rng, objective, 100, selected, spread=1, generations=21)
    short = top - fitness
    fall = short[15] / short[20]
    require({"arrived": short[20] < 1e-3, "stalled": fall < 1.02, "moving": fall > 2}[case])
    require(sds[20] > 0.03 if case == "moving" else sds[20] < 0.003)
    require({"arrived": short[20] > 0, "stalled": short[20] > 10, "moving": short[20] > 1}[case])

    def draw(left: Axes, right: Axes) -> None:
        for ax, values, label in [(left, short, "Shortfall"), (right, sds, "SD")]:
            ax.plot(values)
            ax.set(xlabel="Generation", ylabel=label, yscale="log", xticks=range(0, 21, 5))
            ax.grid()
        left.axhline(0.01, **GUIDE)
        left.set_ylim(min(short.min(), 0.002) / 2, 2000)
        right.set_ylim(min(sds.min(), 0.002) / 2, 2)

    def said(value: float) -> str:
        return "under 0.001" if value < 0.001 else fixed(value, 3 if value < 1 else 1)

    options = {
        "arrived": ("It has reached the maximum, and has little spread left.",
            """Then the shortfall would end below the dotted line. Read its last value off the left
            panel."""),
        "stalled": ("It has lost its spread at a place that is not a maximum.",
            "Then the shortfall would level off above the dotted line. Look at how it ends."),
        "moving": ("It is short of the maximum, and has the spread to go on.",
            "Then the SD would still be sizeable. Read its last value off the right panel."),
        "local": ("It has reached a local maximum, lower than the global one.",
            "A logistic model's log-likelihood is concave, so it has no second, lower peak."),
    }  # fmt: skip
    reason = {
        "arrived": "The population has gathered at the maximum, where a small SD makes it precise.",
        "stalled": """The shortfall is flat and the spread has gone, which is premature convergence.
            More generations will not help. Start again with a larger SD.""",
        "moving": "The shortfall is still falling, and spread remains. Let the search run on.",
    }
    return Choice(
        [
            f"""{study.opening(1000)} Plain UMDA searches for the logistic model with the highest
            log-likelihood. The shortfall is the maximum, found by Newton's method, minus the
            population's mean log-likelihood.""",
            """The search has reached the maximum when the shortfall is under 0.01, the dotted line.
            The SD is the population's standard deviation, averaged over the coefficients. Both
            vertical axes are logarithmic.""",
            Picture(
                draw,
                f"""Two curves. At generations 0, 10, 15 and 20, the shortfall is
                {"; ".join(map(said, short[[0, 10, 15, 20]]))}. At the same generations, the SD is
                {"; ".join(map(said, sds[[0, 10, 15, 20]]))}.""",
                panels=2,
            ),
            "What is the state of the search at generation 20?",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"""The shortfall starts at {said(short[0])} and is now {said(short[20])}. The SD
            starts at 1 and is now {said(sds[20])}. {reason[case]}""",
    )


@question("flaw", section="Guarding against a stall")
def flaw_in_a_search(rng: Generator) -> Choice:
    """The flaw, if any, in how a search was set up and checked."""
    study, case = pick(rng, STUDIES), pick(rng, ["units", "few", "rescaled", "proof", "sound"])
    by_auc = case == "rescaled" or rng.random() < 0.5
    selected = pick(rng, [2, 3] if case == "few" else [50, 60, 80, 100])
    goal = "the AUC" if by_auc else "the money that the predicted risks save in a simulation"
    scale = "ranged in SD from 0.1 to 900" if case == "units" else "were standardised"
    checks = "four new seeds" if by_auc else "four new seeds, and with starting SDs of 3 and 5"
    if case == "rescaled":
        checks = "the same seed, and starting SDs of 3 and 5"
    claim = "The runs reached nearly the same value, and we kept the best of them."
    if case == "proof":
        claim = "The runs reached nearly the same value, so this is the global maximum."
    if case in ("units", "few"):  # such runs would not agree
        claim = "We kept the best model that any of the runs found."
    options = {
        "units": ("The predictors with large values will decide the selection.",
            "That happens when their scales differ. See what was done to these predictors."),
        "few": ("Too few models are selected to estimate the spread safely.",
            f"""That is the danger with a handful. Dozens are enough, and this search selects
            {selected}."""),
        "rescaled": ("The repeats are just rescaled copies of the first run.",
            "These runs had new seeds, so they drew new models, which rank the rows differently."),
        "proof": ("The conclusion claims more than repeated runs can show.",
            """Runs can agree and all be short of the top. But see whether these authors claim the
            top."""),
        "sound": ("The set-up, the repeats and the conclusion are reasonable.",
            """One of them is not. Check the scales, the number selected, the repeats and the
            claim."""),
    }  # fmt: skip
    reason = {
        "units": """With one starting SD for every slope, the predictors with large values swamp the
            rest, and the search stalls. Standardise them first.""",
        "few": f"""An SD from {selected} models is often far too small by chance, and lost spread is
            not regained. Select dozens.""",
        "rescaled": """With the same seed, a wider start multiplies every model by one factor. The
            AUC ignores that, so the runs were bound to agree. For the AUC, only a new seed
            helps.""",
        "proof": """Runs can all stall at the same level, so their agreement does not prove a
            maximum. The authors can claim only the best model that they found.""",
        "sound": """The predictors share a scale, dozens of models are selected, the repeats are
            real ones, and no maximum is claimed.""",
    }
    said = f"""We used plain UMDA to maximise {goal}. The predictors {scale}. Every coefficient
        began with mean 0 and SD 1, and we selected {selected} of 200 models in each generation. We
        repeated the search with {checks}. {claim}"""
    return Choice(
        [
            f"{study.opening()} Its methods say this, where SD is the standard deviation:",
            f"> {' '.join(said.split())}",
            "Which comment on the search is right?",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"This search selects {selected} of 200, and its predictors {scale}. {reason[case]}",
    )


@question("output", section=6)
def ranking_without_calibration(rng: Generator) -> Choice:
    """What is wrong with a model that was fitted only to rank, and what recalibration does."""
    import pandas as pd

    study, X = pick(rng, STUDIES), rng.standard_normal((120, 2))
    y = rng.binomial(1, expit(X @ [0.9, 0.6] - 0.2))
    tried = rng.standard_normal((60, 2))
    rank_sums = y[np.argsort(tried @ X.T)] @ np.arange(120)  # these rise with the AUC
    searched = expit(pick(rng, [-1, 1]) * rng.uniform(0.9, 1.8) + X @ tried[rank_sums.argmax()])
    intercept, *slopes = Glm("y ~ a + b", {"y": y, "a": X[:, 0], "b": X[:, 1]}).coef.values()
    fits = {"maximum likelihood": expit(intercept + X @ slopes), "AUC search": searched}
    rows = {
        name: [round(ll.auc(y, p), 3), round(p.sum()), np.mean((y - p) ** 2)]
        for name, p in fits.items()
    }
    (usual, events, _), (auc, expected, _) = rows.values()
    require(auc > usual and abs(expected - events) > 14)
    shown = pd.DataFrame.from_dict(rows, orient="index", columns=["auc", "expected", "brier"])
    level, opposite = ("high", "low") if expected > events else ("low", "high")
    true, false, why = pick(rng, [
        (f"its AUC would be {fixed(auc, 3)}", f"its AUC would be {fixed(usual, 3)}",
            """Recalibration does not refit the separate slopes. Ask whether any two rows change
            places."""),
        (f"it would expect {events} events", f"it would expect {expected} events",
            """Recalibration fits a new intercept by maximum likelihood. Ask what that does to the
            total."""),
    ])  # fmt: skip
    option = "On average its risks are too {}. Once recalibrated, {}.".format
    compare = "Compare the number of events that it expects with the number that there were."
    return Choice(
        [
            f"""{study.opening(120)} There were {events} events. One logistic model was fitted by
            maximum likelihood, and again by a search for the highest AUC. On these rows, `expected`
            is the sum of the predicted risks, and `brier` is the Brier score.""",
            printout(shown.round(3)),
            """The search's model is to be recalibrated on these rows, by a logistic regression of
            the outcome on its linear predictor. What is true of the search's model, on these
            rows?""",
        ],
        right=option(level, true),
        wrong=[
            (option(opposite, true), compare),
            (option(level, false), why),
            (option(opposite, false), f"{compare} {why}"),
        ],
        worked=f"""It expects {expected} events where there were {events}, so its risks are too
            {level}. The AUC ignores the intercept and the overall size of the slopes, so the search
            left both to chance. Recalibration replaces the linear predictor η by a + bη, with b
            positive here. That keeps the order, and so the AUC of {fixed(auc, 3)}, and makes the
            risks add up to {events}.""",
    )


@question("output", section=6)
def recalibrated_risk(rng: Generator) -> Number:
    """A recalibrated risk, from R's output."""
    study, rows = pick(rng, STUDIES), 10 * int(rng.integers(20, 50))
    truth = rng.normal(-0.7, 1.2, rows)
    eta = (rng.uniform(1.8, 3) * truth + pick(rng, [-1, 3]) + rng.uniform(-0.5, 0.5)).round(2)
    model = Glm(
        f"{study.outcome} ~ eta", {study.outcome: rng.binomial(1, expit(truth)), "eta": eta}
    )
    a, b = (round(each, 3) for each in model.coef.values())
    new = pick(rng, [-1, 1]) * uniform(rng, 1.2, 3, 1)
    log_odds = a + b * new
    risk = float(expit(log_odds))
    require(risk > 0.08)
    return Number(
        [
            f"""{study.opening(rows)} A logistic model was fitted by maximising its AUC, and is now
            recalibrated. `eta` is its linear predictor, and {study.legend()}""",
            model.summary(whole=False),
            f"""For a new {study.unit}, `eta` is {fixed(new, 1)}. What is the recalibrated
            probability of {study.event}?""",
        ],
        answer=risk,
        decimals=3,
        tolerance=0.005,
        unit="proportion",
        mistakes=[
            (expit(new), "That is the search's own probability, before any recalibration."),
            (
                expit(a + new),
                "You added the new intercept, but did not multiply `eta` by its slope.",
            ),
            (expit(b * new), "You multiplied `eta` by its slope, but left out the new intercept."),
            (
                expit(a + b * expit(new)),
                """You recalibrated the old probability. The regression is on the old log odds,
                `eta`.""",
            ),
            (log_odds, "Those are the recalibrated log odds. Turn them into a probability."),
        ],
        worked=f"""The output gives an intercept of {fixed(a, 3)}, and a slope of {fixed(b, 3)} for
            `eta`. The new log odds are {fixed(a, 3)} + {fixed(b, 3)} × {bracketed(new, 1)} =
            {fixed(log_odds, 4)}, so the probability is 1/(1 + exp({fixed(-log_odds, 4)})) =
            {fixed(risk, 3)}. The search alone gave {fixed(expit(new), 3)}. Its slopes were too
            large, since the slope for `eta` is below 1. Check the new risks on held-out rows
            too.""",
    )


@question("output", section="Does the gain hold for new patients?")
def does_the_gain_hold(rng: Generator) -> Choice:
    """What a table of training and held-out AUCs shows."""
    study, case = pick(rng, STUDIES), pick(rng, ["better", "worse", "unclear"])
    training, margin = uniform(rng, 0.72, 0.82, 3), uniform(rng, 0.01, 0.016, 3)
    held_out = training - uniform(rng, 0.015, 0.03, 3)
    limits = {"better": (0.03, 0.045), "worse": (-0.035, -0.024), "unclear": (-0.004, 0.005)}
    gain = uniform(rng, *limits[case], 3)
    training_gain = max(gain, 0) + uniform(rng, 0.008, 0.025, 3)
    interval = f"{fixed(gain - margin, 3)} to {fixed(gain + margin, 3)}"
    options = {
        "better": ("The search ranks new rows better, so look for a fault in the model or data.",
            """That would need the interval for the held-out gain to lie above zero. See where it
            lies."""),
        "worse": ("The search ranks new rows worse, so stay with maximum likelihood.",
            """That would need the interval for the held-out gain to lie below zero. See where it
            lies."""),
        "unclear": ("Neither is shown to rank new rows better, so stay with maximum likelihood.",
            """That would be so if the interval for the held-out gain included zero. See if it
            does."""),
        "training": ("The training gain is enough to show that the search ranks new rows better.",
            "A search for the highest training AUC is almost bound to win on the training AUC."),
    }  # fmt: skip
    reason = {
        "better": """It lies above zero. If the model were about right, the likelihood would rank at
            least about as well, so look for a missing curve or for errors in the data.""",
        "worse": "It lies below zero. The search has fitted noise, and ranks new rows worse.",
        "unclear": """It includes zero, so there is no good evidence of a gain. Maximum likelihood
            is quicker, and gives standard errors.""",
    }
    return Choice(
        [
            f"""{study.opening()} One logistic model was fitted by maximum likelihood, and again by
            a search for the highest AUC. The table gives their mean AUCs in cross-validation.""",
            table(
                ["Rows", "Maximum likelihood", "Search", "Gain"],
                [
                    "Training",
                    *(fixed(v, 3) for v in (training, training + training_gain, training_gain)),
                ],
                ["Held out", *(fixed(v, 3) for v in (held_out, held_out + gain, gain))],
            ),
            f"""A 95% confidence interval for the held-out gain runs from {interval}. It allows for
            the rows that the folds share. What should the authors conclude?""",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"""The training gain, {fixed(training_gain, 3)}, says little, since that is what the
            search maximised. The held-out gain is {fixed(gain, 3)}, with an interval of {interval}.
            {reason[case]}""",
    )


@question("method", section="When a search earns its cost")
def choose_the_optimiser(rng: Generator) -> Choice:
    """Maximum likelihood, a smooth stand-in, or a search without derivatives."""
    study, case = pick(rng, MISHAPS), pick(rng, ["newton", "smooth", "umda"])
    count = 25 * int(rng.integers(6, 13)) if case == "smooth" else int(rng.integers(4, 8))
    goal = {
        "newton": """The team's goal is a model with trustworthy risks, and odds ratios with
            standard errors.""",
        "smooth": """The team has one fit by Newton's method, and now wants to try aiming at the AUC
            itself. There is time to evaluate a few hundred models, and their gradients if
            needed.""",
        "umda": """The team has one fit by Newton's method, and now wants to try aiming at the money
            saved by acting on the model. A simulation works that out for any coefficients, in a
            moment. The team cannot see inside it, and its result moves in jumps.""",
    }
    if case == "newton":
        options = {
            "newton": ("Use Newton's method to maximise the log-likelihood.", ""),
            "smooth": ("Use BFGS to maximise a smoothed form of the AUC.",
                "Aiming at the AUC leaves the size of the slopes, and so the risks, unsettled."),
            "umda": ("Use a search by UMDA to maximise the log-likelihood.",
                "A search would add cost and the risk of a stall, and gives no standard errors."),
            "gradient": ("Use gradient steps to maximise the AUC itself.",
                "The AUC is a step function, so no step is taken. Nor does it judge the risks."),
        }  # fmt: skip
    else:
        options = {
            "newton": ("Use Newton's method to maximise that objective itself.",
                "Newton's method needs derivatives. Ask what they are between the jumps here."),
            "smooth": ("Use BFGS to maximise a smoothed form of that objective.",
                "Smoothing replaces each jump in a formula by a sigmoid. Is there a formula here?"),
            "umda": ("Use a search by UMDA to maximise that objective itself.",
                f"UMDA spends hundreds of models on a generation, and has {count} values to find."),
            "gradient": ("Use gradient steps to maximise that objective itself.",
                "It is flat between its jumps, so its gradient never shows which way to move."),
        }  # fmt: skip
    reason = {
        "newton": """Maximum likelihood is the default. It is quick, it aims at the true risks, and
            it gives standard errors.""",
        "smooth": """That is far too many for a derivative-free search in the time. A sigmoid in
            place of each pair's jump gives the AUC a gradient, which BFGS can climb. Recalibrate
            the result, and keep it only if it wins on held-out rows.""",
        "umda": """They are few, and the objective has no smooth stand-in, which is when a
            derivative-free search earns its cost. Keep its model only if it wins on held-out
            rows.""",
    }
    return Choice(
        [
            f"""{study.opening(6000 if case == "smooth" else 900)} Its logistic model has {count}
            coefficients.""",
            goal[case],
            "Which method suits the job?",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"There are {count} coefficients to find. {reason[case]}",
    )


@question("sentence", section=7)
def find_the_dominated_model(rng: Generator) -> Choice:
    """The one model that is off the Pareto front."""
    study, names = pick(rng, STUDIES), pick_several(rng, "PQRST", 5)
    fits = -int(rng.integers(100, 300)) - np.cumsum(rng.integers(3, 7, 4))
    aucs = int(rng.integers(700, 800)) + np.cumsum(rng.integers(3, 8, 4))  # in thousandths
    rival, (less_fit, less_auc) = int(rng.integers(4)), pick(rng, [(0, 2), (2, 0), (1, 2), (2, 1)])
    scores = [*zip(fits, aucs, strict=True), (fits[rival] - less_fit, aucs[rival] - less_auc)]
    models = dict(zip(names, scores, strict=True))
    cells = {name: [fixed(fit, 0), fixed(auc / 1000, 3)] for name, (fit, auc) in models.items()}

    def feedback(name: str) -> str:
        if higher := sorted(other for other in names if models[other][1] > models[name][1]):
            return f"""Every model with a higher AUC than {name} ({", ".join(higher)}) has a lower
                log-likelihood. That is a trade-off, and not dominance."""
        return f"No model has a higher AUC than {name}, and none matches it with a better fit."

    loser, winner = names[4], names[rival]
    how = "better on both" if less_fit and less_auc else "equal on one and better on the other"
    return Choice(
        [
            f"""{study.opening()} Five logistic models are compared on two objectives, both of which
            are to be maximised.""",
            table(
                ["Model", "Log-likelihood", "AUC"],
                *([name, *cells[name]] for name in sorted(cells)),
            ),
            "Which model is not on the Pareto front of these five?",
        ],
        right=f"Model {loser}.",
        wrong=[(f"Model {name}.", feedback(name)) for name in names[:4]],
        worked=f"""A model is off the front if another dominates it, by being at least as good on
            both objectives and better on one. Model {loser} has {" and ".join(cells[loser])}. Model
            {winner} has {" and ".join(cells[winner])}, so it is {how}. Among the other four, a gain
            on one objective always costs something on the other.""",
    )


@question("calculate", section=12)
def corrected_t_statistic(rng: Generator) -> Number:
    """The corrected resampled t-test of a gain in AUC."""
    study, folds, repeats = pick(rng, STUDIES), pick(rng, [5, 10]), pick(rng, [5, 6, 8, 10])
    gain, sd = uniform(rng, 0.006, 0.03, 3), uniform(rng, 0.015, 0.04, 3)
    count, ratio = folds * repeats, 1 / (folds - 1)
    bracket = 1 / count + ratio
    t, naive = gain / (sd * np.sqrt(bracket)), gain / (sd / np.sqrt(count))
    require(0.8 < t < 1.6 or 2.6 < t < 4)
    verdict = "could well be chance" if t < 2 else "is more than chance would readily explain"
    return Number(
        [
            f"""{study.opening(100 * int(rng.integers(3, 9)))} Two ways of fitting a model were
            compared by {folds}-fold cross-validation, repeated {repeats} times. Over all the folds,
            the gain in held-out AUC had a mean of {fixed(gain, 3)} and a standard deviation of
            {fixed(sd, 3)}.""",
            """The corrected resampled t-test takes the variance of the mean gain to be v × (1/J +
            r). Here v is the variance of the gains, J is their number, and r is the number of
            held-out rows divided by the number of training rows in one split. What is its t
            statistic?""",
        ],
        answer=t,
        decimals=2,
        tolerance=0.025,
        mistakes=[
            (naive, "You left out r. That treats folds of the same rows as independent studies."),
            (
                gain / (sd * np.sqrt(1 / count + 1 / folds)),
                "For r you divided by all the rows. Divide by the training rows only.",
            ),
            (
                gain / (sd * np.sqrt(1 / folds + ratio)),
                "You took J from one repeat. There is a gain for every fold of every repeat.",
            ),
            (
                gain / np.sqrt(sd * bracket),
                "You used the standard deviation as v. Square it first.",
            ),
        ],
        worked=f"""There are J = {folds} × {repeats} = {count} gains. Each split holds out one fold
            and trains on {folds - 1}, so r = 1/{folds - 1}, and the bracket is 1/{count} +
            1/{folds - 1} = {fixed(bracket, 4)}. The standard error is {fixed(sd, 3)} ×
            √{fixed(bracket, 4)}, so t = {fixed(gain, 3)}/({fixed(sd, 3)} × √{fixed(bracket, 4)}) =
            {fixed(t)}. Against a critical value of about 2, the gain {verdict}. Without the
            correction, t would be {fixed(naive, 1)}.""",
    )


@question("interpret", section="Guarding against a stall")
def interpret_agreeing_seeds(rng: Generator) -> Written:
    """Seeds that agree with each other, and not with a wider start."""
    study, spreads = pick(rng, MISHAPS), [1, 1, 1, 4]
    objective, top = invented_likelihood(rng, rng.uniform(-4.2, -3.6), 0.5)
    ends = np.array([umda(rng, objective, 500, 250, spread, 16)[2] for spread in spreads])
    fits = objective(ends.T).round(1)
    require(np.ptp(ends[:3, 0]) < 0.3 and fits[3] > top - 0.1 and fits[:3].max() < top - 10)
    stalled, gap = ends[:3, 0].mean(), fits[3] - fits[:3].max()
    runs = zip(
        range(1, 5), spreads, map(fixed, ends[:, 0]), (fixed(v, 1) for v in fits), strict=True
    )
    return Written(
        [
            f"""{study.opening(1000)} The event is rare. Plain UMDA was run four times, with new
            seeds, to maximise the log-likelihood of a model with one standardised predictor. Each
            run began with means of 0, selected half of its 500 models, and went on until it had
            settled.""",
            table(["Run", "Starting SD", "Intercept", "Log-likelihood"], *runs),
            """After three runs, a colleague said: “They all give much the same intercept, so we
            have the maximum.” Use the table to judge that. Explain why those runs ended where they
            did, and whether more generations would help. How could you be sure of the maximum
            here?""",
        ],
        worked=[
            f"""The colleague is wrong. The wider start reaches a log-likelihood of
            {fixed(fits[3], 1)}, which is {fixed(gap, 1)} above the best of the first
            three.""",
            f"""Those three converged prematurely. Selection shrinks the standard deviation (SD) in
            every generation, so the mean can travel only about 2 starting SDs. They all ran out of
            spread near {fixed(stalled, 1)}, while the rare event needs an intercept near
            {fixed(ends[3, 0], 1)}. The same limit binds every seed, so their agreement proves
            nothing. With no spread left, more generations would not help.""",
            """The last run could have stalled too. But this objective is a concave log-likelihood,
            so Newton's method will find its maximum.""",
        ],
        points=[
            f"""Rejects the claim, since the wider start reaches a far higher log-likelihood (by
            {fixed(gap, 1)}).""",
            "Explains that the SD shrinks, so that every seed stalls about 2 starting SDs from 0.",
            "Says that more generations would not help, since the spread has gone.",
            "Proposes Newton's method, or any ordinary fit by maximum likelihood, as the check.",
        ],
    )


@question("derive", section="A quicker way")
def gradient_of_a_smoothed_pair(rng: Generator) -> Written:
    """Why smoothing gives the AUC a gradient."""
    u, v = uniform(rng, -1.2, -0.3, 1), pick(rng, [-2, -1.5, -0.5, 0.5, 1.5, 2])
    slope, h = uniform(rng, -1, 1, 1), pick(rng, [0.2, 0.25, 0.5])
    d = u + slope * v
    require(0.3 < abs(d / h) < 2.5)
    score = round(float(expit(d / h)), 4)
    derivative = score * (1 - score) * v / h
    return Written(
        [
            """Suppose that a model has the linear predictor η = x₁ + βx₂. Take one event and one
            non-event. The event's η minus the non-event's is d = u + βv, where u and v are their
            differences in x₁ and x₂, and v is not zero. The AUC scores this pair 1 if d is
            positive, and 0 if it is negative.""",
            """(a) Find the β at which that score jumps. Why can a gradient not be used to raise the
            AUC?""",
            """(b) A smoothed AUC scores the pair S = σ(d/h), where σ(t) = 1/(1 + exp(−t)) and h is
            a small positive number. Show that the derivative of S with respect to β is S(1 −
            S)v/h.""",
            f"""(c) Find S and its derivative when u = {fixed(u, 1)}, v = {fixed(v, 1)}, β =
            {fixed(slope, 1)} and h = {h}. Which way does this pair pull β?""",
        ],
        worked=[
            """(a) The score jumps where d = 0, at β = −u/v. There it has no derivative, and
            everywhere else its derivative is zero. The AUC is a mean of such scores, so its
            gradient never shows which way to move.""",
            """(b) The derivative of σ(t) is exp(−t)/(1 + exp(−t))², which is σ(t)(1 − σ(t)). Here
            t = (u + βv)/h, whose derivative with respect to β is v/h. The chain rule multiplies the
            two, to give S(1 − S)v/h.""",
            f"""(c) d = {fixed(u, 1)} + {bracketed(slope, 1)} × {bracketed(v, 1)} = {fixed(d)}, so
            S = σ({fixed(d / h)}) = {fixed(score, 4)}. The derivative is {fixed(score, 4)} ×
            {fixed(1 - score, 4)} × {bracketed(v, 1)}/{h} = {fixed(derivative)}. So the pair pulls β
            {"up" if v > 0 else "down"}, which raises the event's η against the non-event's.""",
        ],
        points=[
            "Finds the jump at β = −u/v.",
            "Says that the derivative is zero wherever it exists, so it gives no direction.",
            "Reaches S(1 − S)v/h by the chain rule.",
            f"Finds S = {fixed(score)} and a derivative of about {fixed(derivative)}.",
            f"Says that the pair pulls β {'up' if v > 0 else 'down'}.",
        ],
    )


@question("criticise", section="When a search earns its cost")
def criticise_a_claimed_win(rng: Generator) -> Written:
    """An abstract which claims that a search beats maximum likelihood."""
    study, rows = pick(rng, MISHAPS), 10 * int(rng.integers(30, 60))
    if rng.random() < 0.5:
        goal, usual, decimals = "the AUC", uniform(rng, 0.7, 0.82, 3), 3
        gain = uniform(rng, 0.004, 0.015, 3)
    else:
        goal = "the number of events among the 50 highest risks"
        usual, decimals, gain = int(rng.integers(30, 40)), 0, int(rng.integers(2, 6))
    if rng.random() < 0.5:
        claim = (
            f"Its odds ratio for {study.factor} is {uniform(rng, 3, 7, 1)}, a strong association."
        )
        unsettled = "So the size of that odds ratio is arbitrary too"
    else:
        claim = f"It shows that {rng.integers(12, 30)}% of {study.units} have a risk above 0.9."
        unsettled = "So the predicted risks are arbitrary too"
    said = f"""We fitted a logistic model to all {rows} {study.units}, using UMDA to maximise
        {goal}. On these data it scored {fixed(usual + gain, decimals)}, against
        {fixed(usual, decimals)} for maximum likelihood, so it will rank new {study.units} better.
        {claim}"""
    return Written(
        [
            f"{study.opening(rows)} Its abstract says:",
            f"> {' '.join(said.split())}",
            """Explain why the comparison does not support its conclusion, and why the last sentence
            cannot be trusted. Say what the authors should do about each.""",
        ],
        worked=[
            f"""The gain of {fixed(gain, decimals)} was measured on the rows that the search was
            fitted to, by the very score that it maximised. It was almost bound to win there, and
            such gains often turn into losses on new rows. The authors should compare the two
            methods on held-out rows, and keep maximum likelihood unless the search wins there.""",
            f"""Their objective sees only the order of the {study.units}. So it ignores the
            intercept and the overall size of the slopes, which are left to the starting spread and
            to chance. {unsettled}. They should recalibrate, by a logistic regression of the outcome
            on the linear predictor, and check that on held-out rows. For odds ratios with standard
            errors, they should use maximum likelihood.""",
        ],
        points=[
            "Says that the gain is on the training rows, where the search is almost bound to win.",
            "Asks for a comparison on held-out rows, as in cross-validation.",
            """Says that an objective which only ranks leaves the intercept or the slopes' size
            arbitrary.""",
            "Proposes recalibration, or maximum likelihood, as the source of the last figure.",
        ],
    )
