"""Questions on lesson 01: odds, the logit and the logistic model."""

import numpy as np
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import expit

from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import STUDIES, Glm, fixed, percent, pick, table, uniform


@question("calculate", section="Comparing two groups")
def odds_ratio_from_a_table(rng: Generator) -> Number:
    """The odds ratio of a two-by-two table."""
    study = pick(rng, STUDIES)
    a, b, c, d = (int(count) for count in rng.integers([15, 40, 15, 40], [70, 160, 70, 160]))
    odds_ratio = (a / b) / (c / d)
    require(0.3 < odds_ratio < 4)
    return Number(
        [
            study.opening(a + b + c + d),
            table(
                [study.units.capitalize(), study.had_event.capitalize(), "Did not", "Total"],
                [study.exposed, a, b, a + b],
                [study.unexposed, c, d, c + d],
            ),
            f"""What is the odds ratio of {study.event}, for {study.units} {study.exposed}
            compared with those {study.unexposed}?""",
        ],
        answer=odds_ratio,
        decimals=2,
        tolerance=0.03,
        mistakes=[
            (
                (a / (a + b)) / (c / (c + d)),
                """That is the relative risk: you divided by the totals. Odds divide the events
                by the non-events.""",
            ),
            (
                1 / odds_ratio,
                f"That is upside down. The odds for {study.units} {study.exposed} go on top.",
            ),
            (a / b, "Those are the odds in the first row. Divide them by the odds in the second."),
            (np.log(odds_ratio), "That is the log odds ratio, which a model's slope would be."),
        ],
        worked=f"""The odds are {a}/{b} = {fixed(a / b, 3)} for {study.units} {study.exposed}, and
            {c}/{d} = {fixed(c / d, 3)} for those {study.unexposed}. The odds ratio is the first
            over the second: ({a} × {d}) / ({b} × {c}) = {fixed(odds_ratio)}.""",
    )


@question("output", section="Interpreting the coefficients")
def sentence_for_a_slope(rng: Generator) -> Choice:
    """What a slope in R's output means."""
    study, rows = pick(rng, STUDIES), int(rng.integers(200, 600))
    x = study.x
    data = study.simulate(rng, rows, slopes=(0, pick(rng, [-0.8, 0.8]), 0))
    model = Glm(f"{study.outcome} ~ {x.column}", data)
    slope = round(model.coef[x.column], 3)
    require(abs(slope) > 0.03)
    step, ratio = fixed(abs(slope), 3), fixed(np.exp(slope), 3)
    moves = "rise" if slope > 0 else "fall"
    # Either scale may carry the true sentence, so that its wording cannot be learned by heart.
    on_log_odds = rng.random() < 0.5
    return Choice(
        [
            f"{study.opening(rows)} {study.legend(x.column)}",
            model.summary(whole=False),
            f"""Take two {study.units}, the second with one more {x.unit} of {x.words}. By this
            model, what happens as you go from the first to the second?""",
        ],
        right=f"The log odds of {study.event} {moves} by {step}."
        if on_log_odds
        else f"The odds of {study.event} are multiplied by {ratio}.",
        wrong=[
            (
                f"The risk of {study.event} {moves}s by {step}.",
                """The slope is a step in log odds. The step in risk depends on where on the
                curve you start, and is at most a quarter of the slope.""",
            ),
            (
                f"The risk of {study.event} is multiplied by {ratio}.",
                """exp(slope) multiplies the odds. The risk changes by a factor nearer to 1,
                unless the event is rare.""",
            ),
            (
                f"The log odds of {study.event} are multiplied by {ratio}."
                if on_log_odds
                else f"The odds of {study.event} {moves} by {step}.",
                "This mixes two scales. The slope is added to the log odds, and exp(slope) "
                "multiplies the odds.",
            ),
        ],
        worked=f"""The slope is the estimate in the row `{x.column}`: {fixed(slope, 3)}. Each extra
            {x.unit} adds that to the log odds. Adding to a logarithm is multiplying the number
            itself, so the odds are multiplied by exp({fixed(slope, 3)}) = {ratio}.""",
    )


@question("plot", section=4)
def coefficients_from_a_curve(rng: Generator) -> Choice:
    """The signs of the intercept and the slope, from the fitted curve."""
    study = pick(rng, STUDIES)
    intercept = pick(rng, [-1, 1]) * uniform(rng, 0.7, 1.8)
    slope = pick(rng, [-1, 1]) * uniform(rng, 0.8, 1.5) / study.x.sd
    half_width = 3 * study.x.sd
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
        "β₀ is the log odds at x = 0, and log odds are negative below a probability of ½."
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


@question("criticise", section="Comparing two groups")
def criticise_times_as_likely(rng: Generator) -> Written:
    """A press release that reads an odds ratio as a relative risk."""
    study = pick(rng, STUDIES)
    baseline, odds_ratio = uniform(rng, 0.25, 0.5), uniform(rng, 2.5, 5, 1)
    odds = odds_ratio * baseline / (1 - baseline)
    risk = odds / (1 + odds)
    return Written(
        [
            f"""{study.opening()} Of those {study.unexposed}, {percent(baseline)} {study.had_event}.
            For those {study.exposed}, the odds ratio was {odds_ratio}. A press release says:""",
            f"> For {study.units} {study.exposed}, {study.event} is {odds_ratio} times as likely.",
            "Say what is wrong, and write a correct sentence that gives the risk in both groups.",
        ],
        worked=f"""The release reads an odds ratio as a relative risk. The two are close only when
            the event is rare, and here it is common. Multiply the odds,
            {fixed(baseline)}/{fixed(1 - baseline)}, by {odds_ratio} to get {fixed(odds)}: a risk
            of {fixed(odds)}/{fixed(1 + odds)} = {fixed(risk)}. It should say: “{percent(risk)} of
            {study.units} {study.exposed} {study.had_event}, against {percent(baseline)} of those
            {study.unexposed}, so it was {fixed(risk / baseline, 1)} times as likely.”""",
        points=[
            "Says that an odds ratio has been reported as a ratio of risks.",
            "Says that the two differ here because the event is common.",
            f"Finds a risk of about {percent(risk)}, and sets it beside {percent(baseline)}.",
        ],
    )
