"""Questions on lesson 01: odds, the logit and the logistic model."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import expit, logit

from lessons_lib.plots.style import EVENT, NON_EVENT
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import (
    MISHAPS,
    STUDIES,
    Glm,
    Study,
    fixed,
    percent,
    pick,
    pick_several,
    printout,
    table,
    uniform,
)

# The rows; then a binary variable, a count and a measurement.
VARIABLES = [
    ("patients", "whether a patient was readmitted", "the number of falls", "body weight"),
    ("drivers", "whether a driver was ever fined", "the number of claims", "reaction time"),
    ("lambs", "whether a lamb became lame", "the number of ticks found", "weight at weaning"),
    ("pupils", "whether a pupil passed an exam", "the number of late arrivals", "reading speed"),
    ("castings", "whether a casting cracked", "the number of surface pits", "hardness"),
    ("shrubs", "whether a shrub flowered", "the number of galls", "height"),
]  # fmt: skip
# The rows, whose they are, the event as a noun and as a verb, the predictor, its unit and range.
REPEATABLE = [
    ("deliveries", "driver", "late arrival", "arrived late", "distance", "km", 5, 60),
    ("appointments", "patient", "non-attendance", "were missed", "wait", "days", 4, 40),
    ("dives", "seal", "a catch", "ended in a catch", "depth", "metres", 10, 80),
    ("invoices", "customer", "late payment", "were paid late", "bill", "euros", 100, 900),
    ("weekly tests", "student", "a top grade", "got a top grade", "revision time", "hours", 5, 30),
]
# For some of the studies, a categorical predictor whose levels have no order.
CATEGORIES = {
    "borrowers": ("purpose", ["car", "holiday", "repairs", "wedding"]),
    "students": ("subject", ["history", "law", "music", "physics"]),
    "seedlings": ("soil", ["chalk", "clay", "peat", "sand"]),
    "patients": ("site", ["elbow", "hip", "knee", "shoulder"]),
    "pumps": ("fluid", ["brine", "oil", "sludge", "water"]),
    "workers": ("team", ["cleaning", "packing", "repairs", "security"]),
}
# What is screened, what is looked for, and what looks for it.
SCREENS = [
    ("patient", "has a fracture", "a quick scan"),
    ("message", "is spam", "a filter"),
    ("weld", "is cracked", "an ultrasound test"),
    ("hive", "has mites", "a field test"),
    ("tax return", "has an error", "an automatic check"),
]
R_FITS = "R fits a logistic regression, and lists its coefficients under `Estimate`."


def _with_levels(
    rng: Generator, count: int
) -> tuple[Study, str, list[str], np.ndarray, np.ndarray]:
    """Draw a study, a predictor's name and levels, and each row's level (from 0) and outcome."""
    study = pick(rng, [each for each in STUDIES if each.units in CATEGORIES])
    column, levels = CATEGORIES[study.units]
    codes = rng.integers(count, size=rng.integers(350, 600))
    risks = rng.permutation(np.linspace(0.17, 0.48, count))
    return study, column, pick_several(rng, levels, count), codes, rng.binomial(1, risks[codes])


def _journal_table(rng: Generator) -> tuple[Study, list[str], Glm, Glm]:
    """Draw a study, its report, and its crude and adjusted models for the exposure."""
    study, rows = pick(rng, MISHAPS), int(rng.integers(600, 1000))
    x, exposed = study.x, rng.binomial(1, 0.5, rows)
    z = 0.9 * rng.normal(size=rows) + pick(rng, [-0.6, 0.6]) * (exposed - 0.5)
    events = rng.binomial(1, expit(-1.3 + exposed + 0.65 * z))
    values = np.maximum(1, (x.mean + x.sd * z).round())
    data = {study.outcome: events, study.exposure: exposed, x.column: values}
    adjusted = Glm(f"{study.outcome} ~ {study.exposure} + {x.column}", data)
    crude, crude_x = (adjusted.with_terms([term]) for term in adjusted.terms)
    require(min(m.coef[t] / m.se[t] for m in (adjusted, crude, crude_x) for t in m.terms) > 2.5)

    def cell(model: Glm, term: str, decimals: int) -> str:
        ends = np.exp(model.coef[term] + np.array([0, -1.96, 1.96]) * model.se[term])
        return "{} ({} to {})".format(*(fixed(each, decimals) for each in ends))

    report = [
        f"""An invented observational study followed {rows} {study.units}, and {events.sum()} of
        them {study.had_event}. A journal gives these odds ratios (OR) of {study.event}, with 95%
        confidence intervals. The adjusted ones come from one model, with just these two
        predictors.""",
        table(
            ["Predictor", "Crude OR", "Adjusted OR"],
            [
                f"{study.units.capitalize()} {study.exposed}, against those {study.unexposed}",
                *(cell(model, study.exposure, 2) for model in (crude, adjusted)),
            ],
            [
                f"{x.words.capitalize()}, per {x.unit}",
                *(cell(model, x.column, 3) for model in (crude_x, adjusted)),
            ],
        ),
    ]
    return study, report, crude, adjusted


@question("calculate", section=3)
def from_one_scale_to_another(rng: Generator) -> Number:
    """Probability, odds and log odds."""
    study, p = pick(rng, STUDIES), rng.uniform(0.15, 0.85)
    given, wanted, third = pick_several(rng, ["probability", "odds", "log odds"], 3)
    value = round({"probability": p, "odds": p / (1 - p), "log odds": logit(p)}[given], 2)
    odds = value if given == "odds" else np.exp(value if given == "log odds" else logit(value))
    require(abs(np.log(odds)) > 0.3)
    scales = {"probability": odds / (1 + odds), "odds": odds, "log odds": np.log(odds)}
    opposite = {"probability": 1 / (1 + odds), "odds": 1 / odds, "log odds": -np.log(odds)}
    mistakes = [
        (
            opposite[wanted],
            "That is for *not* having the event. Check what goes on top, or a sign.",
        ),
        (scales[third], f"You have found the {third}, and not the {wanted}."),
    ]
    if wanted == "log odds":
        mistakes.append((np.log10(odds), "That is the logarithm to base 10. Use the natural one."))
    if given == "probability":
        mistakes.append(
            (value / (1 + value), "Dividing by one plus the number turns odds into a probability.")
            if wanted == "odds"
            else (np.log(value), "That is the logarithm of the probability. Find the odds first.")
        )
    if (given, wanted) == ("odds", "probability") and value < 1:
        mistakes.append((value / (1 - value), "That formula goes from a probability to odds."))
    if (given, wanted) == ("log odds", "probability") and value > 0:
        mistakes.append(
            (value / (1 + value), "You took the log odds for odds. Undo the logarithm.")
        )
    start, middle = fixed(value), fixed(odds, 2 if "odds" in (given, wanted) else 3)
    to_odds = {
        "probability": f"Odds are p/(1 − p) = {start}/{fixed(1 - value)} = {middle}.",
        "log odds": f"The exponential undoes the logarithm: the odds are exp({start}) = {middle}.",
        "odds": f"The odds are {start}.",
    }
    end = fixed(scales[wanted])
    from_odds = {
        "probability": f"The probability is odds/(1 + odds) = {middle}/(1 + {middle}) = {end}.",
        "log odds": f"The log odds are their natural logarithm: ln({middle}) = {end}.",
        "odds": f"That is about {fixed(100 * odds, 0)} events for every 100 non-events.",
    }
    if wanted != "odds":
        rounded = float(middle)
        require(fixed(np.log(rounded) if wanted == "log odds" else rounded / (1 + rounded)) == end)
    verb = {"probability": "is", "odds": "are", "log odds": "are"}
    return Number(
        f"""In an invented study, the {given} of {study.event} for {study.units} {study.exposed}
        {verb[given]} {start}. What {verb[wanted]} the {wanted} of {study.event} for them?""",
        answer=scales[wanted],
        decimals=2,
        unit="proportion" if wanted == "probability" else "",
        mistakes=mistakes,
        worked=f"{to_odds[given]} {from_odds[wanted]}",
    )


@question("calculate", section="Comparing two groups")
def odds_ratio_from_a_table(rng: Generator) -> Number:
    """The odds ratio or the relative risk of a two-by-two table."""
    study = pick(rng, STUDIES)
    a, b, c, d = (int(count) for count in rng.integers([20, 40, 20, 40], [70, 160, 70, 160]))
    ratios = {"odds ratio": ("odds", b, d), "relative risk": ("risks", a + b, c + d)}
    wanted, other = pick_several(rng, list(ratios), 2)
    (scale, under_a, under_c), (other_scale, other_a, other_c) = ratios[wanted], ratios[other]
    first, second = a / under_a, c / under_c
    require(0.3 < (a / b) / (c / d) < 4)
    rows = [[study.exposed, a, b, a + b], [study.unexposed, c, d, c + d]]
    return Number(
        [
            study.opening(a + b + c + d),
            table(
                [study.units.capitalize(), study.had_event.capitalize(), "Did not", "Total"],
                *pick_several(rng, rows, 2),
            ),
            f"""What is the {wanted} of {study.event}, for {study.units} {study.exposed}
            compared with those {study.unexposed}?""",
        ],
        answer=first / second,
        decimals=2,
        mistakes=[
            (
                (a / other_a) / (c / other_c),
                f"""That is the {other}, which compares {other_scale}. A risk divides the events by
                the total, and odds divide them by the non-events.""",
            ),
            (second / first, f"That is upside down. The {study.units} {study.exposed} go on top."),
            (first, f"That describes only the {study.units} {study.exposed}. Compare two groups."),
            (first - second, f"That is the difference between the {scale}. A ratio divides them."),
        ],
        worked=f"""The {scale} are {a}/{under_a} = {fixed(first, 3)} for {study.units}
            {study.exposed}, and {c}/{under_c} = {fixed(second, 3)} for those {study.unexposed}.
            The {wanted} is the first over the second: ({a} × {under_c}) / ({under_a} × {c}) =
            {fixed(first / second)}. It is {"above" if first > second else "below"} 1, so
            {study.event} was {"more" if first > second else "less"} common among those
            {study.exposed}.""",
    )


@question("sentence", section="Comparing two groups")
def one_ratio_from_the_other(rng: Generator) -> Choice:
    """When the odds ratio is close to the relative risk, and which is farther from 1."""
    study, is_rare = pick(rng, STUDIES), rng.random() < 0.25
    require(study.event != "voting" or not is_rare)
    given, wanted = pick_several(rng, ["odds ratio", "relative risk"], 2)
    baseline = uniform(rng, 0.005, 0.02, 3) if is_rare else uniform(rng, 0.3, 0.55)
    ratio = pick(rng, [uniform(rng, 1.6, 3, 1), uniform(rng, 0.3, 0.6, 1)])
    odds = ratio * baseline / (1 - baseline)
    risk = odds / (1 + odds) if given == "odds ratio" else ratio * baseline
    require(risk < 0.85)
    other = risk / baseline if given == "odds ratio" else np.exp(logit(risk) - logit(baseline))
    require(is_rare or abs(np.log(other / ratio)) > 0.18)
    low, high = fixed(0.9 * ratio), fixed(1.1 * ratio)
    ranges = {
        "close": f"between {low} and {high}",
        "nearer": f"between 1.00 and {low}" if ratio > 1 else f"between {high} and 1.00",
        "farther": f"greater than {high}" if ratio > 1 else f"less than {low}",
        "across": "less than 1.00" if ratio > 1 else "greater than 1.00",
    }
    truth = "close" if is_rare else "nearer" if given == "odds ratio" else "farther"
    rare = "When an event is rare in both groups, 1 − p is near 1, and the odds are near the risks."
    order = "Odds grow faster than risks do, so ask which ratio must be the more extreme."
    why = {
        "close": f"The two nearly agree for a rare event. Is a risk of {percent(baseline)} rare?",
        "nearer": f"That is well on the way to 1. {rare if is_rare else order}",
        "farther": f"That is well beyond the {given}. {rare if is_rare else order}",
        "across": "A higher risk means higher odds, so both ratios are on the same side of 1.",
    }
    return Choice(
        f"""{study.opening()} Of those {study.unexposed}, {percent(baseline, int(is_rare))}
        {study.had_event}. Compared with them, those {study.exposed} had
        {"an" if given == "odds ratio" else "a"} {given} of {ratio}. Which sentence is true? You
        should not need a calculator.""",
        right=f"The {wanted} is {ranges[truth]}.",
        wrong=[(f"The {wanted} is {ranges[key]}.", why[key]) for key in ranges if key != truth],
        worked=[
            f"{rare} So the two ratios nearly agree."
            if is_rare
            else "The event is common, so the odds ratio is clearly farther from 1 than the "
            "relative risk is, on the same side.",
            f"""To check: the {given} of {ratio} takes the risk from {percent(baseline, 1)} to
            {percent(risk, 1 + is_rare)}, which makes the {wanted} about {fixed(other)}.""",
        ],
    )


@question("method", section="Why use the odds ratio at all?")
def what_a_sample_can_estimate(rng: Generator) -> Choice:
    """What the way of sampling lets you estimate."""
    study, size, k = pick(rng, STUDIES), 50 * int(rng.integers(3, 9)), int(rng.integers(4, 11))
    cases = f"every one of the {study.units} that {study.had_event}"
    keeps = f"Keeping one non-event in {k} multiplies the odds in both groups by {k}"
    both, ratio_only, neither = (True, True), (True, False), (False, False)
    designs = [
        (
            both,
            f"""{size} {study.units} {study.exposed} and {size} {study.unexposed}, each at random
            from its group, and then find out which of them {study.had_event}""",
            f"""The {study.units} were chosen by exposure, and the outcome played no part. So each
            group of {size} has, apart from chance, its population's risk and odds.""",
        ),
        (
            ratio_only,
            f"{cases}, and a random one in {k} of the rest",
            f"""This is a case-control sample. {keeps}. That inflates the risks, but it cancels
            in the ratio of the odds.""",
        ),
        (
            neither,
            f"""{cases}, and one in {k} of the rest. Among the rest, those {study.exposed} are
            easier to trace, and are twice as likely to be picked as those {study.unexposed}""",
            f"""This is a case-control sample, so its risks are inflated. The {study.units}
            {study.exposed} are also over-represented among the controls. That does not cancel: it
            halves the odds ratio.""",
        ),
    ]
    truth, design, worked = pick(rng, designs)
    options = {
        both: (
            "The odds ratio is fair, and so are the two risks.",
            "The researchers, and not nature, set the share of this sample that had the event.",
        ),
        ratio_only: (
            "The odds ratio is fair, but the two risks are not.",
            "That is so of a sample chosen by outcome. Did the outcome decide who was chosen here?"
            if truth == both
            else "The sampling cancels only if it thins both groups' non-events alike. Does it?",
        ),
        (False, True): (
            "The two risks are fair, but the odds ratio is not.",
            "Odds are worked out from risks. If both risks were fair, the odds ratio would be too.",
        ),
        neither: (
            "The odds ratio is not fair, nor are the two risks.",
            "Choosing how many to take from each group does not change the risk within a group."
            if truth == both
            else "Work out what the sampling does to each group's odds, and then to their ratio.",
        ),
    }
    return Choice(
        [
            f"""An invented study of {study.event} compares {study.units} {study.exposed} with
            those {study.unexposed}. From a large register, the researchers take {design}.""",
            """Straight from the counts in their sample, with no correction, they work out each
            group's risk and the odds ratio. Call an estimate fair if, apart from chance, it matches
            the figure for the whole register. Which of theirs are fair?""",
        ],
        right=options[truth][0],
        wrong=[option for key, option in options.items() if key != truth],
        worked=worked,
    )


@question("method", section=4)
def distribution_and_link(rng: Generator) -> Choice:
    """The generalised linear model that suits an outcome."""
    units, binary, count, measurement = pick(rng, VARIABLES)
    variables = {
        "Bernoulli": (binary, "a yes or a no", "logit"),
        "Poisson": (count, "a count", "log"),
        "normal": (measurement, "a measurement", "identity"),
    }
    truth = pick(rng, list(variables))
    decoy = pick(rng, [each for each in variables if each != truth])
    (outcome, sort, link), predictor = variables[truth], variables[decoy][0]
    wrong = [
        (
            f"A {name} distribution, with the {its_link} link.",
            f"That is for an outcome that is {its_sort}. "
            + ("Here that describes the predictor." if name == decoy else "Is this outcome one?"),
        )
        for name, (_, its_sort, its_link) in variables.items()
        if name != truth
    ]
    sigmoid = "The sigmoid goes the other way: it takes a linear predictor to a probability."
    called = {"logit": "logistic", "log": "Poisson", "identity": "linear"}[link]
    return Choice(
        f"""An invented study has one row for each of {rng.integers(120, 900)} {units}. The aim is
        to predict {outcome}, given {predictor}. Which is the usual generalised linear model for
        this? (The link is the function of the outcome's mean that equals the linear predictor.)""",
        right=f"A {truth} distribution, with the {link} link.",
        wrong=[*wrong, ("A Bernoulli distribution, with the sigmoid link.", sigmoid)],
        worked=f"""The outcome decides the model, and a predictor may be of any sort. Here the
            outcome is {outcome}, which is {sort}. The usual model for that has a {truth}
            distribution and the {link} link. It is called {called} regression.""",
    )


@question("plot", section=4)
def coefficients_from_a_curve(rng: Generator) -> Choice:
    """The signs of the intercept and the slope, from the fitted curve."""
    study = pick(rng, STUDIES)
    intercept = pick(rng, [-1, 1]) * uniform(rng, 0.7, 1.8)
    slope = pick(rng, [-1, 1]) * uniform(rng, 0.8, 1.5) / study.x.sd
    half_width = 2.4 * study.x.sd
    left, middle, right = expit(intercept + slope * np.array([-half_width, 0, half_width]))

    def draw(ax: Axes) -> None:
        x = np.linspace(-half_width, half_width, 101)
        ax.plot(x, expit(intercept + slope * x))
        ax.set(xlabel=f"x ({study.x.units})", ylabel=f"Probability of {study.event}", ylim=(0, 1))
        ax.grid()

    def signs(b0: float, b1: float) -> str:
        first, second = ("positive" if b > 0 else "negative" for b in (b0, b1))
        return f"β₀ is {first}, and β₁ is {second}."

    on_intercept = (
        "β₀ is the log odds at x = 0: positive if the probability there is above ½, and negative "
        "if it is below."
    )
    on_slope = "β₁ is positive if the curve rises from left to right, and negative if it falls."
    return Choice(
        [
            f"""{study.opening()} This is the curve of the fitted model, log odds = β₀ + β₁x, where
            x is {study.x.words} minus its mean.""",
            Picture(
                draw,
                f"""An S-shaped curve of probability against x. It is at {fixed(left)} on the far
                left, at {fixed(middle)} where x is 0, and at {fixed(right)} on the far right.""",
            ),
            "What are the signs of the coefficients?",
        ],
        right=signs(intercept, slope),
        wrong=[
            (signs(-intercept, slope), f"The slope is right. But {on_intercept}"),
            (signs(intercept, -slope), f"The intercept is right. But {on_slope}"),
            (
                signs(-intercept, -slope),
                f"That is the curve for *not* having the event. {on_slope}",
            ),
        ],
        worked=f"""At x = 0 the probability is about {fixed(middle)}, which is
            {"above" if intercept > 0 else "below"} ½, and the curve
            {"rises" if slope > 0 else "falls"}. {on_intercept} {on_slope}""",
    )


@question("output", section="Interpreting the coefficients")
def sentence_for_a_slope(rng: Generator) -> Choice:
    """What a slope in R's output means."""
    study, rows = pick(rng, STUDIES), int(rng.integers(200, 600))
    x = study.x
    data = study.simulate(rng, rows, slopes=(0, pick(rng, [-0.8, 0.8]), 0))
    model = Glm(f"{study.outcome} ~ {x.column}", data)
    slope, way = model.coef[x.column], pick(rng, [1, -1])
    step = round(way * slope, 3)
    ratio = fixed(np.exp(step), 3)
    require(abs(step) > 0.03 and ratio == fixed(np.exp(way * slope), 3))

    def adds(scale: str, change: float) -> str:
        verb = ("rise" if change > 0 else "fall") + "s" * (scale == "probability")
        return f"The {scale} of {study.event} {verb} by {fixed(abs(change), 3)}."

    def multiplies(scale: str, change: float) -> str:
        verb = "is" if scale == "probability" else "are"
        return f"The {scale} of {study.event} {verb} multiplied by {fixed(np.exp(change), 3)}."

    forms = [(adds, "log odds", "odds"), (multiplies, "odds", "log odds")]
    (says, scale, _), (reverses, its_scale, _) = pick(rng, forms), pick(rng, forms)
    (mixes, _, wrong_scale), (misreads, _, _) = pick(rng, forms), pick(rng, forms)
    start, end = ("lower", "higher")[::way]
    turn = pick(rng, [1, -1])  # two options go each way, so that no majority shows the direction
    return Choice(
        [
            f"{study.opening(rows)} {study.legend(x.column)} {R_FITS}",
            model.summary(whole=False),
            f"""Take any two {study.units} that differ by one {x.unit} in {x.words}. By this model,
            what happens as you go from the {start} value to the {end}?""",
        ],
        right=says(scale, step),
        wrong=[
            (
                reverses(its_scale, -step),
                f"That is the change from the {end} value to the {start}. Check the slope's sign.",
            ),
            (
                mixes(wrong_scale, turn * step),
                "This mixes two scales. A slope is added on one, and its exponential multiplies on "
                "the other.",
            ),
            (
                misreads("probability", -turn * step),
                "What happens to the probability depends on where you start, so no one number "
                "gives it for every pair.",
            ),
        ],
        worked=f"""The slope is the estimate in the row `{x.column}`: {fixed(slope, 3)}. One
            {x.unit} {"more adds that" if way > 0 else "less reverses the sign"}, so the log odds
            change by {fixed(step, 3)}. Adding to a logarithm is multiplying the number itself, so
            the odds are multiplied by exp({fixed(step, 3)}) = {ratio}.""",
    )


@question("calculate", section="Interpreting the coefficients")
def odds_ratio_for_a_larger_step(rng: Generator) -> Number:
    """An odds ratio in other units."""
    study, per, step = pick(rng, STUDIES), pick(rng, [1, 1, 5]), pick(rng, [10, 15, 20])
    x, times = study.x, step // per
    ratio = round(np.exp(pick(rng, [-1, 1]) * rng.uniform(0.4, 0.9) * per / x.sd), 2)
    answer = ratio**times
    require(step <= 2.5 * x.sd and 0.2 < answer < 5)
    unit = x.unit if per == 1 else f"{per} {x.units}"
    mistakes = [
        (
            ratio * times,
            f"You multiplied the odds ratio by {times}. Do that to its logarithm, the slope.",
        ),
        (
            1 + times * (ratio - 1),
            f"You added up {times} changes of {percent(abs(ratio - 1))}. But each one acts on the "
            "odds that the last one left.",
        ),
        (times * np.log(ratio), "That is the change in the log odds. One step remains."),
        (1 / answer, f"That is for a decrease of {step} {x.units}, and not an increase."),
    ]
    if per > 1:
        mistakes.append((ratio**step, f"The report's odds ratio is for {unit}, and not for one."))
    return Number(
        [
            f"{study.opening()} Its report says:",
            f"""> We fitted a logistic regression with one slope, for {x.words}. The odds ratio of
            {study.event} was {fixed(ratio)} per {unit}.""",
            f"""By this model, what is the odds ratio for an increase of {step} {x.units} in
            {x.words}?""",
        ],
        answer=answer,
        decimals=2,
        tolerance=max(0.015, 0.015 * answer),
        mistakes=[(value, why) for value, why in mistakes if abs(value) > 0.05 and value < 100],
        worked=f"""Each extra {unit} multiplies the odds by {fixed(ratio)}, and {step} {x.units}
            make {times} such steps. So the odds ratio is {fixed(ratio)} to the power {times}, or
            exp({times} × ln({fixed(ratio)})) = {fixed(answer)}. It is the same association,
            stated for a larger step.""",
    )


@question("flaw", section=4)
def flaw_in_a_prediction(rng: Generator) -> Choice:
    """Whether the data can support a predicted risk."""
    rows, owner, event, had_event, predictor, unit, low, high = pick(rng, REPEATABLE)
    flaw = pick(rng, ["extrapolation", "case-control", "repeats", "sound"])
    n, owners = 60 * int(rng.integers(4, 11)), pick(rng, [10, 12, 15])
    place = rng.uniform(1.6, 2) if flaw == "extrapolation" else rng.uniform(0.3, 0.7)
    at = round(low + place * (high - low))
    log_odds = (flaw != "case-control") * rng.uniform(-1.3, -0.3) + 1.6 * (place - 0.5)
    se = np.sqrt((1 + (4 * (place - 0.5)) ** 2) / (0.2 * n))
    risk, lower, upper = (percent(expit(log_odds + z * se)) for z in (0, -1.96, 1.96))
    sample = {
        "case-control": f"""{n // 2} {rows} that {had_event}, and {n // 2} of the far more
            numerous others. No {owner} appeared twice""",
        "repeats": f"{owners} {owner}s, and took {n // owners} {rows} from each",
    }.get(flaw, f"{n} {rows} from the records. No {owner} appeared twice")
    comments = {
        "extrapolation": (
            "The prediction uses a part of the curve that the data cannot check.",
            f"The prediction is at {at} {unit}. Compare that with the range of the data.",
            f"""The data stop at {high} {unit}, so a prediction at {at} is an extrapolation. It
            assumes that the log odds stay straight, and so does its interval.""",
        ),
        "case-control": (
            "The prediction is inflated by the way in which the rows were chosen.",
            f"That happens when events are over-sampled. Were these {rows} chosen by outcome?",
            f"""Half of these {n} {rows} are events because the researchers chose so. In such a
            case-control sample the intercept is too high, so {risk} overstates the probability.""",
        ),
        "repeats": (
            "The interval treats the rows as independent, though they are related.",
            f"That is a danger when one {owner} gives several rows. Did that happen here?",
            f"""The model takes its {n} rows to be independent, but they come from only {owners}
            {owner}s. One {owner}'s {rows} tend to be alike, so the interval is likely to be too
            narrow.""",
        ),
        "sound": (
            "Neither the design nor the range of the data is a cause for doubt.",
            "Check how the rows were chosen, whose they are, and what range they cover.",
            f"""The {rows} were not chosen by outcome, each has its own {owner}, and {at} {unit}
            lies inside the range from {low} to {high}. The report shows no flaw.""",
        ),
    }
    return Choice(
        [
            "An invented report says:",
            f"""> We randomly chose {sample}. The {predictor} ranged from {low} to {high} {unit}.
            We fitted an ordinary logistic regression to the {n} rows, and it followed the data
            well. At a {predictor} of {at} {unit}, the probability of {event} is {risk} (95%
            confidence interval {lower} to {upper}).""",
            "Which comment on this report is right?",
        ],
        right=comments[flaw][0],
        wrong=[(comment, why) for key, (comment, why, _) in comments.items() if key != flaw],
        worked=comments[flaw][2],
    )


@question("output", section=5)
def sentence_for_a_level(rng: Generator) -> Choice:
    """Who is compared with whom, when a predictor has three levels."""
    study, column, levels, codes, events = _with_levels(rng, 3)
    data = {study.outcome: events, column: np.array(levels)[codes]}
    model = Glm(f"{study.outcome} ~ {column}", data)
    reference, (one, other) = min(levels), pick_several(rng, sorted(levels)[1:], 2)
    terms = ("(Intercept)", column + one, column + other)
    exact = np.exp([model.coef[term] for term in terms])
    require(min(abs(1000 * exact % 1 - 0.5)) > 1e-3, "a tie such as 3/16 could round either way")
    odds, ratio, other_ratio = exact.round(3)
    require(min(abs(np.log([ratio, other_ratio, ratio / other_ratio, odds * other_ratio]))) > 0.35)

    def compares(first: str, second: str, value: float, scale: str = "odds") -> str:
        verb, same = ("are", "those") if scale == "odds" else ("is", "that")
        times = f"{fixed(value)} times {same} for `{second}`"
        return f"The {scale} of {study.event} for `{first}` {verb} {times}."

    true = [compares(one, reference, ratio), compares(one, other, ratio / other_ratio)]
    false = [
        (
            compares(one, other, ratio),
            f"That is the number in the row `{column}{one}`, but it is not against `{other}`.",
        ),
        (
            compares(reference, other, other_ratio),
            f"That is upside down. The row `{column}{other}` has the odds for `{other}` on top.",
        ),
        (
            compares(other, one, ratio / other_ratio),
            f"That division is upside down. It has the odds ratio for `{one}` on top.",
        ),
        (
            compares(other, reference, other_ratio, "risk"),
            "These are ratios of odds. The event is common, so the relative risk is nearer to 1.",
        ),
        (
            compares(reference, other, odds),
            f"The row `(Intercept)` compares nothing: it gives the odds for `{reference}` alone.",
        ),
    ]
    return Choice(
        [
            f"""{study.opening(len(codes))} {study.legend()} The predictor `{column}` has three
            levels: `{levels[0]}`, `{levels[1]}` and `{levels[2]}`. R fits a logistic regression,
            and names each dummy variable after the predictor and a level. The column `OR` holds the
            exponential of each coefficient, and the next two hold its 95% confidence interval.""",
            model.odds_ratios(),
            f"Which sentence is true of these {study.units}?",
        ],
        right=pick(rng, true),
        wrong=pick_several(rng, false, 3),
        worked=f"""`{reference}` has no row, so it is the reference level, and the other two are
            compared with it. The odds of {study.event} for `{one}` are {fixed(ratio, 3)} times
            those for `{reference}`. To compare `{one}` with `{other}`, divide their odds ratios,
            so that the reference cancels: {fixed(ratio, 3)}/{fixed(other_ratio, 3)} =
            {fixed(ratio / other_ratio)}.""",
    )


@question("flaw", section=5)
def coding_of_the_levels(rng: Generator) -> Choice:
    """Whether a categorical predictor has the slopes that it needs."""
    coding = pick(rng, ["numbers", "numbers", "too few", "too few", "factor", "dummies"])
    count = 4 if coding == "too few" else pick(rng, [3, 4])
    study, column, levels, codes, events = _with_levels(rng, count)
    if coding in ("numbers", "factor"):
        data = {column: codes + 1 if coding == "numbers" else (codes + 1).astype(str)}
        stored = f"The column `{column}` holds the codes 1 to {count} for them, in that order."
    else:
        first = 2 if coding == "too few" else 1
        data = {levels[code]: 1 * (codes == code) for code in range(first, count)}
        stored = "A column that is named after a level is 1 for that level and 0 otherwise."
    model = Glm(f"{study.outcome} ~ {' + '.join(data)}", data | {study.outcome: events})
    slopes = f"{len(model.coef) - 1} slope{'s' * (len(model.coef) > 2)}"
    truth = coding if coding in ("numbers", "too few") else "sound"
    options = {
        "numbers": (
            "It forces equal steps in log odds from each level to the next.",
            "That comes of a single slope for a column of codes. Count the slopes here.",
            f"R took the codes for amounts, and so forced equal steps. Use `factor({column})`.",
        ),
        "too few": (
            "It forces two of the levels to have the same fitted log odds.",
            "That comes of two levels with the same value of every predictor. Are there two here?",
            f"""Both `{levels[0]}` and `{levels[1]}` are 0 on every dummy variable, so they share
            the intercept. Add a dummy variable for one of them.""",
        ),
        "sound": (
            "It is free to match the observed log odds at each of the levels.",
            f"To match {count} levels it needs {count} coefficients. Count those that it has.",
            f"""So the coding is sound: the intercept describes `{levels[0]}`, the reference level,
            and each slope compares another level with it."""
            + " The codes were stored as text, so R made dummy variables." * (coding == "factor"),
        ),
    }
    left_out = (
        "It can give no fitted log odds for a level that has no row of output.",
        "A level needs no row. The model gives log odds for any values of its predictors.",
    )
    return Choice(
        [
            f"""{study.opening(len(codes))} {study.legend()} The predictor, {column}, has the
            levels {", ".join(f"`{each}`" for each in levels[:-1])} and `{levels[-1]}`. {stored}
            {R_FITS}""",
            model.summary(whole=False),
            "How does this model treat the levels?",
        ],
        right=options[truth][0],
        wrong=[left_out, *((o, why) for key, (o, why, _) in options.items() if key != truth)],
        worked=f"""With an intercept, {count} levels need {count - 1} slopes. The output has
            {slopes}. {options[truth][2]}""",
    )


@question("calculate", section=6)
def predicted_probability(rng: Generator) -> Number:
    """A prediction from statsmodels' coefficients, with a centred predictor."""
    from statsmodels.discrete.discrete_model import Logit

    study, rows, exposed = pick(rng, STUDIES), int(rng.integers(300, 700)), pick(rng, [0, 1])
    x, centre = study.x, 10 * round(study.x.mean / 10)
    value = round(centre + pick(rng, [-1, 1]) * rng.uniform(0.5, 1.5) * x.sd)
    data = study.simulate(rng, rows, slopes=(0.9, pick(rng, [-0.6, 0.6]), 0))
    centred = f"above_{centre}"
    formula = f"{study.outcome} ~ {study.exposure} + {centred}"
    # The columns that the formula would make. Parsing it takes longer than the fit.
    design = np.column_stack([np.ones(rows), data[study.exposure], data[x.column] - centre])
    estimates = Logit(data[study.outcome], design).fit(disp=False).params
    coefficients = pd.Series(estimates, ["Intercept", study.exposure, centred]).round(3)
    intercept, jump, slope = coefficients
    log_odds = round(intercept + jump * exposed + slope * (value - centre), 3)
    p, group = expit(log_odds), study.exposed if exposed else study.unexposed
    odds = round(np.exp(log_odds), 3)
    require(fixed(odds / (1 + odds)) == fixed(p))
    code = f'result = smf.logit("{formula}", study).fit(disp=False)'
    return Number(
        [
            f"""{study.opening(rows)} {study.legend(study.exposure)} `{centred}` is {x.words}, in
            {x.units}, minus {centre}. These are the coefficients of a logistic regression.""",
            printout(f"{code}\nprint(result.params.round(3))"),
            printout(coefficients),
            f"""What is the predicted probability of {study.event} for a {study.unit} {group},
            whose {x.words} is {value} {x.units}?""",
        ],
        answer=p,
        decimals=2,
        unit="proportion",
        mistakes=[
            (log_odds, "Those are the log odds. Two more steps lead to a probability."),
            (odds, "Those are the odds. One more step leads to a probability."),
            (1 - p, "That is the probability of *no* event. Check the sign in the exponential."),
            (
                expit(log_odds + slope * centre),
                f"You put in {value} itself. The model's predictor is {x.words} minus {centre}.",
            ),
            (
                expit(log_odds + jump * (1 - 2 * exposed)),
                f"That is for the other group. What is `{study.exposure}` for this {study.unit}?",
            ),
        ],
        worked=[
            f"""Here `{study.exposure}` is {exposed}, and `{centred}` is {value} − {centre} =
            {fixed(value - centre, 0)}. The log odds are {fixed(intercept, 3)} +
            ({fixed(jump, 3)} × {exposed}) + ({fixed(slope, 3)} × {fixed(value - centre, 0)}) =
            {fixed(log_odds, 3)}.""",
            f"""The odds are exp({fixed(log_odds, 3)}) = {fixed(odds, 3)}, and the probability is
            {fixed(odds, 3)}/{fixed(1 + odds, 3)} = {fixed(p)}. The model expects the event in
            about {percent(p)} of such {study.units}.""",
        ],
    )


@question("sentence", section=6)
def crude_or_adjusted(rng: Generator) -> Choice:
    """The wording for an odds ratio in a journal's table."""
    study, report, *models = _journal_table(rng)
    crude, adjusted = (np.exp(model.coef[study.exposure]) for model in models)
    require(min(crude, adjusted) > 1.6 and abs(np.log(crude / adjusted)) > 0.15)
    words = study.x.words
    ignoring, fixing = f"Taking no account of {words}", f"Comparing at the same {words}"

    def says(opening: str, ratio: float, scale: str = "odds") -> str:
        return (
            f"{opening}, {study.units} {study.exposed} had {fixed(ratio)} times the {scale} of "
            f"{study.event}."
        )

    asked, other = pick_several(rng, [(ignoring, crude), (fixing, adjusted)], 2)
    # Not always the right option's twin, or the most typical option would be the right one.
    as_risk = asked if rng.random() < 0.25 else other
    swapped = [
        (says(ignoring, adjusted), f"That number comes from the model that includes {words}."),
        (says(fixing, crude), f"That number comes from a model that knows nothing of {words}."),
    ]
    return Choice(
        [
            *report,
            f"""Which sentence does the table support? In each, the comparison is with
            {study.units} {study.unexposed}.""",
        ],
        right=says(*asked),
        wrong=[
            pick(rng, swapped),
            (
                says(*as_risk, "risk"),
                "The table gives ratios of odds. The event is common, so a ratio of risks would be "
                "nearer to 1.",
            ),
            (
                says("With every other difference removed", adjusted),
                "Adjusting holds fixed only what is in the model. The groups may differ in much "
                "else.",
            ),
        ],
        worked=f"""The crude odds ratio, {fixed(crude)}, compares the two groups as they come, and
            takes no account of {words}. The adjusted one, {fixed(adjusted)}, compares
            {study.units} that are alike in {words}, but may differ in anything that the model
            leaves out. Both compare odds, and neither alone shows a cause.""",
    )


@question("plot", section=6)
def wrong_side_of_the_boundary(rng: Generator) -> Choice:
    """The decision boundary divides the predictions, and not the outcomes."""
    study = pick(rng, STUDIES)
    x, y = study.x, study.other
    ratio_x = round(np.exp(pick(rng, [-1, 1]) * rng.uniform(0.35, 0.55) / x.sd), 3)
    ratio_y = round(np.exp(pick(rng, [-1, 1]) * rng.uniform(0.8, 1.1) / y.sd), 3)
    tilt = -np.log(ratio_x) / np.log(ratio_y)
    cases = pick_several(rng, [(True, True), (True, False), (False, True), (False, False)], 4)
    points = dict(zip("PQRS", cases, strict=True))  # each is (predicted, observed)
    is_above = {name: predicted == (ratio_y > 1) for name, (predicted, _) in points.items()}
    across, gaps = x.sd * np.linspace(-1.5, 1.5, 4), y.sd * rng.uniform(0.8, 1.4, 4)
    target = pick(rng, [(True, False), (False, True)])
    side = {True: "above", False: "below"}
    outcome = {True: study.had_event, False: "had no event"}
    call = {True: "the event", False: "no event"}

    def draw(ax: Axes) -> None:
        ends = x.sd * np.array([-2, 2])
        ax.plot(x.mean + ends, y.mean + tilt * ends, label="boundary")
        for (name, (predicted, observed)), dx, gap in zip(
            points.items(), across, gaps, strict=True
        ):
            at = (x.mean + dx, y.mean + tilt * dx + (gap if is_above[name] else -gap))
            label = ("event" if observed else "no event") if predicted else None
            ax.plot(*at, label=label, **(EVENT if observed else NON_EVENT))
            ax.annotate(name, at, (9, -4), textcoords="offset points")
        ax.set(
            xlabel=f"{x.words.capitalize()} ({x.units})",
            ylabel=f"{y.words.capitalize()}\n({y.units})",
        )
        ax.margins(y=0.12)
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)

    facts = (
        f"{n} is {side[is_above[n]]} it, and {outcome[seen]}." for n, (_, seen) in points.items()
    )
    described = {
        case: (
            f"The {study.unit} marked {name}.",
            f"""{name} lies {side[is_above[name]]} the line, where the model predicts
            {call[case[0]]}. That {study.unit} {outcome[case[1]]}.""",
        )
        for name, case in points.items()
    }
    return Choice(
        [
            f"""{study.opening()} In a logistic regression, the adjusted odds ratios of
            {study.event} are {fixed(ratio_x, 3)} per {x.unit} of {x.words}, and
            {fixed(ratio_y, 3)} per {y.unit} of {y.words}. The model predicts the event,
            {study.event}, when its probability is above ½. Here are its decision boundary, and
            what really happened to four of the {study.units}.""",
            Picture(
                draw, f"A straight boundary, with {y.words} on the upright axis. {' '.join(facts)}"
            ),
            f"For which {study.unit} does the model wrongly predict {call[target[0]]}?",
        ],
        right=described[target][0],
        wrong=[option for case, option in described.items() if case != target],
        worked=f"""The odds ratio for {y.words}, {fixed(ratio_y, 3)}, is {side[ratio_y > 1]} 1, so
            the probability {"rises" if ratio_y > 1 else "falls"} as you go up the picture. It
            is ½ on the line, so the model predicts the event {side[ratio_y > 1]} the line.
            {described[target][1]} The boundary divides the predictions, and not the outcomes.""",
    )


@question("calculate", section=7)
def probability_after_a_test(rng: Generator) -> Number:
    """Bayes' rule in odds form."""
    unit, condition, test = pick(rng, SCREENS)
    prior, hits, alarms = uniform(rng, 0.1, 0.45), uniform(rng, 0.6, 0.9), uniform(rng, 0.08, 0.3)
    result = "negative" if rng.random() < 0.85 else "positive"  # most negatives are redrawn
    if_so, if_not = (hits, alarms) if result == "positive" else (1 - hits, 1 - alarms)
    prior_odds, ratio = round(prior / (1 - prior), 3), round(if_so / if_not, 3)
    odds = round(prior_odds * ratio, 3)
    answer = prior * if_so / (prior * if_so + (1 - prior) * if_not)
    require(fixed(odds / (1 + odds)) == fixed(answer))
    other_odds = prior_odds * (1 - if_so) / (1 - if_not)
    return Number(
        f"""In an invented screening scheme, the probability that a {unit} {condition} is
        {fixed(prior)}. If the {unit} {condition}, {test} gives a positive result with probability
        {fixed(hits)}. Otherwise it does so with probability {fixed(alarms)}. For one {unit} the
        result is **{result}**. What is now the probability that this {unit} {condition}?""",
        answer=answer,
        decimals=2,
        unit="proportion",
        mistakes=[
            (odds, "Those are the posterior odds. Turn them into a probability."),
            (
                if_so,
                f"That is the probability of this result, *given* that the {unit} {condition}.",
            ),
            (
                other_odds / (1 + other_odds),
                f"That is for the other result. Use the two probabilities of a {result} one.",
            ),
            (ratio / (1 + ratio), "That leaves out the prior odds, as if they were evens."),
            (prior * ratio, "The likelihood ratio multiplies the prior odds, not the probability."),
        ],
        worked=f"""The prior odds are {fixed(prior)}/{fixed(1 - prior)} = {fixed(prior_odds, 3)}. A
            {result} result has probability {fixed(if_so)} if the {unit} {condition}, and
            {fixed(if_not)} if not, so its likelihood ratio is {fixed(if_so)}/{fixed(if_not)} =
            {fixed(ratio, 3)}. The posterior odds are {fixed(prior_odds, 3)} × {fixed(ratio, 3)} =
            {fixed(odds, 3)}. That is a probability of {fixed(odds, 3)}/{fixed(1 + odds, 3)} =
            {fixed(answer)}.""",
    )


@question("sentence", section=8)
def log_odds_from_two_normals(rng: Generator) -> Choice:
    """The shape of the log odds, when a predictor is normal in each class."""
    study = pick(rng, STUDIES)
    x, narrow = study.x, round(0.6 * study.x.sd)
    wide = round(narrow * rng.uniform(1.5, 1.8))
    sd_1, sd_0 = pick(rng, [(narrow, narrow), (wide, wide), (wide, narrow), (narrow, wide)])
    mean_0, gap = int(x.mean), pick(rng, [-1, 1]) * round(narrow * rng.uniform(0.6, 1.2))
    share, is_straight = uniform(rng, 0.15, 0.4), sd_1 == sd_0
    cancels = "The terms in x² cancel if, and only if, the standard deviations are equal."
    shapes = {
        "rises": ("a straight line that rises with x", "Which group has the higher mean?"),
        "falls": ("a straight line that falls with x", "Which group has the lower mean?"),
        "up": ("a parabola, high at both ends", "Are the events the more spread out?"),
        "down": ("a parabola, low at both ends", "Are the events the less spread out?"),
    }
    truth = ("rises" if gap > 0 else "falls") if is_straight else "up" if sd_1 > sd_0 else "down"
    hints = {
        key: f"{'A line is right.' if is_straight else 'A parabola is right.'} {hint}"
        if (key in ("rises", "falls")) == is_straight
        else f"Compare the spreads before you settle on {shape}. {cancels}"
        for key, (shape, hint) in shapes.items()
    }
    return Choice(
        [
            f"""Suppose that x, {x.words} in {x.units}, is normally distributed among the
            {study.units} that {study.had_event}, and also among the rest.""",
            table(
                [study.units.capitalize(), "Share", "Mean", "Standard deviation"],
                [study.had_event, percent(share), mean_0 + gap, sd_1],
                ["the rest", percent(1 - share), mean_0, sd_0],
            ),
            f"Plotted against x, what shape are the log odds of {study.event}?",
        ],
        right=f"They form {shapes[truth][0]}.",
        wrong=[(f"They form {shapes[key][0]}.", hints[key]) for key in shapes if key != truth],
        worked=[
            f"""The log odds are the prior log odds plus the logarithm of the ratio of two normal
            densities. {cancels}""",
            f"""Here both are {sd_0}, so the log odds are straight. The slope is the difference in
            means over the variance: ({mean_0 + gap} − {mean_0})/{sd_0}² =
            {fixed(gap / sd_0**2, 3)}."""
            if is_straight
            else f"""Here they are {sd_1} and {sd_0}, so x² stays. The wider group, the
            {"events" if truth == "up" else "non-events"}, outnumbers the other at both extremes. A
            logistic regression would need x² as a second predictor.""",
        ],
    )


@question("interpret", section=6)
def interpret_a_journals_table(rng: Generator) -> Written:
    """An adjusted odds ratio in words, and what its size does not show."""
    study, report, _, model = _journal_table(rng)
    x, step = study.x, 10 if study.x.sd < 10 else 20
    ratio, jump = round(np.exp(model.coef[x.column]), 3), np.exp(model.coef[study.exposure])
    return Written(
        [
            *report,
            f"(a) Put the adjusted odds ratio for {x.words} into a full sentence.",
            f"""(b) A reader says that {x.words} hardly matters, since its odds ratio is so much
            nearer to 1 than the other. Reply, using the adjusted odds ratio for {step}
            {x.units}.""",
            f"(c) Does the table show that {study.factor} is a cause of {study.event}? Explain.",
        ],
        worked=[
            f"""(a) Comparing two {study.units} {study.exposed}, or two {study.unexposed},
            each extra {x.unit} of {x.words} is associated with {fixed(ratio, 3)} times the odds of
            {study.event}.""",
            f"""(b) An odds ratio depends on its unit, and one {x.unit} is a small step. For {step}
            {x.units} it is exp({step} × ln({fixed(ratio, 3)})) = {fixed(ratio**step)}, beside
            {fixed(jump)} for {study.factor}.""",
            f"""(c) No. The study is observational, and the model holds only one other thing fixed.
            Something else might affect both which group a {study.unit} is in and the chance of
            {study.event}. That would confound the comparison.""",
        ],
        points=[
            f"Says that the odds (not the risk) are {fixed(ratio, 3)} times as high per {x.unit}.",
            f"Says that the other predictor ({study.factor}, or not) is held fixed.",
            "Says that the size of an odds ratio depends on the predictor's unit.",
            f"Finds an odds ratio of about {fixed(ratio**step, 1)} for {step} {x.units}.",
            "Says no, because something that is not in the model could confound the comparison.",
        ],
    )


@question("derive", section="Interpreting the coefficients")
def derive_probability_and_odds_ratio(rng: Generator) -> Written:
    """From the logit to a probability, and from a slope to an odds ratio."""
    study, step = pick(rng, STUDIES), pick(rng, [5, 8, 10, 12])
    x = study.x
    slope = round(pick(rng, [-1, 1]) * rng.uniform(0.4, 0.8) / x.sd, 3)
    intercept = round(rng.uniform(-1.2, -0.3) - slope * x.mean, 2)
    value = round(x.mean + rng.uniform(-1, 1) * x.sd)
    log_odds = round(intercept + slope * value, 3)
    require(log_odds < -0.1)
    p, ratio = fixed(expit(log_odds)), fixed(np.exp(step * slope))
    return Written(
        [
            f"""Suppose that the probability p of {study.event} for a {study.unit} follows
            ln(p/(1 − p)) = β₀ + β₁x, where x is {x.words}, in {x.units}.""",
            "(a) Solve for p, showing your steps.",
            "(b) Show that the odds ratio for x + k against x is the same for every x.",
            f"""(c) With β₀ = {fixed(intercept)} and β₁ = {fixed(slope, 3)}, find p at x = {value},
            and the odds ratio for k = {step}.""",
        ],
        worked=[
            """(a) Write η = β₀ + β₁x. Taking exponentials gives p/(1 − p) = exp(η), so
            p = exp(η) − p exp(η). Collect the terms in p: p(1 + exp(η)) = exp(η). So
            p = exp(η)/(1 + exp(η)), which is also 1/(1 + exp(−η)).""",
            """(b) The odds are exp(β₀ + β₁x + β₁k) at x + k, and exp(β₀ + β₁x) at x. Dividing
            subtracts the exponents, and leaves exp(β₁k), which has no x in it.""",
            f"""(c) η = {fixed(intercept)} + ({fixed(slope, 3)} × {value}) = {fixed(log_odds, 3)},
            so p = 1/(1 + exp({fixed(-log_odds, 3)})) = {p}. The odds ratio for {step} {x.units} is
            exp({fixed(slope, 3)} × {step}) = {ratio}.""",
        ],
        points=[
            "Takes exponentials, to get the odds as exp(β₀ + β₁x).",
            "Collects the terms in p, and reaches the sigmoid in either form.",
            "Divides the two odds (or subtracts the log odds), and shows that x cancels.",
            f"Finds a probability of about {p}.",
            f"Finds an odds ratio of about {ratio}.",
        ],
    )


@question("criticise", section="Comparing two groups")
def criticise_times_as_likely(rng: Generator) -> Written:
    """A press release that reads an odds ratio as a relative risk."""
    study = pick(rng, STUDIES)
    baseline, odds_ratio = uniform(rng, 0.25, 0.5), uniform(rng, 2.5, 5, 1)
    odds = round(odds_ratio * baseline / (1 - baseline), 2)
    risk = odds / (1 + odds)
    return Written(
        [
            f"""{study.opening()} Of those {study.unexposed}, {percent(baseline)} {study.had_event}.
            For those {study.exposed}, the odds ratio was {odds_ratio}. A press release says:""",
            f"> For {study.units} {study.exposed}, {study.event} is {odds_ratio} times as likely.",
            """Say what is wrong, and why it makes a large difference here. Then write a correct
            sentence that gives the risk in both groups.""",
        ],
        worked=f"""The release reads an odds ratio as a relative risk. The two are close only when
            the event is rare, and here it is common. Multiply the odds,
            {fixed(baseline)}/{fixed(1 - baseline)}, by {odds_ratio} to get {fixed(odds)}: a risk
            of {fixed(odds)}/{fixed(1 + odds)} = {fixed(risk)}. It should say: “{percent(risk)} of
            {study.units} {study.exposed} {study.had_event}, against {percent(baseline)} of those
            {study.unexposed}, so {study.event} was {fixed(round(risk, 2) / baseline, 1)} times as
            likely.”""",
        points=[
            "Says that an odds ratio has been reported as a ratio of risks.",
            "Says that the two differ here because the event is common.",
            f"Finds a risk of about {percent(risk)}, and sets it beside {percent(baseline)}.",
        ],
    )
