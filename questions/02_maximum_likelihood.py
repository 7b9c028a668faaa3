"""Questions on lesson 02: maximum likelihood, standard errors, tests and intervals."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import expit, logit, xlogy

from lessons_lib.plots.style import GUIDE, HERE
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import (
    STUDIES,
    Glm,
    Study,
    fixed,
    percent,
    pick,
    pick_several,
    statsmodels_summary,
    table,
    uniform,
)

# The 5% points, by degrees of freedom.
CHI_SQUARE = {1: 3.84, 2: 5.99, 3: 7.81, 4: 9.49, 5: 11.07, 6: 12.59}


class Claim(NamedTuple):
    """A true sentence, its false counterpart, and what tells them apart."""

    true: str
    false: str
    why: str


def one_true(rng: Generator, ask: list[str], claims: list[Claim]) -> Choice:
    """Offer the true form of one claim, among the false forms of three others."""
    right, *others = pick_several(rng, claims, 4)
    return Choice(
        [*ask, "Which sentence is true?"],
        right=right.true,
        wrong=[(each.false, each.why) for each in others],
        worked=[right.why, *(f"*Not true:* “{each.false}” {each.why}" for each in others)],
    )


def both_predictors(study: Study, data: dict[str, np.ndarray]) -> Glm:
    """Fit the outcome to the exposure and one measurement, as R does."""
    return Glm(f"{study.outcome} ~ {study.exposure} + {study.x.column}", data)


def in_statsmodels(model: Glm) -> str:
    """Fit the same numeric predictors in statsmodels, and show its summary."""
    from statsmodels.discrete.discrete_model import Logit

    design = pd.DataFrame({"Intercept": 1.0} | {term: model.data[term] for term in model.terms})
    outcome = pd.Series(model.data[model.outcome], name=model.outcome)
    return statsmodels_summary(Logit(outcome, design).fit(disp=False))


@question("calculate", section=1)
def likelihood_of_three_rows(rng: Generator) -> Number:
    """The likelihood of three outcomes."""
    study = pick(rng, STUDIES)
    p = np.array([uniform(rng, 0.15, 0.9) for _ in range(3)])
    y = rng.binomial(1, p) == 1
    require(y.any() and not y.all())
    observed = np.where(y, p, 1 - p)
    likelihood = observed.prod()
    require(likelihood > 0.04)
    rows = zip("ABC", map(fixed, p), np.where(y, "yes", "no"), strict=True)
    return Number(
        [
            f"""In an invented study, a logistic model gives three independent {study.units} these
            probabilities of {study.event}.""",
            table(
                [study.unit.capitalize(), "Probability", f"{study.had_event.capitalize()}?"], *rows
            ),
            "What is the likelihood of the model, for these three outcomes?",
        ],
        answer=likelihood,
        decimals=3,
        tolerance=0.002,
        unit="proportion",
        mistakes=[
            (p.prod(), "That is the probability of three events. Look at what happened to each."),
            (p[y].prod(), "You used only the rows with an event. A no is an outcome too."),
            (observed.sum(), "You added. The probabilities of independent outcomes multiply."),
            ((1 - observed).prod(), "You used the probability of what did *not* happen to each."),
            (np.log(likelihood), "That is the log-likelihood. Give the likelihood itself."),
        ],
        worked=f"""Take the probability of what happened to each {study.unit}: p for a yes, and
            1 − p for a no. They are independent, so multiply:
            {" × ".join(map(fixed, observed))} = {fixed(likelihood, 3)}. This is the probability of
            these outcomes if the model is right. It is not the probability that the model is
            right.""",
    )


@question("sentence", section="The same thing in machine learning")
def what_a_log_loss_says(rng: Generator) -> Choice:
    """A log loss, beside the null model's."""
    study, rows = pick(rng, STUDIES), 100 * int(rng.integers(4, 13))
    share = uniform(rng, 0.04, 0.16)
    null = round(-share * np.log(share) - (1 - share) * np.log(1 - share), 3)
    loss = round(null * pick(rng, [uniform(rng, 0.7, 0.88), uniform(rng, 1.12, 1.35)]), 3)
    does, does_not = ("better", "worse") if loss < null else ("worse", "better")
    total = "On these rows, the log-likelihood of the old model is about {}."
    baseline = "On these rows, the deviance of the null model is about {}."
    beside = "On these rows, the old model does {} than a fit with no predictors."
    measure, change, other_change = pick(
        rng, [("deviance", "double", "not change"), ("log loss", "not change", "double")]
    )
    doubled = f"With every row entered twice, the old model's {measure} would {{}}."
    ask = [
        f"""{study.opening(rows)} In all, {percent(share)} did. A model fitted to an older study
        predicts a probability for each {study.unit}. Here is its log loss (the mean over the rows,
        with natural logarithms), beside those of two simple rules.""",
        table(
            ["Prediction", "Log loss"],
            ["0.50 for every row", "0.693"],
            [f"{fixed(share)} for every row", fixed(null, 3)],
            ["from the old model", fixed(loss, 3)],
        ),
    ]
    claims = [
        Claim(
            beside.format(does),
            beside.format(does_not),
            f"""A fit with no predictors gives every row the share of events, {fixed(share)}. So
            the mark to beat is {fixed(null, 3)}, not 0.693, and a lower loss is better.""",
        ),
        Claim(
            total.format(fixed(-rows * loss, 0)),
            total.format(fixed(pick(rng, [1, -2]) * rows * loss, 0)),
            f"""The log loss is −ℓ/n. So the log-likelihood ℓ is negative, and there is no factor
            of 2: −{rows:,} × {fixed(loss, 3)} is about {fixed(-rows * loss, 0)}.""",
        ),
        Claim(
            baseline.format(fixed(2 * rows * null, 0)),
            baseline.format(fixed(2 * rows * 0.693, 0)),
            f"""The null model predicts the share of events, not one half. Its deviance is −2 times
            its log-likelihood: 2 × {rows:,} × {fixed(null, 3)} is about
            {fixed(2 * rows * null, 0)}.""",
        ),
        Claim(
            doubled.format(change),
            doubled.format(other_change),
            """The log-likelihood and the deviance are sums, which grow with the rows. The log loss
            is a mean, so copies of the rows leave it as it is.""",
        ),
    ]
    return one_true(rng, ask, claims)


@question("output", section="The lines about the whole model")
def rows_and_degrees_of_freedom(rng: Generator) -> Number:
    """The degrees of freedom in R's summary."""
    study, rows = pick(rng, STUDIES), int(rng.integers(120, 700))
    model = both_predictors(study, study.simulate(rng, rows))
    df, levels = model.df_residual, int(rng.integers(5, 9))
    shown = [
        f"""{study.opening()} The data have one row for each {study.unit}, and no gaps.
        {study.legend(study.exposure, study.x.column)}""",
        model.summary(),
    ]
    rule = "The degrees of freedom of a deviance are the rows minus the coefficients."
    if rng.random() < 0.5:
        return Number(
            [*shown, f"How many {study.units} were in the study?"],
            answer=rows,
            decimals=0,
            mistakes=[
                (rows - 1, "Even the null model has a coefficient. Did you count the intercept?"),
                (df, f"Those are the residual degrees of freedom. {rule}"),
                (df + 1, "Adding 1 suits the null model. The fitted model has more coefficients."),
                (rows + 2, "You added the fitted model's coefficients to the null model's line."),
            ],
            worked=f"""{rule} The null model has one, the intercept, so there are {rows - 1} + 1 =
                {rows} {study.units}. The fitted model has three, and agrees: {df} + 3 = {rows}.""",
        )
    return Number(
        [
            *shown,
            f"""The {study.units} come from {levels} regions. If region is added to this model as a
            categorical predictor, how many degrees of freedom will the residual deviance have?""",
        ],
        answer=df - (levels - 1),
        decimals=0,
        mistakes=[
            (df - levels, "You counted a coefficient for every region. The reference has none."),
            (df - 1, "A categorical predictor is one column of the data, but several slopes."),
            (df + levels - 1, f"More coefficients leave fewer degrees of freedom. {rule}"),
            (rows - levels, "You started from the null model's line. The two slopes stay in."),
        ],
        worked=f"""{rule} One region is the reference, so {levels} regions need {levels - 1} dummy
            variables, each with a coefficient. That leaves {df} − {levels - 1} =
            {df - levels + 1}.""",
    )


@question("calculate", section=5)
def which_way_is_uphill(rng: Generator) -> Choice:
    """The direction of the gradient, from a table of residuals."""
    x = np.sort(rng.permutation(np.arange(-3, 4))[:4])
    y = rng.permutation([0, 1, *rng.integers(0, 2, 2)])
    p = expit(uniform(rng, -1, 1, 1) + uniform(rng, -0.6, 0.6, 1) * x).round(2)
    residuals = y - p
    g0, g1 = residuals.sum(), residuals @ x
    require(min(abs(g0), abs(g1)) > 0.2)

    def move(intercept: float, slope: float) -> str:
        first, second = ("higher" if each > 0 else "lower" for each in (intercept, slope))
        return f"Towards a {first} intercept, and a {second} slope."

    def listed(numbers: np.ndarray) -> str:
        return ", ".join(map(fixed, numbers))

    return Choice(
        [
            """Suppose that you are fitting log odds = β₀ + β₁x to these four rows. The outcome is
            y, and p is the probability that y = 1 at your present guess of the coefficients.""",
            table(["x", "y", "p"], *zip((fixed(v, 0) for v in x), y, map(fixed, p), strict=True)),
            "Which way does the gradient of the log-likelihood point?",
        ],
        right=move(g0, g1),
        wrong=[
            (
                move(-g0, g1),
                """Look again at the intercept. Its entry is the sum of the residuals: the events
                that happened, minus the number that the guess expects.""",
            ),
            (
                move(g0, -g1),
                """Look again at the slope. Multiply each residual by that row's x, keeping both
                signs, before you add.""",
            ),
            (
                move(-g0, -g1),
                """That way is downhill: it is the gradient of the log loss. For the log-likelihood
                the residual is y − p, not p − y.""",
            ),
        ],
        worked=f"""The residuals y − p are {listed(residuals)}. Their sum, {fixed(g0)}, is the
            intercept's entry of the gradient. Times x they are {listed(residuals * x)}, and that
            sum, {fixed(g1)}, is the slope's entry. A positive entry says go up, and a negative one
            says go down. A small step that way raises the log-likelihood.""",
    )


@question("plot", section="Step halving")
def newton_step_in_a_picture(rng: Generator) -> Choice:
    """Where a Newton step lands, and whether to keep it."""
    rows = int(rng.integers(20, 60))
    events = int(rows * rng.uniform(0.3, 0.7))
    # Fewer of the overshoots are clear enough to keep, so more are drawn.
    best, overshoots = logit(events / rows), rng.random() < 0.65
    start = round(
        best + pick(rng, [-1, 1]) * rng.uniform(*((2.1, 2.5) if overshoots else (1, 2))), 1
    )

    def height(beta: float | np.ndarray) -> np.ndarray:
        return events * beta - rows * np.logaddexp(0, beta)

    score, information = events - rows * expit(start), rows * expit(start) * expit(-start)
    step = score / information
    before, after = float(height(start)), float(height(start + step))
    peak = before + score * step / 2
    change = (after - before) / (peak - before)
    require(abs(start + step - best) > 0.3)
    require(-0.9 < change < -0.3 if overshoots else 0.4 < change < 0.85)

    def draw(ax: Axes) -> None:
        d = step * np.linspace(-0.15, 1.45, 101)
        ax.plot(start + d, height(start + d), label="log-likelihood")
        ax.plot(start + d, before + score * d - information * d**2 / 2, label="parabola")
        ax.plot(start, before, linestyle="none", label="guess", **HERE)
        ax.set(xlabel="Coefficient β", ylabel="Log-likelihood")
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
        ax.grid()

    stops = f"It goes to about {fixed(best, 1)}, which gives the best fit, so the search is over."
    goes = "It goes to about {}, where the fit is {} than before, so it should be {}."
    rises = goes.format(fixed(start + step, 1), "better", "kept")
    falls = goes.format(fixed(start + step, 1), "worse", "halved")
    summit = goes.format(fixed(best, 1), "better", "kept")
    return Choice(
        [
            """Suppose that a logistic model has one coefficient, β. The parabola has the same
            value and first two derivatives as the log-likelihood at the present guess.""",
            Picture(
                draw,
                f"""A solid log-likelihood and a dashed parabola touch at the guess, β =
                {fixed(start, 1)}, at a height of {fixed(before, 1)}. The solid curve peaks at
                {fixed(best, 1)}. The parabola peaks at {fixed(start + step, 1)}, where its height
                is {fixed(peak, 1)} and the solid curve's is {fixed(after, 1)}.""",
            ),
            "What is true of one full step of Newton's method from this guess?",
        ],
        right=falls if overshoots else rises,
        wrong=[
            (
                rises if overshoots else falls,
                """Judge a step by the solid curve, not by the parabola or by passing the peak. Is
                the solid curve higher there than at the guess?""",
            ),
            (stops, "The method cannot see that peak. It knows only the derivatives at the guess."),
            (summit, "The fit is better there. But which of the two curves does a step maximise?"),
        ],
        worked=f"""The step goes to the peak of the parabola, at {fixed(start + step, 1)}. There the
            log-likelihood, the solid curve, is {fixed(after, 1)}, against {fixed(before, 1)} at
            the guess. """
        + (
            "It has fallen. The direction was right and the length wrong, so halve the step."
            if overshoots
            else "It has risen, though the step passed the peak. Keep it, and fit a new parabola."
        ),
    )


@question("sentence", section=12)
def what_a_standard_error_says(rng: Generator) -> Choice:
    """What a standard error measures, and what changes it."""
    study, rows = pick(rng, STUDIES), 100 * int(rng.integers(3, 9))
    model = both_predictors(study, study.simulate(rng, rows))
    slope, se = round(model.coef[study.exposure], 2), round(model.se[study.exposure], 2)
    events, times = int(model.data[study.outcome].sum()), pick(rng, [4, 9])
    root = int(times**0.5)
    larger = f"A new study, {times} times as large, should have a standard error near {{}}."
    pasted = "With every row entered four times, the printed standard error would be near {}."
    variance = "In the covariance matrix, this coefficient's diagonal entry is near {}."
    rare = "With as many rows but a tenth of the events, expect a standard error {}."
    ask = [
        f"{study.opening(rows)} The {study.units} were sampled independently. A paper reports:",
        f"""> In all, {events} {study.had_event}. In a logistic regression that adjusted for
        {study.x.words}, the coefficient for {study.factor} was {fixed(slope)} (standard error
        {fixed(se)}).""",
    ]
    claims = [
        Claim(
            f"Over repeats of the study, the estimate has a standard deviation near {fixed(se)}.",
            f"Among the {study.units}, the log odds have a standard deviation near {fixed(se)}.",
            """A standard error is the spread of an estimate over repeats of the whole study. It is
            not the spread of anything among the rows.""",
        ),
        Claim(
            larger.format(fixed(se / root, 3)),
            larger.format(fixed(se / times, 3)),
            f"""With {times} times the data there is {times} times the information. The standard
            error is divided by the square root of {times}: {fixed(se)}/{root} =
            {fixed(se / root, 3)}.""",
        ),
        Claim(
            pasted.format(fixed(se / 2, 3)),
            pasted.format(fixed(pick(rng, [se, se / 4]), 3)),
            """Software takes the rows to be independent. With four copies it finds four times the
            information, and halves the standard error, though nothing has been learned.""",
        ),
        Claim(
            variance.format(fixed(se**2, 3)),
            variance.format(fixed(pick(rng, [se, se**0.5]), 3)),
            f"""The diagonal holds variances. A variance is the square of a standard error, here
            {fixed(se)}² = {fixed(se**2, 4)}.""",
        ),
        Claim(
            rare.format(f"well above {fixed(se)}"),
            rare.format(f"still near {fixed(se)}"),
            """The rarer outcome sets the size of a study. When events are few, the weights
            p(1 − p) are small, and so is the information.""",
        ),
    ]
    return one_true(rng, ask, claims)


# The rows, the groups that they come in, the event, a measurement of the group, and its range.
GROUPED = [
    ("eggs", "nest", "failed to hatch", "rainfall", "millimetres", 40, 110),
    ("clinic visits", "patient", "ended in a referral", "age", "years", 25, 55),
    ("invoices", "customer", "were paid late", "credit period", "days", 14, 60),
    ("welds", "pipe", "cracked", "running temperature", "degrees", 50, 120),
    ("apples", "tree", "were blemished", "tree age", "years", 5, 25),
    ("bus journeys", "route", "ran late", "route length", "kilometres", 6, 30),
]


@question("flaw", section="Does the formula agree with the simulation?")
def when_to_distrust_an_interval(rng: Generator) -> Choice:
    """What a printed interval takes for granted."""
    units, group, had_event, words, scale, low, high = pick(rng, GROUPED)
    flaw = pick(rng, ["grouped", "few", "far", "no flaw"])
    rows = 60 * int(rng.integers(7, 16))
    events = int(rng.integers(4, 8) if flaw == "few" else rows * rng.uniform(0.25, 0.4))
    at = round(high * rng.uniform(1.6, 1.8) if flaw == "far" else (low + high) / 2)
    each = 6 if flaw == "grouped" else 1
    source = f"{'one' if each == 1 else 'six'} from each of {rows // each} {group}s"
    null = -2 * (xlogy(events, events / rows) + xlogy(rows - events, 1 - events / rows))
    options = {
        "grouped": "It treats the rows as independent, though they come in related groups.",
        "few": "It rests on a large-sample formula, with very few rows of one outcome.",
        "far": "It relies on the shape of the curve in a place where there are no data.",
        "no flaw": "It meets the usual conditions for such an interval, as far as we are told.",
        "deviance": "Its model fits badly, as the deviance and its degrees of freedom show.",
    }
    facts = {
        "grouped": f"The {units} were taken {source}. "
        + (
            f"Those from one {group} tend to be alike, so the interval is likely to be too narrow."
            if flaw == "grouped"
            else f"So no two rows share a {group}."
        ),
        "few": f"What counts is the number of rows with the rarer outcome, and that is {events}.",
        "far": f"The risk is wanted at {at} {scale}, and the data run from {low} to {high}.",
        "no flaw": "Check where the rows came from, the rarer outcome, and the range of the data.",
        "deviance": """With rows of 0s and 1s, the deviance against its degrees of freedom is no
            test of fit. Their ratio depends largely on how common the event is.""",
    }
    verdicts = {
        "grouped": "The flaw is that the rows are not independent.",
        "few": "So few events make a small study, however many rows it has. The formula's "
        "promise of 95% is for large ones.",
        "far": "The flaw is that the interval allows for luck, but not for a bend beyond the data.",
        "no flaw": "So the rows are unrelated, both outcomes are common, and no guess is made "
        "beyond the data.",
    }
    return Choice(
        [
            "An invented report says:",
            f"""> We sampled {rows} {units}, {source}, and {events} of them {had_event}. We fitted
            an ordinary logistic regression on {words}, which ranged from {low} to {high} {scale}.
            The residual deviance was {fixed(null * rng.uniform(0.9, 0.97), 1)} on {rows - 2}
            degrees of freedom. We give a 95% Wald interval for the risk at {at} {scale}.""",
            """Take it that the log odds are straight over the range of the data. What should a
            reader conclude about the interval?""",
        ],
        right=options[flaw],
        wrong=[(options[key], facts[key]) for key in options if key != flaw],
        worked=[
            f"{facts['grouped']} {facts['few']} {facts['far']} {verdicts[flaw]}",
            facts["deviance"],
        ],
    )


@question("output", section=13)
def wald_interval_for_an_odds_ratio(rng: Generator) -> Number:
    """One end of the Wald interval for an odds ratio, from R's summary."""
    study, rows = pick(rng, STUDIES), int(rng.integers(150, 500))
    end, sign, symbol = pick(rng, [("lower", -1, "−"), ("upper", 1, "+")])
    model = both_predictors(study, study.simulate(rng, rows))
    exact = np.exp(model.coef[study.exposure] + sign * 1.96 * model.se[study.exposure])
    slope, se = round(model.coef[study.exposure], 3), round(model.se[study.exposure], 3)
    limit, other = round(slope + sign * 1.96 * se, 3), round(slope - sign * 1.96 * se, 3)
    require(0.2 < slope < 1.3 and fixed(exact) == fixed(np.exp(limit)))
    require(min(abs(limit), abs(other)) > 0.05)
    low, high = sorted(np.exp([limit, other]))
    return Number(
        [
            f"{study.opening(rows)} {study.legend(study.exposure, study.x.column)}",
            model.summary(whole=False),
            f"""Find the {end} end of the 95% Wald interval for the odds ratio that compares
            {study.units} {study.exposed} with those {study.unexposed}, at the same
            {study.x.words}. Use 1.96 as the critical value.""",
        ],
        answer=np.exp(limit),
        decimals=2,
        tolerance=max(0.015, 0.012 * np.exp(limit)),
        mistakes=[
            (limit, "That end is for the coefficient, a log odds ratio. One step is left."),
            (
                np.exp(slope) + sign * 1.96 * se,
                """You took the exponential too soon. The standard error belongs to the
                coefficient, so build the interval on that scale first.""",
            ),
            (np.exp(slope + sign * se), "You went one standard error from the estimate, not 1.96."),
            (np.exp(other), f"That is the other end of the interval. Find the {end} one."),
            (np.exp(slope), "That is the estimated odds ratio itself, not an end of its interval."),
        ],
        worked=f"""The row `{study.exposure}` has an estimate of {fixed(slope, 3)}, with a standard
            error of {fixed(se, 3)}. For the coefficient, the {end} end is {fixed(slope, 3)}
            {symbol} 1.96 × {fixed(se, 3)} = {fixed(limit, 3)}. For the odds ratio it is
            exp({fixed(limit, 3)}) = {fixed(np.exp(limit))}. The whole interval, {fixed(low)} to
            {fixed(high)}, {"leaves out" if low > 1 else "includes"} 1, which is the odds ratio of
            no association.""",
    )


@question("output", section=13)
def what_a_p_value_says(rng: Generator) -> Choice:
    """The p-values in the summary of R or of statsmodels."""
    study, rows, rejects = pick(rng, STUDIES), int(rng.integers(250, 450)), rng.random() < 0.5
    data = study.simulate(rng, rows, slopes=(0.55 if rejects else 0.2, 0.7, 0))
    model, name, x = both_predictors(study, data), study.exposure, study.x.column
    p = round(model.p[name], 3)
    require(0.004 < p < 0.035 if rejects else 0.12 < p < 0.7)
    require(model.p[x] < 0.0004 and abs(model.coef[x]) < abs(model.coef[name]) / 1.5)
    require(abs(model.p[name] - p) < 0.0004, "the printed p-value could round either way")
    chance, in_r = percent(p, 1), rng.random() < 0.6
    shows = f"At the 5% level, the test of `{name}` {{}} a coefficient of zero."
    is_zero = f"At the 5% level, the test of `{name}` shows that its true coefficient is zero."
    does, does_not = ("rejects", "does not reject")[:: 1 if rejects else -1]
    misreadings = [
        f"In the light of these data, the chance that the true slope of `{name}` is 0 is {chance}.",
        f"The chance that the estimate for `{name}` is due to luck alone is {chance}.",
    ]
    intercept = "The intercept's p-value is for the hypothesis of {} when both predictors are 0."
    on_intercept = Claim(
        intercept.format("a risk of 0.5"),
        intercept.format(pick(rng, ["a risk of 0", "odds of 0.5"])),
        """Each row tests whether its coefficient is zero. The intercept is the log odds when both
        predictors are 0, and log odds of zero mean odds of 1, or a risk of 0.5.""",
    )
    overall = "The `LLR p-value` is for the null hypothesis that {}."
    on_overall = Claim(
        overall.format("both of the true slopes are zero"),
        overall.format(
            pick(rng, ["all three true coefficients are zero", "this model fits the data well"])
        ),
        """The `LLR p-value` compares this model with the null model, which keeps its intercept. So
        it tests the two slopes together. It is no test of fit.""",
    )
    ask = [
        f"""{study.opening(rows)} {study.legend(name, x)} This is the summary from
        {"R" if in_r else "statsmodels"}.""",
        model.summary(whole=False) if in_r else in_statsmodels(model),
    ]
    claims = [
        Claim(
            f"If the true slope of `{name}` is 0, the chance of a z at least this far from 0 "
            f"is {chance}.",
            pick(rng, misreadings),
            f"""The p-value, {fixed(p, 3)}, is worked out by supposing that the true slope is zero.
            It is the chance, in that case, of a z at least as far from zero on either side. It is
            not the chance that the supposition is true.""",
        ),
        Claim(
            shows.format(does),
            shows.format(does_not) if rejects else pick(rng, [shows.format(does_not), is_zero]),
            f"The p-value of `{name}`, {fixed(p, 3)}, is "
            + (
                "below 0.05, so the test rejects zero."
                if rejects
                else "above 0.05. So zero is not rejected, but other values fit the data too."
            ),
        ),
        Claim(
            f"`{x}` has a smaller p-value than `{name}`, so its z is farther from 0.",
            f"`{x}` has a smaller p-value than `{name}`, so its odds ratio is farther from 1.",
            f"""A p-value follows from z, the estimate over its standard error, and does not measure
            size. For `{x}`, z is {fixed(model.coef[x] / model.se[x], 1)} and the odds ratio is
            {fixed(np.exp(model.coef[x]))} for each {study.x.unit}. For `{name}` they are
            {fixed(model.coef[name] / model.se[name], 1)} and {fixed(np.exp(model.coef[name]))}.""",
        ),
        on_intercept if in_r else on_overall,
    ]
    return one_true(rng, ask, claims)


@question("output", section=13)
def what_an_interval_says(rng: Generator) -> Choice:
    """A confidence interval for an odds ratio, in R's output."""
    study, rows = pick(rng, STUDIES), int(rng.integers(200, 500))
    model = both_predictors(study, study.simulate(rng, rows, slopes=(0.5, 0.5, 0)))
    slope, se = model.coef[study.exposure], model.se[study.exposure]
    low, high = np.exp([slope - 1.959964 * se, slope + 1.959964 * se]).round(3)
    require(0.1 < slope < 1.1 and not 0.9 < low < 1.1 and model.coef["(Intercept)"] > -4.5)
    ends, is_inside = f"{fixed(low, 3)} to {fixed(high, 3)}", rng.random() < 0.5
    value = fixed(high * (0.85 if is_inside else 1.25), 1)
    side, other_side = ("below", "above") if low > 1 else ("above", "below")
    does, does_not = ("would not", "would") if is_inside else ("would", "would not")
    wald = "The Wald test of no association would give a p-value {} 0.05."
    tested = f"A 5% Wald test {{}} reject the hypothesis that the odds ratio is {value}."
    runs = "The 95% interval for the {} runs from {} to {}."
    ask = [
        f"{study.opening(rows)} {study.legend(study.exposure, study.x.column)}",
        model.odds_ratios(),
        f"Look at the row `{study.exposure}`. It gives an odds ratio, with its 95% Wald interval.",
    ]
    misreading, reply = pick(rng, [
        (f"Whatever the truth, about 95% of repeats give an estimate from {ends}.",
         "Later estimates scatter about the truth, which may be far from this study's estimate."),
        (f"About 95% of individual {study.units} have an odds ratio from {ends}.",
         f"The ends say nothing about how individual {study.units} differ."),
    ])  # fmt: skip
    claims = [
        Claim(
            "In about 95% of large studies, such an interval holds the true odds ratio.",
            misreading,
            f"""The 95% belongs to the method: each study makes its own interval, and about 95% of
            them hold the one true value. {reply}""",
        ),
        Claim(
            wald.format(side),
            wald.format(other_side),
            f"""No association is an odds ratio of 1, not 0. The interval, {ends},
            {"leaves out" if low > 1 else "holds"} 1, so the p-value is {side} 0.05.""",
        ),
        Claim(
            tested.format(does),
            tested.format(does_not),
            f"""The interval holds just the values that the test does not reject, and {value} is
            {"inside" if is_inside else "outside"} it.""",
        ),
        Claim(
            runs.format("coefficient", fixed(np.log(low)), fixed(np.log(high))),
            runs.format(pick(rng, ["coefficient", "relative risk"]), fixed(low), fixed(high)),
            f"""The printed ends are odds ratios, not coefficients or relative risks. Their natural
            logarithms, {fixed(np.log(low))} and {fixed(np.log(high))}, are the ends for the
            coefficient.""",
        ),
    ]
    return one_true(rng, ask, claims)


@question("output", section=14)
def likelihood_ratio_statistic(rng: Generator) -> Number:
    """G, from the summary of R or of statsmodels."""
    study, rows = pick(rng, STUDIES), int(rng.integers(220, 600))
    strength = pick(rng, [0.15, 0.4, 0.5])
    model = both_predictors(study, study.simulate(rng, rows, slopes=(strength, strength, 0)))
    in_r = rng.random() < 0.6
    if in_r:
        null, fitted = round(model.null_deviance, 2), round(model.deviance, 2)
        g = null - fitted
        working = f"G is the fall in deviance: {fixed(null)} − {fixed(fitted)} = {fixed(g)}."
        mistakes = [
            (2 * g, "A deviance is −2 times a log-likelihood, so the doubling is done already."),
            (g / 2, "That is the gain in log-likelihood, which is only half of G."),
            (g - 6, "You subtracted the AIC. It adds 2 for each coefficient, and G does not."),
        ]
    else:
        null, fitted = round(-model.null_deviance / 2, 2), round(-model.deviance / 2, 2)
        g = 2 * (fitted - null)
        working = f"""G is twice the gain from `LL-Null` to `Log-Likelihood`:
            2 × ({fixed(fitted)} + {fixed(-null)}) = {fixed(g)}."""
        mistakes = [
            (g / 2, "These are log-likelihoods, not deviances. Their difference is not yet G."),
            (-2 * fitted, "That is the fitted model's deviance. G compares it with another's."),
        ]
    require(2.5 < g < 5 or 7 < g < 60)
    mistakes.append((-g, "G is never negative: the larger model can always copy the smaller."))
    return Number(
        [
            f"""{study.opening(rows)} {study.legend(study.exposure, study.x.column)} This is the
            summary from {"R" if in_r else "statsmodels"}.""",
            model.summary() if in_r else in_statsmodels(model),
            "Find the likelihood-ratio statistic, G, for the test that both slopes are zero.",
        ],
        answer=g,
        decimals=2,
        tolerance=0.1,
        mistakes=mistakes,
        worked=[
            f"With both slopes at zero, what is left is the null model. {working}",
            f"""Two coefficients were set to zero, so G has 2 degrees of freedom, for which the 5%
            point of chi-square is 5.99. G is {"above" if g > 5.99 else "below"} that, so the test
            {"rejects" if g > 5.99 else "does not reject"} the null model.""",
        ],
    )


@question("output", section=14)
def joint_test_of_a_factor(rng: Generator) -> Choice:
    """Whether a categorical predictor matters, taken as a whole."""
    study, rows = pick(rng, STUDIES), int(rng.integers(200, 350))
    levels, x = int(rng.integers(3, 6)), study.x
    region, measured = rng.integers(levels, size=rows), x.draw(rng, rows)
    log_odds = -0.6 + rng.normal(0, 0.4, levels)[region] + 0.5 * (measured - x.mean) / x.sd
    data = {study.outcome: rng.binomial(1, expit(log_odds)), x.column: measured}
    data["region"] = np.array(list("ABCDE"))[region]
    model = Glm(f"{study.outcome} ~ {x.column} + region", data)
    without, within = round(model.with_terms([x.column]).deviance, 2), round(model.deviance, 2)
    g, df = without - within, levels - 1
    require(2 < g < 20 and abs(g - CHI_SQUARE[df]) > 0.7)
    is_significant = g > CHI_SQUARE[df]

    def verdict(is_significant: bool) -> str:
        return f"region is {'significant' if is_significant else 'not significant'}."

    def against(degrees: int, is_significant: bool) -> str:
        return f"Compare the fall in deviance with {CHI_SQUARE[degrees]}: {verdict(is_significant)}"

    miscount, slip = pick(rng, [
        (1, "Region is one predictor, but dropping it sets several slopes to zero."),
        (df - 1, "That is one too few. Each of region's rows in the table is a slope to count."),
        (df + 1, f"That is one too many. Count neither the reference nor `{x.column}`."),
        (df + 2, "That counts every coefficient. Count only those that dropping region removes."),
    ])  # fmt: skip
    require(abs(g - CHI_SQUARE[miscount]) > 0.05)
    follows = g > CHI_SQUARE[miscount]
    slip = f"{CHI_SQUARE[miscount]} is the point for df = {miscount}. {slip}"
    subtract = "Subtract the two residual deviances: only a fall above the point is significant."
    return Choice(
        [
            f"{study.opening(rows)} {study.legend(x.column)} `region` is a categorical predictor.",
            model.summary(),
            f"""Without `region`, on the same rows, the residual deviance is {fixed(without)}. For 1
            to 6 degrees of freedom, the 5% points of chi-square are
            {", ".join(map(str, CHI_SQUARE.values()))}.""",
            f"How should region as a whole be tested at the 5% level, allowing for {x.words}?",
        ],
        right=against(df, is_significant),
        wrong=[
            (against(df, not is_significant), f"That is the right 5% point. {subtract}"),
            (against(miscount, follows), slip),
            (against(miscount, not follows), f"{slip} Check the verdict too. {subtract}"),
            (
                "Compare each of its p-values with 0.05, and go by the smallest.",
                """Each row compares just one region with the reference, and picking the smallest
                gives luck several tries. With another reference, those p-values would change.""",
            ),
        ],
        worked=f"""Region has {df} rows in the table, since A is the reference. Dropping it sets
            {df} coefficients to zero, so the test has {df} degrees of freedom, and its 5% point is
            {CHI_SQUARE[df]}. The fall in deviance is G = {fixed(without)} − {fixed(within)} =
            {fixed(g)}. That is {"above" if is_significant else "below"} the 5% point, so
            {verdict(is_significant)} Unlike the p-values of the single rows, G is the same
            whichever region is the reference.""",
    )


@question("method", section=14)
def how_to_compare_two_models(rng: Generator) -> Choice:
    """When a likelihood-ratio test is valid, and when AICs can be compared."""
    study, rows = pick(rng, STUDIES), int(rng.integers(200, 600))
    a, b, c = pick_several(rng, [study.exposure, study.x.column, study.other.column], 3)
    is_nested, lost = pick(
        rng, [(True, 0), (False, 0), (rng.random() < 0.8, int(rng.integers(8, 40)))]
    )
    nested, crossed = [([a], [a, c]), ([a], [a, b, c]), ([a, b], [a, b, c])], [([a], [b, c])]
    first, second = pick(rng, nested if is_nested else [*crossed, ([a, b], [a, c])])
    data, lines = study.simulate(rng, rows, slopes=(0.6, 0.4, 0.3)), []
    for name, terms, used in (("A", first, rows), ("B", second, rows - lost)):
        kept = {column: values[:used] for column, values in data.items()}
        model = Glm(f"{study.outcome} ~ {' + '.join(terms)}", kept)
        columns = ", ".join(f"`{term}`" for term in terms)
        lines.append([name, columns, used, fixed(model.deviance, 1), fixed(model.aic, 1)])
    options = {
        "both": "A likelihood-ratio test is valid, and the two AICs are also comparable.",
        "aic": "A likelihood-ratio test is not valid, but the two AICs are comparable.",
        "test": "A likelihood-ratio test is valid, but the two AICs are not comparable.",
        "neither": "A likelihood-ratio test is not valid, and the AICs are not comparable.",
    }
    hints = {
        "both": "The test needs one model to be nested in the other, and both need the same rows.",
        "aic": "AICs are sums over rows. Were these summed over the same rows?"
        if lost
        else "Can you turn B into A by setting slopes to zero? That is what nested means.",
        "test": "AICs need only the same outcomes on the same rows, and the test needs that too.",
        "neither": "Both fits used all the rows. AICs do not even need the models to be nested.",
    }
    key = "neither" if lost else "both" if is_nested else "aic"
    reasons = {
        "both": f"""Both used all {rows} rows, so the AICs can be compared. B is A with
            {"one more slope" if len(second) == len(first) + 1 else "two more slopes"}, so they are
            nested, and the test is valid too.""",
        "aic": f"""Both used all {rows} rows, so the AICs can be compared, and lower is better. But
            A has `{first[-1]}`, which B lacks, and B has `{c}`, which A lacks. Neither is nested
            in the other, so the test does not apply.""",
        "neither": f"""B used {lost} fewer rows than A. A deviance is a sum over rows, so losing
            rows lowers it, and the AIC with it, even if `{c}` is useless. Refit A to B's
            {rows - lost} rows before comparing them."""
        + ("" if is_nested else " Even then use only the AICs, as the models are not nested."),
    }
    return Choice(
        [
            f"""{study.opening(rows)} Two logistic regressions were fitted to that outcome. The
            software left out any row with a gap in a column that the model needed.""",
            table(["Model", "Predictors", "Rows used", "Deviance", "AIC"], *lines),
            "How can these two fits be compared, as they stand?",
        ],
        right=options[key],
        wrong=[(options[each], hints[each]) for each in options if each != key],
        worked=reasons[key],
    )


def two_group_log_likelihood(counts: np.ndarray, log_odds: np.ndarray) -> np.ndarray:
    """Add up both groups, whose events and sizes are in the two rows of `counts`."""
    events, sizes = counts
    return np.sum(events * log_odds - sizes * np.logaddexp(0, log_odds), axis=-1)


@question("plot", section=15)
def two_tests_in_a_picture(rng: Generator) -> Choice:
    """The Wald and likelihood-ratio tests, from the profile and its parabola."""
    study = pick(rng, STUDIES)
    wanted = (rng.random() < 0.5, rng.random() < 0.5)  # whether Wald rejects, and whether G does
    # The tests seldom disagree, so draw many tables, and keep the first that will do.
    events, sizes = (
        rng.integers([8, 1], [70, 4], (600, 2)),
        rng.integers([300, 8], [500, 45], (600, 2)),
    )
    log_odds, null = logit(events / sizes), logit(events.sum(1) / sizes.sum(1))[:, None]
    slopes, se = np.diff(log_odds)[:, 0], np.sqrt(np.sum(1 / events + 1 / (sizes - events), 1))
    counts = np.array([events, sizes])
    peaks = two_group_log_likelihood(counts, log_odds)
    falls = np.array([(slopes / se) ** 2 / 2, peaks - two_group_log_likelihood(counts, null)]).T
    is_clear = np.where(wanted, (falls > 2.25) & (falls < 3.7), (falls > 0.6) & (falls < 1.65))
    suitable = is_clear.all(1) & (abs(falls[:, 0] - falls[:, 1]) > 0.25) & (abs(slopes) < 2.5)
    require(suitable.any())
    i = suitable.argmax()
    slope, (wald, real) = slopes[i], falls[i].round(1)
    sign = pick(rng, [-1, 1])  # either group may be the exposed one

    def draw(ax: Axes) -> None:
        grid = slope * np.linspace(-0.25, 2.25, 101)
        intercepts = null[i] + np.linspace(-1.5, 1.5, 601)[:, None, None]
        fits = two_group_log_likelihood(counts[:, i], intercepts + grid[:, None] * [0, 1])
        ax.plot(sign * grid, fits.max(0) - peaks[i], label="profile")
        ax.plot(sign * grid, -(((grid - slope) / se[i]) ** 2) / 2, label="parabola")
        ax.axvline(0, **GUIDE)
        ax.set(xlabel="Slope", ylabel="Log-likelihood\nminus its maximum", ylim=(-4.2, 0.2))
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
        ax.grid()

    def says(by_wald: bool, by_g: bool) -> str:
        return {
            (True, True): "The Wald test rejects it, and so does the likelihood-ratio test.",
            (True, False): "The Wald test rejects it, but the likelihood-ratio test does not.",
            (False, True): "The likelihood-ratio test rejects it, but the Wald test does not.",
            (False, False): "Neither the Wald test nor the likelihood-ratio test rejects it.",
        }[by_wald, by_g]

    on_wald = "The Wald test reads the parabola: z² is twice its fall at a slope of zero."
    on_g = "The likelihood-ratio test reads the profile: G is twice its fall at a slope of zero."
    return Choice(
        [
            f"""{study.opening()} Here is the profile log-likelihood of the slope for
            {study.factor}, and the parabola with the same peak and curvature.""",
            Picture(
                draw,
                f"""A solid profile and a dashed parabola both peak at a height of 0, at a slope of
                {fixed(sign * slope, 1)}. At a slope of zero, the profile is at {fixed(-real, 1)}
                and the parabola is at {fixed(-wald, 1)}.""",
            ),
            """What do the two tests say about a slope of zero, at the 5% level? The 5% point of
            chi-square with one degree of freedom is 3.84, which is 1.96².""",
        ],
        right=says(*wanted),
        wrong=[
            (says(not wanted[0], wanted[1]), f"Look at the dashed curve again. {on_wald}"),
            (says(wanted[0], not wanted[1]), f"Look at the solid curve again. {on_g}"),
            (says(not wanted[0], not wanted[1]), f"Check both. {on_wald} {on_g}"),
        ],
        worked=[
            f"""{on_wald} That is about 2 × {wald} = {fixed(2 * wald, 1)}, which is
            {"above" if wanted[0] else "below"} 3.84. {on_g} That is about 2 × {real} =
            {fixed(2 * real, 1)}, which is {"above" if wanted[1] else "below"} 3.84.""",
            """The two statistics differ because the profile is lopsided. When they disagree
            sharply, prefer the likelihood-ratio test, which uses the real shape. But with few
            events, a p-value just under 0.05 is weak evidence.""",
        ],
    )


@question("method", section="The score test")
def which_tests_can_be_done(rng: Generator) -> Choice:
    """What each of the three tests needs."""
    study = pick(rng, STUDIES)
    needs = {
        "Wald": "the new slope's estimate and standard error, from the larger model's fit",
        "likelihood-ratio": "the maximised log-likelihoods of both models",
        "score": "the larger model's score and information, taken at the smaller model's fit",
    }
    held = {
        "Wald": "the row for the new slope in the larger model's table of coefficients",
        "likelihood-ratio": "the residual deviance of each model",
        "score": "the larger model's gradient and Hessian, with the new slope at zero and the "
        "other coefficients at the smaller model's estimates",
    }
    lacking = {
        "Wald": "The notes give neither.",
        "likelihood-ratio": "The notes give the deviance of only one.",
        "score": "The gradient at the larger model's own maximum is no help: it is always zero.",
    }
    possible = pick_several(rng, list(needs), pick(rng, [1, 2]))
    notes = [held[test] for test in possible]
    if "likelihood-ratio" not in possible:
        notes.append(f"the residual deviance of the {pick(rng, ['smaller', 'larger'])} model")
    if "score" not in possible:
        notes.append("the larger model's gradient at its own maximum")

    def named(tests: list[str]) -> str:
        can = " and ".join(f"the {test} test" for test in needs if test in tests)
        cannot = " or ".join(f"the {test} test" for test in needs if test not in tests)
        return f"You can do {can}, but not {cannot}."

    def hint(tests: list[str]) -> str:
        misjudged = (test for test in needs if (test in tests) != (test in possible))
        return " ".join(f"The {test} test needs {needs[test]}." for test in misjudged)

    sets = [*([test] for test in needs), *([t for t in needs if t != test] for test in needs)]
    others = pick_several(rng, [each for each in sets if set(each) != set(possible)], 3)
    return Choice(
        [
            f"""{study.opening()} A smaller model has {study.x.words} as its predictor, and a larger
            one adds a slope for {study.factor}. Both are for the same rows. You do not have the
            data, but only a colleague's notes, which give:""",
            "\n".join(f"- {note}" for note in pick_several(rng, notes, len(notes))),
            "Which tests of the new slope can you work out exactly from these notes?",
        ],
        right=named(possible),
        wrong=[(named(each), hint(each)) for each in others],
        worked=[
            *(
                f"The {test} test needs {needs[test]}. "
                + (f"It can be done from {held[test]}." if test in possible else lacking[test])
                for test in needs
            ),
            f"""In a large study, the three would say much the same about {study.factor}, but they
            are different statistics.""",
        ],
    )


@question("output", section=16)
def signs_of_separation(rng: Generator) -> Choice:
    """Telling separation from a weak predictor, and from a strong one."""
    study, rows, few = pick(rng, STUDIES), int(rng.integers(150, 300)), int(rng.integers(22, 32))
    case, name = pick(rng, ["all", "zero", "weak", "strong"]), study.exposure
    data = study.simulate(rng, rows, slopes=(0, 0.6, 0))
    events = {"all": few, "zero": 0, "weak": few // 3, "strong": few - 6}[case]
    data[name] = 1.0 * (np.arange(rows) < few)
    data[study.outcome][:few] = np.arange(few) < events
    model, is_separated = both_predictors(study, data), case in ("all", "zero")
    require(is_separated or (model.p[name] > 0.3 if case == "weak" else model.p[name] < 0.005))
    slope, se = model.coef[name], model.se[name]
    # Under separation, rounding error reaches the sixth decimal place of the standard error.
    require(abs(1e5 * se % 1 - 0.5) > 0.25, "R could round the fifth decimal place either way")
    require(model.se[study.x.column] > 0.01, "R would print a sixth decimal place")
    row = f"an estimate of {fixed(slope)}, with a standard error of {fixed(se)}"
    options = {
        "all": f"Every {study.unit} {study.exposed} {study.had_event}. Report the counts.",
        "zero": f"No {study.unit} {study.exposed} {study.had_event}. Report the counts.",
        "weak": "The fit has worked, but the association is unclear. Report an interval.",
        "strong": "The fit has worked, and the association is clear. Report an interval.",
        "drop": f"The p-value shows that `{name}` is of no use. Drop it from the model.",
    }
    if is_separated:
        sign = "Look at the sign. Log odds run up as a risk nears 1, and down as it nears 0."
        hints = {
            "all": sign,
            "zero": sign,
            "weak": f"Look at the sizes. Would a sound fit to a column of 0s and 1s give {row}?",
            "strong": f"The estimate is huge, but see its standard error, {fixed(se)}. Why so big?",
            "drop": "That p-value rests on the standard error. Is the standard error believable?",
        }
        worked = f"""The row has {row}. A huge estimate with a far larger standard error is the
            sign of separation. It is {"positive" if slope > 0 else "negative"}, so the risk in
            that group is heading for {int(slope > 0)}: {events} of its {few} {study.units}
            {study.had_event}. There is no maximum, and the estimate is only where R stopped, after
            {model.iterations} iterations. Report the counts, and not that row or its p-value."""
    else:
        hints = {
            "all": f"Then the estimate would run off upwards. But the row has {row}.",
            "zero": f"Then the estimate would run off downwards. But the row has {row}.",
            "weak": f"The fit has worked. But the estimate is {fixed(abs(slope / se), 1)} standard "
            "errors from zero.",
            "strong": "The fit has worked. But look at the p-value: could the slope be zero?",
            "drop": "A large p-value does not show that a slope is zero. Work out the interval."
            if case == "weak"
            else "This p-value is small, which is evidence that the slope is not zero.",
        }
        low, high = np.exp(round(slope, 2) + np.array([-1.96, 1.96]) * round(se, 2))
        worked = f"""The row has {row}. Both are of an ordinary size, and R needed only
            {model.iterations} iterations, so there is no sign of separation. The 95% Wald interval
            for the odds ratio runs from about {fixed(low, 1)} to {fixed(high, int(high < 10))}. It
            {"holds 1, but also" if case == "weak" else "is wide, but holds only"} odds ratios well
            away from 1."""
    return Choice(
        [
            f"{study.opening(rows)} {study.legend(name, study.x.column)}",
            model.summary(),
            f"What does the row `{name}` point to, and what should be done?",
        ],
        right=options[case],
        wrong=[(options[key], hints[key]) for key in options if key != case],
        worked=worked,
    )


@question("interpret", section=13)
def report_a_summary(rng: Generator) -> Written:
    """From R's summary to a sentence for a paper."""
    study, rows = pick(rng, STUDIES), int(rng.integers(200, 500))
    model = both_predictors(study, study.simulate(rng, rows, slopes=(0.5, 0.5, 0)))
    slope, se = round(model.coef[study.exposure], 3), round(model.se[study.exposure], 3)
    p, null, fitted = (
        model.p[study.exposure],
        round(model.null_deviance, 2),
        round(model.deviance, 2),
    )
    require(slope > 0.1 and (0.002 < p < 0.03 or p > 0.1) and null - fitted > 8)
    ratio, low, high = map(fixed, np.exp([slope, slope - 1.96 * se, slope + 1.96 * se]))
    g, chance = fixed(null - fitted), percent(p, 1 if p < 0.1 else 0)
    finding = (
        f"there was evidence that {study.factor} was associated with higher odds of {study.event}"
        if p < 0.05
        else f"there was no clear evidence that {study.factor} was associated with {study.event}"
    )
    return Written(
        [
            f"""{study.opening(rows)} The study was observational.
            {study.legend(study.exposure, study.x.column)}""",
            model.summary(),
            f"""(a) Report the result for `{study.exposure}` in a sentence for a paper, with an odds
            ratio and its 95% Wald interval (use 1.96). Say whether there is evidence of an
            association.""",
            "(b) Say what its p-value is the probability of.",
            """(c) Test whether both slopes are zero. For 1, 2 and 3 degrees of freedom, the 5%
            points of chi-square are 3.84, 5.99 and 7.81.""",
        ],
        worked=[
            f"""(a) The odds ratio is exp({fixed(slope, 3)}) = {ratio}, and the ends are
            exp({fixed(slope, 3)} ± 1.96 × {fixed(se, 3)}). “After adjusting for
            {study.x.words}, {finding} (odds ratio {ratio}, 95% Wald interval {low} to {high}).”""",
            f"""(b) If the true slope were zero, about {chance} of such studies would give a z at
            least as far from zero as this one, on either side.""",
            f"""(c) G = {fixed(null)} − {fixed(fitted)} = {g}, on 2 degrees of freedom. That is
            above 5.99, so we reject the hypothesis that both slopes are zero.""",
        ],
        points=[
            f"Gives an odds ratio of about {ratio}, with an interval of about {low} to {high}.",
            f"Speaks of odds and of association, with {study.x.words} adjusted for or held fixed.",
            "Says that there is evidence of an association."
            if p < 0.05
            else "Calls the evidence unclear, without claiming that there is no association.",
            "Says that p is the chance of a result at least as extreme, if the slope is 0.",
            f"Finds G = {g}, compares it with 5.99, and rejects the null model.",
        ],
    )


@question("derive", section=7)
def derive_a_newton_step(rng: Generator) -> Written:
    """The score, the information and Newton's step, for one coefficient."""
    x = np.sort(rng.permutation([-3, -2, -1, 1, 2, 3, 4])[:4])
    y = rng.permutation([0, 1, *rng.integers(0, 2, 2)])
    terms = (y - 0.5) * x
    require(terms.min() < 0 < terms.max() and abs(terms.sum()) >= 1)  # not separated
    score, information = terms.sum(), x @ x / 4
    return Written(
        [
            """Suppose that independent outcomes yᵢ, each 0 or 1, have log odds βxᵢ, with no
            intercept. Write pᵢ for the probability that yᵢ = 1. The log-likelihood is
            ℓ(β) = Σ [yᵢβxᵢ − ln(1 + exp(βxᵢ))].""",
            "(a) Derive ℓ′(β) and ℓ″(β) in terms of xᵢ, yᵢ and pᵢ.",
            "(b) Show that ℓ is concave, and say why that helps a search.",
            "(c) Derive Newton's step from the second-order Taylor approximation.",
            "(d) Take one step from β = 0, with these rows.",
            table(["x", "y"], *zip((fixed(each, 0) for each in x), y, strict=True)),
        ],
        worked=[
            """(a) By the chain rule, ln(1 + exp(βxᵢ)) has the derivative
            xᵢ exp(βxᵢ)/(1 + exp(βxᵢ)), which is xᵢpᵢ. So ℓ′ = Σ (yᵢ − pᵢ)xᵢ. The derivative of the
            sigmoid is p(1 − p), so pᵢ has the derivative pᵢ(1 − pᵢ)xᵢ, and
            ℓ″ = −Σ pᵢ(1 − pᵢ)xᵢ².""",
            """(b) Neither pᵢ(1 − pᵢ) nor xᵢ² can be negative, so ℓ″ ≤ 0 for every β. Two peaks
            would need a dip between them, and a concave function has none. So any maximum found is
            the global one.""",
            """(c) For a step d, ℓ(β + d) is about ℓ + ℓ′d + ½ℓ″d². The derivative of that in d is
            ℓ′ + ℓ″d, which is zero at d = −ℓ′/ℓ″.""",
            f"""(d) At β = 0 every pᵢ is ½. The terms (yᵢ − ½)xᵢ are
            {", ".join(fixed(each, 1) for each in terms)}, so ℓ′ = {fixed(score, 1)}. Also
            ℓ″ = −¼ × {x @ x} = {fixed(-information)}. The new β is
            {fixed(score, 1)}/{fixed(information)} = {fixed(score / information, 3)}.""",
        ],
        points=[
            "Derives ℓ′ = Σ (yᵢ − pᵢ)xᵢ.",
            "Derives ℓ″ = −Σ pᵢ(1 − pᵢ)xᵢ².",
            "Argues that ℓ″ is never positive, so that any maximum is the global one.",
            "Maximises the Taylor approximation, to get the step −ℓ′/ℓ″.",
            f"Reaches a new β of about {fixed(score / information)}.",
        ],
    )


@question("criticise", section=17)
def criticise_an_interval_for_a_risk(rng: Generator) -> Written:
    """An interval built on the wrong scale, far from the data."""
    study = pick(rng, STUDIES)
    x = study.x
    first, last, at = (round(x.mean + each * x.sd) for each in (-1.5, 0.5, 2.8))
    log_odds, se = uniform(rng, 1.5, 2.6), uniform(rng, 0.8, 1.2)
    risk = expit(log_odds)
    margin = 1.96 * se * risk * (1 - risk)
    require(risk + margin > 1.02)
    ends = round(log_odds - 1.96 * se, 2), round(log_odds + 1.96 * se, 2)
    low, high = map(fixed, expit(ends))
    return Written(
        [
            f"""{study.opening()} Its one predictor, {x.words}, ran from {first} to {last}
            {x.units}. At {at} {x.units}, the fitted straight line gives log odds of
            {fixed(log_odds)}, with a standard error of {fixed(se)}. The report says:""",
            f"""> At {at} {x.units}, the probability of {study.event} is {fixed(risk)} ±
            {fixed(margin)} (95% interval). Adding a squared term did not improve the fit
            (p = {fixed(uniform(rng, 0.2, 0.7))}), so the line is right, and this interval allows
            for everything that we do not know.""",
            """Criticise the interval, the use of the p-value, and the final claim. Work out a
            better 95% interval under the same model, using 1.96.""",
        ],
        worked=[
            f"""The interval reaches about {fixed(round(risk, 2) + round(margin, 2))}, which no
            probability can. Build it on the log odds instead: {fixed(log_odds)} ± 1.96 ×
            {fixed(se)} runs from {fixed(ends[0])} to {fixed(ends[1])}. The sigmoid of each end
            gives {low} to {high}.""",
            f"""A large p-value does not show that there is no bend. It says only that these data,
            which stop at {last} {x.units}, did not detect one.""",
            f"""An interval allows for luck in the sample, given the model. It leaves out doubt
            about the form of the curve, and {at} {x.units} is far beyond the data, where that
            doubt can be the larger. The report should state the assumption.""",
        ],
        points=[
            "Notes that the interval passes 1, or should not be symmetric about the probability.",
            f"Builds it on the log odds, and converts the ends to about {low} and {high}.",
            "Says that a large p-value does not show that the line is right.",
            f"Says that {at} {x.units} is outside the data, and that the interval leaves out doubt "
            "about the form of the curve.",
        ],
    )
