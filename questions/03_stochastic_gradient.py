"""Questions on lesson 03: separation, penalties and stochastic gradient descent."""

from itertools import permutations

import numpy as np
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.optimize import brentq
from scipy.special import expit

import lessons_lib as ll
from lessons_lib.plots.style import EVENT, NON_EVENT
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

# For each outcome: something that results from the event, and something that was so beforehand.
AFTER_AND_BEFORE = {
    "infected": ("was later readmitted to have the infection treated", "came in with severe burns"),
    "defaulted": ("was later sued for the unpaid loan", "had been bankrupt before applying"),
    "withdrew": ("was refunded the fees on leaving", "enrolled without the usual qualifications"),
    "cancelled": ("filled in the survey on why they had left", "had joined through a free offer"),
    "late": ("earned a refund for missing its deadline", "was posted without a postcode"),
    "resigned": ("had an exit interview with a manager", "was hired through an agency"),
}


def two_figures(number: float) -> str:
    """Write a positive number to two significant figures."""
    rounded = float(f"{number:.2g}")
    return fixed(rounded, max(0, 1 - int(np.floor(np.log10(rounded)))))


def firth_odds_ratio(a: int, b: int, c: int, d: int) -> tuple[float, float, float]:
    """Give Firth's odds ratio for a two-by-two table, and its 95% profile-likelihood interval."""
    counts = np.array([a, b, c, d]) + 0.5
    move = np.array([1, -1, -1, 1])  # the best fit at any odds ratio keeps the table's totals

    def beyond_the_limit(shift: float) -> float:
        return float(2 * counts @ np.log(counts / (counts + shift * move)) - 3.8415)

    low = brentq(beyond_the_limit, 1e-9 - counts[[0, 3]].min(), 0)
    high = brentq(beyond_the_limit, 0, counts[[1, 2]].min() - 1e-9)
    ratios = [float(np.prod((counts + shift * move) ** move)) for shift in (0, low, high)]
    return ratios[0], ratios[1], ratios[2]


@question("plot", section=1)
def kind_of_separation(rng: Generator) -> Choice:
    """Overlap, complete separation or quasi-complete separation."""
    study, case = pick(rng, STUDIES), pick(rng, ["overlap", "complete", "quasi"])
    values = np.sort(rng.choice(15, 11, replace=False)) + int(study.x.mean) - 7
    cut = int(rng.integers(4, 8))
    lower, upper = values[:cut].tolist(), values[cut:].tolist()
    if case == "quasi":
        lower.append(upper[0])
    if case == "overlap":
        lower[-1], upper[0] = upper[0], lower[-1]
    events, others = pick(rng, [(lower, upper), (upper, lower)])

    def draw(ax: Axes) -> None:
        ax.plot(events, np.ones(len(events)), **EVENT)
        ax.plot(others, np.zeros(len(others)), **NON_EVENT)
        ax.set(xlabel=f"{study.x.words.capitalize()} ({study.x.units})", ylim=(-0.5, 1.5))
        ax.set_xticks(range(values[0], values[-1] + 1))
        ax.set_yticks([0, 1], ["No", "Yes"])
        ax.set_ylabel(study.event.capitalize())
        ax.tick_params(axis="x", labelsize=11)
        ax.grid(axis="x")

    finite, infinite = "the slope has a finite estimate", "the slope has no finite estimate"
    options = {
        "overlap": (f"There is no separation, and {finite}.",
            "Look for a cut-off that leaves no row on its wrong side. There is one."),
        "complete": (f"Separation is complete, and {infinite}.",
            "Complete separation needs a gap between the two outcomes. Look where they meet."),
        "quasi": (f"Separation is quasi-complete, and {infinite}.",
            """That needs both outcomes exactly on the cut-off, and all the other rows on their
            correct sides. Look where the outcomes meet."""),
        "perfect fit": (f"Separation is complete, and {finite}.",
            """Those cannot both hold. With complete separation, a steeper curve always fits
            better."""),
        "held by ties": (f"Separation is quasi-complete, and {finite}.",
            """Those cannot both hold. Rows on the cut-off keep their probabilities as the curve
            steepens, so they do not hold the slope back."""),
    }  # fmt: skip
    reading = {
        "overlap": """Any cut-off leaves a row on its wrong side. A very steep curve would make that
            row's outcome very unlikely, so the log-likelihood has a maximum.""",
        "complete": """A cut-off in the gap splits them completely. A steeper curve always fits
            better, so the log-likelihood has no maximum.""",
        "quasi": f"""Two rows lie on a cut-off at {upper[0]}, and the rest are on their correct
            sides. A steeper curve fits the rest better and costs those two nothing, so the
            log-likelihood has no maximum.""",
    }
    return Choice(
        [
            f"{study.opening(len(events) + len(others))} Each point is one {study.unit}.",
            Picture(
                draw,
                f"""The outcome against {study.x.words}. The events are at {str(events)[1:-1]}.
                The non-events are at {str(others)[1:-1]}.""",
            ),
            """A logistic regression on this predictor is fitted by maximum likelihood. What is
            true?""",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"""The events run from {min(events)} to {max(events)}, and the non-events from
            {min(others)} to {max(others)}. {reading[case]}""",
    )


@question("output", section=2)
def counts_behind_a_coefficient(rng: Generator) -> Choice:
    """What a row of R's output says about the counts at one level."""
    study, case = pick(rng, STUDIES), pick(rng, ["all", "none", "higher", "lower"])
    sizes = [int(size) for size in rng.integers([50, 40, 7], [90, 80, 16])]
    few = int(rng.integers(1, 3))
    south = {"all": sizes[2], "none": 0, "higher": sizes[2] - few, "lower": few}[case]
    events = [int(size * rng.uniform(0.35, 0.65)) for size in sizes[:2]] + [south]
    require(abs(south / sizes[2] - events[0] / sizes[0]) > 0.3)
    outcomes = np.concatenate([np.arange(n) < k for n, k in zip(sizes, events, strict=True)])
    data = {study.outcome: 1.0 * outcomes, "region": np.repeat(["east", "north", "south"], sizes)}
    model = Glm(f"{study.outcome} ~ region", data)
    estimate, se = model.coef["regionsouth"], model.se["regionsouth"]
    separated = case in ("all", "none")
    sign = f"The estimate for the south is {'positive' if estimate > 0 else 'negative'}."
    size = (
        "See how much larger the standard error is than the estimate, which is itself huge."
        if separated
        else "That would give a huge estimate, with a standard error in the hundreds or more."
    )
    too_high, too_low = (size, sign) if estimate > 0 else (sign, size)
    options = {
        "all": ("It was 100%, and so above the share in the east.",
            f"A share of 100% is separation, with log odds that run upwards. {too_high}"),
        "none": ("It was 0%, and so below the share in the east.",
            f"A share of 0% is separation, with log odds that run downwards. {too_low}"),
        "higher": ("It was above the share in the east, but not 100%.",
            f"That would give an ordinary positive estimate. {too_high}"),
        "lower": ("It was below the share in the east, but not 0%.",
            f"That would give an ordinary negative estimate. {too_low}"),
        "same": ("It was very close to the share in the east.",
            "Close shares would give an estimate near zero. A p-value does not measure closeness."),
    }  # fmt: skip
    return Choice(
        [
            f"""{study.opening(sum(sizes))} {study.legend()} Each {study.unit} is from one of three
            regions, and the east is the reference level. R gave no warning.""",
            model.summary(whole=False),
            f"""What can you tell about the share of {study.units} in the south that
            {study.had_event}?""",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=[
            f"The row `regionsouth` has an estimate of {fixed(estimate, 1)}, and a standard error "
            f"of {fixed(se, 1)}.",
            """A huge estimate with a far larger standard error is the sign of separation: the whole
            level had one outcome. The sign of the estimate says which. Its size and its p-value
            mean nothing."""
            if separated
            else """Both are of ordinary size, so both outcomes occurred there. The sign of the
            estimate says whether the share is above or below that of the reference level.""",
            f"In fact the count was {south} of {sizes[2]}, against {events[0]} of {sizes[0]} in "
            "the east.",
        ],
    )


@question("method", section="Drop it, or merge it?")
def remedy_for_separation(rng: Generator) -> Choice:
    """What to do about a predictor that separates the outcomes."""
    study = pick(rng, [each for each in STUDIES if each.outcome in AFTER_AND_BEFORE])
    after, before = AFTER_AND_BEFORE[study.outcome]
    case, marked = pick(rng, ["drop", "firth", "ridge"]), int(rng.integers(5, 10))
    rows = 10 * int(rng.integers(50, 90))
    events = int(rng.integers(25, 35) if case == "ridge" else rng.integers(90, 140))
    aim = (
        f"to predict risks for new {study.units} from 30 predictors, with no need for odds ratios"
        if case == "ridge"
        else "to report adjusted odds ratios, with intervals, for five possible risk factors"
    )
    result = "This column is a result of the outcome, and no way of fitting makes it a risk factor."
    options = {
        "drop": ("Leave that column out, and fit the rest by maximum likelihood.",
            """The column was known beforehand, and may be the strongest predictor. Separation alone
            is no reason to lose it."""),
        "firth": ("Keep that column, and use the coefficients from Firth's method.",
            f"Firth's estimate would be finite. {result}" if case == "drop" else
            """Firth's penalty inflates rare risks, by nearly half an event for each coefficient.
            Set that beside the number of events here."""),
        "ridge": ("Keep that column, and use ridge with λ chosen on held-out rows.",
            f"The ridge estimate would be finite. {result}" if case == "drop" else
            "Ridge's intervals make no allowance for its shrinkage, and the aim needs intervals."),
        "persist": ("Keep that column, and allow maximum likelihood more iterations.",
            "There is no maximum to reach. More iterations only make the coefficient larger."),
    }  # fmt: skip
    reason = {
        "drop": """But it comes after the event, and because of it. So it is no risk factor, and it
            must go.""",
        "firth": """It was known beforehand, and separation is no reason to drop it. For odds
            ratios, use Firth's method, with profile-likelihood intervals and the counts.""",
        "ridge": f"""It was known beforehand, and separation is no reason to drop it. With {events}
            events for 30 predictors, the risks need shrinkage. Standardise, and choose ridge's λ by
            the log loss on held-out rows.""",
    }
    return Choice(
        [
            f"""{study.opening(rows)} There were {events} events. The aim is {aim}. One of these is
            a column that says whether the {study.unit} {after if case == "drop" else before}. That
            is so for {marked} {study.units}, and all {marked} {study.had_event}.""",
            "Which plan suits that aim?",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"With {marked} events out of {marked}, the column separates the outcomes. "
        + reason[case],
    )


@question("calculate", section=3)
def ridge_penalised_likelihood(rng: Generator) -> Number:
    """The log-likelihood with a ridge penalty."""
    study, strength = pick(rng, STUDIES), pick(rng, [3, 4, 5, 6, 8])
    intercept, fit = uniform(rng, -1.8, -0.6, 1), uniform(rng, -68, -50, 1)
    first, second = uniform(rng, 0.4, 1.8, 1), uniform(rng, -1.6, -0.4, 1)
    require(abs(first + second) > 0.25, "squaring their sum would look like having no penalty")
    squares = first**2 + second**2
    penalty = strength / 2 * squares
    return Number(
        [
            f"""{study.opening(100)} A logistic model with two standardised predictors is fitted by
            ridge, with λ = {strength}. The penalty has its usual form, λ/2 times a sum of squares.
            At one stage of the search, the log-likelihood is {fixed(fit, 1)} and the coefficients
            are these.""",
            table(
                ["Term", "Coefficient"],
                ["Intercept", fixed(intercept, 1)],
                [study.x.words.capitalize(), fixed(first, 1)],
                [study.other.words.capitalize(), fixed(second, 1)],
            ),
            "What is the penalised log-likelihood?",
        ],
        answer=fit - penalty,
        decimals=2,
        tolerance=0.06,
        mistakes=[
            (
                fit - penalty - strength / 2 * intercept**2,
                """You penalised the intercept too. It is left free, so that the model still matches
                the overall share of events.""",
            ),
            (fit + penalty, "You added the penalty, which would reward large slopes."),
            (fit - 2 * penalty, "You multiplied the sum of squares by λ, and not by half of λ."),
            (
                fit - strength / 2 * (first + second) ** 2,
                """You added the slopes and then squared. Square each first, so that they cannot
                cancel.""",
            ),
            (penalty, "That is the penalty alone. Now combine it with the log-likelihood."),
        ],
        worked=f"""Only the slopes are penalised. Their squares add up to {first}² +
            {bracketed(second, 1)}² = {fixed(squares)}, so the penalty is {strength}/2 ×
            {fixed(squares)} = {fixed(penalty, 3)}. The penalised log-likelihood is
            {fixed(fit, 1)} − {fixed(penalty, 3)} = {fixed(fit - penalty, 3)}. Ridge looks for the
            coefficients that make this highest.""",
    )


@question("calculate", section=4)
def firth_from_a_table(rng: Generator) -> Number:
    """Firth's odds ratio for a table with an empty cell."""
    study = pick(rng, STUDIES)
    a, b, c, d = int(rng.integers(3, 8)), 0, int(rng.integers(9, 30)), int(rng.integers(15, 60))
    odds, other_odds = (a + 0.5) / 0.5, (c + 0.5) / (d + 0.5)
    odds_ratio = odds / other_odds
    require(odds_ratio < 40)
    return Number(
        [
            study.opening(a + b + c + d),
            table(
                [study.units.capitalize(), study.had_event.capitalize(), "Did not", "Total"],
                [study.exposed, a, b, a + b],
                [study.unexposed, c, d, c + d],
            ),
            f"""A logistic regression on this one predictor is fitted by Firth's method. What is its
            odds ratio of {study.event}, for {study.units} {study.exposed} compared with those
            {study.unexposed}?""",
        ],
        answer=odds_ratio,
        decimals=1,
        tolerance=0.2,
        mistakes=[
            (
                (a / 0.5) / (c / d),
                "You changed only the empty cell. Firth's method treats all four counts alike.",
            ),
            (
                (a + 1) / ((c + 1) / (d + 1)),
                "You added 1 to each count, which is more than Firth's method adds.",
            ),
            (
                (a + 0.5) / (a + 1) / ((c + 0.5) / (c + d + 1)),
                "That is a ratio of risks. Odds divide the events by the non-events.",
            ),
            (np.log(odds_ratio), "That is Firth's slope, the logarithm of the odds ratio."),
            (1 / odds_ratio, "That is upside down. The odds of the first group named go on top."),
        ],
        worked=f"""With one yes-or-no predictor, Firth's method adds a half to each of the four
            counts. The odds become {a + 0.5}/0.5 = {fixed(odds, 0)} and {c + 0.5}/{d + 0.5}, so the
            odds ratio is {fixed(odds, 0)} × {d + 0.5}/{c + 0.5} = {fixed(odds_ratio, 1)}. It rests
            on just {a} {study.units}, so report it with the counts and a profile-likelihood
            interval.""",
    )


@question("output", section=5)
def reading_a_firth_interval(rng: Generator) -> Choice:
    """What a journal's table of counts and Firth's odds ratio shows."""
    study, case = pick(rng, MISHAPS), pick(rng, ["higher", "lower", "open"])
    small, large = int(rng.integers(5, 15)), int(rng.integers(120, 260))
    risk = rng.uniform(*{"higher": (0.2, 0.5), "lower": (0.35, 0.6), "open": (0.01, 0.04)}[case])
    a, c = small if case == "higher" else 0, round(large * risk)
    ratio, low, high = firth_odds_ratio(a, small - a, c, large - c)
    require({"higher": 2 < low < ratio < 80, "lower": high < 0.6, "open": ratio > 1.5}[case])
    estimate, interval = two_figures(ratio), f"{two_figures(low)} to {two_figures(high)}"
    options = {
        "higher": ("They are good evidence of higher odds, by a very uncertain factor.",
            """Look at the counts and the interval. When events are rare, Firth's added half can
            give an odds ratio above 1 to a group with no events.""" if case == "open" else
            "Higher odds would need an interval that lies above 1. See where this one lies."),
        "lower": ("They are good evidence of lower odds, by a very uncertain factor.",
            f"""No events among {small} is just what you would expect at the other group's risk.
            Look at the interval.""" if case == "open" else
            "Lower odds would need an interval that lies below 1. See where this one lies."),
        "open": ("They leave it open whether the odds are higher or lower.",
            "The interval is very wide, but width is not the test. See whether it includes 1."),
        "precise": ("They are good evidence that the odds ratio is very near 1.",
            f"An interval that includes 1 does not show equality. This one runs from {interval}.")
            if case == "open" else
            (f"They are good evidence that the odds ratio is very near {estimate}.",
            f"In so small a group the estimate alone means little. The interval is {interval}."),
    }  # fmt: skip
    reading = {
        "higher": "It lies wholly above 1, so the odds are higher. It is too wide to fix the size.",
        "lower": "It lies wholly below 1, so the odds are lower. It is too wide to fix the size.",
        "open": f"""It allows far lower odds and far higher odds. The estimate, {estimate}, is above
            1 only because of the half that Firth's method adds to a count of zero.""",
    }
    return Choice(
        [
            f"""{study.opening(small + large)} The odds ratio is by Firth's method, with a 95%
            profile-likelihood interval.""",
            table(
                [study.units.capitalize(), "Events", "Odds ratio", "95% interval"],
                [study.unexposed, f"{c} of {large}", "reference", ""],
                [study.exposed, f"{a} of {small}", estimate, interval],
            ),
            f"""What do these data say about the odds of {study.event} for {study.units}
            {study.exposed}, compared with the others?""",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"With {a} events in {small}, read the interval first: {interval}. {reading[case]}",
    )


@question("flaw", section=5)
def flaw_in_a_ridge_analysis(rng: Generator) -> Choice:
    """The flaw, if any, in an analysis by ridge."""
    study, case = pick(rng, STUDIES), pick(rng, ["units", "new", "lambda", "intervals", "sound"])
    predictors, rows = int(rng.integers(12, 25)), 10 * int(rng.integers(30, 70))
    scaling = "We standardised the predictors, and fitted a logistic model by ridge."
    if case == "units":
        scaling = "We fitted a logistic model by ridge. No predictor was rescaled at any stage."
    judged_on = "the rows used for fitting" if case == "lambda" else "rows held out from fitting"
    source = "its own" if case == "new" else "our study's"
    new = f"Each new batch of {study.units} is scaled by {source} means and standard deviations."
    if case == "units":
        new = f"The fitted equation is applied directly to each new batch of {study.units}."
    intervals = (
        "Odds ratios come from the same fit, with 95% Wald intervals."
        if case == "intervals"
        else "Odds ratios come from a second fit by Firth's method, with 95% profile intervals."
    )
    options = {
        "units": ("The predicted risks depend on the predictors' original units.",
            """Ridge does depend on the units, but standardised predictors are the same in any
            units."""),
        "new": ("A new row's predicted risk depends on the rest of its batch.",
            "Nothing is worked out from the new batch, so each row in it is scored by itself."),
        "lambda": ("The rule for λ is bound to pick the weakest penalty on offer.",
            "That happens when λ is judged on the rows that were fitted. See which rows judge it."),
        "intervals": ("The intervals can mislead, since they come from the ridge fit.",
            "That is the trouble with ridge's own intervals. See which fit these come from."),
        "sound": ("The scaling, the choice of λ and the intervals are each sound.",
            """One of them is not. Take the sentences in turn, and ask what each does to the
            results."""),
    }  # fmt: skip
    reason = {
        "units": """The predictors were not standardised. Smaller units need a smaller slope, which
            ridge penalises less, so a change of units changes the risks. Standardise first.""",
        "new": """Scaling a batch by its own means makes it look average, even if all its members
            are at high risk. Use the means and standard deviations of the fitted rows.""",
        "lambda": """Any penalty worsens the fit to the rows that were fitted, so the smallest λ
            always wins on them. Choose λ by the log loss on held-out rows.""",
        "intervals": """Ridge pulls the slopes towards zero, and its intervals go with them, so they
            can miss a strong effect. Use Firth's method with profile-likelihood intervals.""",
        "sound": """The predictors are standardised, new rows get the same scaling, λ is judged on
            held-out rows, and the intervals do not come from ridge. Each step is sound.""",
    }
    return Choice(
        [
            f"{study.opening(rows)} It has {predictors} numeric predictors. Its methods say:",
            f"""> {scaling} We chose the λ with the lowest log loss on {judged_on}. {new}
            {intervals}""",
            "Which comment is right?",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"""With {predictors} predictors, ridge is a fair way to predict risks.
            {reason[case]}""",
    )


@question("calculate", section=8)
def one_update_by_hand(rng: Generator) -> Number:
    """One update of stochastic gradient descent."""
    study, rate, y = pick(rng, STUDIES), pick(rng, [0.2, 0.3, 0.4, 0.5]), int(rng.integers(2))
    intercept, slope = uniform(rng, -1.2, -0.2, 1), uniform(rng, 0.3, 1.2, 1)
    x = pick(rng, [-1, 1]) * uniform(rng, 1.3, 2.4, 1)
    log_odds = intercept + slope * x
    p = round(float(expit(log_odds)), 4)
    new = slope + rate * (y - p) * x
    require(abs(new) > 0.1)
    return Number(
        [
            f"""{study.opening()} A model has log odds β₀ + β₁x, where x is standardised
            {study.x.words}. It is trained by stochastic gradient descent on the log loss, one row
            at a time, with a learning rate of {rate} and no penalty.""",
            f"""So far β₀ = {fixed(intercept, 1)} and β₁ = {slope}. The next {study.unit} has
            x = {fixed(x, 1)}, and {"had" if y else "did not have"} the event. What is β₁ after
            this update?""",
        ],
        answer=new,
        decimals=3,
        tolerance=0.006,
        mistakes=[
            (
                slope - rate * (y - p) * x,
                "You stepped up the loss. An update should move this row's p towards its outcome.",
            ),
            (
                slope + rate * (y - p),
                "You used the intercept's step. A slope's step also involves x.",
            ),
            (
                slope + rate * (y - log_odds) * x,
                "You used the log odds in the residual. Turn them into a probability first.",
            ),
            (slope + (y - p) * x, "You left out the learning rate, which multiplies the step."),
            (new - slope, "That is the change in the slope. Add it to the old slope."),
        ],
        worked=f"""The log odds are {fixed(intercept, 1)} + {slope} × {bracketed(x, 1)} =
            {fixed(log_odds)}, so p = 1/(1 + exp({fixed(-log_odds)})) = {fixed(p, 4)}. The residual
            is y − p = {y} − {fixed(p, 4)} = {fixed(y - p, 4)}. The slope gains the learning rate
            times the residual times x, and becomes {slope} + {rate} × {bracketed(y - p, 4)} ×
            {bracketed(x, 1)} = {fixed(new, 3)}. That {"raises" if y else "lowers"} this row's
            probability, towards its outcome.""",
    )


@question("sentence", section=9)
def epochs_and_batches(rng: Generator) -> Choice:
    """What the batch size does to a run."""
    study, rows = pick(rng, STUDIES), 400 * int(rng.integers(2, 16))
    size, epochs = pick(rng, [rows, rows, 10, 25, 50]), pick(rng, [20, 30, 40, 60])
    noisy, updates = size < rows, rows // size
    uses = f"Each update uses {f'a sample of {size} of the' if noisy else 'all'} {rows:,} rows"
    # Each topic has a true sentence, a false one, and the reason.
    count = "The whole run updates the coefficients {:,} times."
    order = ["Shuffling the rows differently would change the result.",
        "Shuffling the rows differently would not change the result."]  # fmt: skip
    at_minimum = ["Started at the minimum of J, the run would move off it.",
        "Started at the minimum of J, the run would stay on it."]  # fmt: skip
    gradient = ["Each update uses a noisy estimate of the gradient of J.",
        "Each update uses the gradient of J, with no noise in it."]  # fmt: skip
    way = 1 if noisy else -1
    topics = [
        (count.format(epochs * updates), count.format(epochs if noisy else epochs * rows),
            f"{uses}, and there is one update for each batch in each of the {epochs} epochs."),
        (*order[::way], f"{uses}. The order matters only if it changes which rows share a batch, "
            "or which batch comes first."),
        (*at_minimum[::way], f"{uses}. At the minimum, the terms of all the rows add up to zero, "
            "but those of a sample do not."),
        (*gradient[::way], f"{uses}. The gradient is the mean of every row's term. Noise comes "
            "only from leaving rows out."),
        ("The minimum of J is at the maximum-likelihood estimate.",
            "The minimum of J is not at the maximum-likelihood estimate.",
            """J is minus the log-likelihood, divided by the number of rows. So where one is lowest,
            the other is highest."""),
    ]  # fmt: skip
    (right, _, reason), *others = pick_several(rng, topics, 4)
    return Choice(
        [
            f"""{study.opening(rows)} The data are not separated. A logistic model is trained to
            minimise J, the log loss of all the rows, with no penalty. The run has {epochs} epochs,
            a batch size of {size:,} and a small, constant learning rate. The rows are shuffled
            before each epoch.""",
            "Which sentence is true?",
        ],
        right=right,
        wrong=[(false, why) for _, false, why in others],
        worked=[
            f"{right} {reason}",
            f"""This is {"stochastic" if noisy else "batch"} gradient descent. The number of updates
            in an epoch is {rows:,}/{size:,} = {updates}, which makes {epochs * updates:,} in
            all.""",
        ],
    )


@question("plot", section=9)
def learning_rates_from_curves(rng: Generator) -> Choice:
    """Tell three learning rates apart by their curves of loss."""
    study, x = pick(rng, STUDIES), rng.standard_normal(200)
    design, y = np.column_stack([np.ones(200), x]), rng.binomial(1, expit(1.4 * x - 0.6))
    rates = np.array([pick(rng, [0.01, 0.02]), pick(rng, [0.3, 0.5]), pick(rng, [8, 9])])
    beta, history = np.zeros((2, 3)), [np.full(3, np.log(2))]  # a column for each run
    for _ in range(10):
        for batch in rng.permutation(200).reshape(10, 20):
            residuals = y[batch, None] - expit(design[batch] @ beta)
            beta += rates * (design[batch].T @ residuals) / 20
        history.append(np.logaddexp(0, (1 - 2 * y)[:, None] * (design @ beta)).mean(axis=0))
    slow, good, wild = losses = np.array(history).T
    require(np.sum(np.diff(wild) > 0.06) >= 2 and wild.max() < 1.3 and slow[-1] > good[-1] + 0.04)
    names = smallest, middle, largest = pick_several(rng, "PQR", 3)
    runs = dict(sorted(zip(names, losses, strict=True)))

    def draw(ax: Axes) -> None:
        for (name, loss), marker in zip(runs.items(), "os^", strict=True):
            ax.plot(loss, marker=marker, markersize=6, linewidth=2, label=f"Run {name}")
        ax.set(xlabel="Epoch", ylabel="Log loss")
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)

    option = "Run {} has the smallest rate, and run {} the largest.".format
    looks = {
        smallest: "falls steadily but slowly",
        middle: "falls quickly and then stays low",
        largest: "jumps up and down",
    }

    def feedback(low: str, high: str) -> str:
        too_low = f"The loss of run {low} {looks[low]}, which very short steps could not do. "
        too_high = f"The loss of run {high} {looks[high]}, so its steps are not the longest here."
        return too_low * (low != smallest) + too_high * (high != largest)

    others = [pair for pair in permutations("PQR", 2) if pair != (smallest, largest)]
    listed = (f"Run {name}: {', '.join(map(fixed, loss))}." for name, loss in runs.items())
    return Choice(
        [
            f"""{study.opening(200)} One logistic model is trained three times by stochastic
            gradient descent, in batches of 20 rows, from the same start. The runs differ only in
            their constant learning rates.""",
            Picture(draw, f"The log loss of three runs, at epochs 0 to 10. {' '.join(listed)}"),
            "Which sentence about the learning rates is true?",
        ],
        right=option(smallest, largest),
        wrong=[(option(*pair), feedback(*pair)) for pair in pick_several(rng, others, 3)],
        worked=f"""The loss of run {smallest} {looks[smallest]}, so its rate is too small. That of
            run {largest} {looks[largest]}: its rate is too large, and its updates overshoot. Run
            {middle} has a rate between theirs, and is the one to keep. The rates were {rates[0]:g}
            for {smallest}, {rates[1]:g} for {middle} and {rates[2]:g} for {largest}.""",
    )


@question("flaw", section=10)
def has_the_run_arrived(rng: Generator) -> Choice:
    """Whether a run has arrived, is stuck, or has no minimum to reach."""
    study = pick(rng, [each for each in STUDIES if each.x.mean >= 50])
    case = pick(rng, ["arrived", "separated", "stuck", "stuck"])  # half the stuck runs are redrawn
    raw = study.x.draw(rng, 60)
    y = rng.random(60) < expit(1.5 * (raw - study.x.mean) / study.x.sd - 0.5)
    if case == "separated":
        y = raw > np.quantile(raw, 0.6)
        raw += y * round(study.x.sd / 3)  # a clear gap
    z = (raw - raw.mean()) / raw.std()
    require(case == "separated" or z[~y].max() > z[y].min() + 1)
    require(z[y].mean() - z[~y].mean() > 0.8)
    x, rate = (raw, 0.0002) if case == "stuck" else (z, pick(rng, [2, 3, 4]))
    against = np.where(y, -1, 1)[:, None] * np.column_stack([np.ones(60), x])
    beta, steps, log = np.zeros(2), rate / 60 * against, []
    for epoch in range(1, 1001):
        beta -= expit(against.dot(beta)).dot(steps)  # `against` gives minus each row's margin
        if epoch in (100, 200, 500, 1000):
            loss = np.logaddexp(0, against @ beta).mean()
            log.append([f"{epoch:,}", fixed(loss, 3), fixed(beta[0], 3), fixed(beta[1], 3)])
    # A single row on its wrong side would cost more than ln 2.
    require(60 * loss < np.log(2) if case == "separated" else loss < 0.69 and beta[0] < -0.008)
    options = {
        "arrived": ("The run has arrived at the minimum of the log loss.",
            "A run that has arrived stops moving. Read down the columns of the coefficients."),
        "stuck": ("The run is held up by the scale of the predictor.",
            """This predictor has a mean of 0 and an SD of 1, so one learning rate suits both
            terms."""),
        "separated": ("The run has no minimum to reach, owing to separation.",
            "Separation shows as a slope that grows and grows. Read down the column of the slope."),
        "diverged": ("The run has diverged, owing to a high learning rate.",
            "A run that diverges ends with a higher loss than it began with. This began at 0.693."),
    }  # fmt: skip
    reason = {
        "arrived": """Neither coefficient moves any more. At a learning rate of this size, that
            means that the gradient is zero, so this is the maximum-likelihood estimate.""",
        "stuck": """It looks flat, but the intercept is still falling in step with the epochs, and
            is not settling. A rate that is small enough for this predictor is far too small for the
            intercept's column of ones. Standardise the predictor, and choose the rate again.""",
        "separated": """It is heading for zero, while the slope keeps growing. That is what complete
            separation does, so the last slope depends on when the run was stopped. A penalty
            would give a finite answer.""",
    }
    return Choice(
        [
            f"""{study.opening(60)} A logistic model is trained by batch gradient descent, from
            coefficients of zero, with no penalty and a learning rate of {rate}. Its one predictor
            is {"" if case == "stuck" else "standardised "}{study.x.words}, with a mean of
            {fixed(x.mean(), 0)} and a standard deviation (SD) of {fixed(x.std(), 0)}.""",
            table(["Epoch", "Log loss", "Intercept", "Slope"], *log),
            "What do these figures point to?",
        ],
        right=options[case][0],
        wrong=all_but(options, case),
        worked=f"The loss is {log[0][1]} at epoch 100, and {log[-1][1]} at the end. {reason[case]}",
    )


@question("calculate", section=13)
def perceptron_by_hand(rng: Generator) -> Number:
    """Three rows through the perceptron."""
    start = rng.choice([-4, -3, -2, -1, 1, 2, 3, 4], 2)
    xs = rng.choice([*range(-9, -1), *range(2, 10)], 3, replace=False)
    signs = rng.choice([-1, 1], 3)
    require(len(set(signs)) == 2)
    beta, steps = start, []
    for number, (x, sign) in enumerate(zip(xs, signs, strict=True), 1):
        margin = sign * (beta[0] + beta[1] * x)
        require(margin != 0)
        product = f"{bracketed(beta[1], 0)} × {bracketed(x, 0)}"
        working = f"{fixed(sign, 0)} × ({fixed(beta[0], 0)} + {product})"
        beta = beta + (margin < 0) * sign * np.array([1, x])
        change = f"β₀ becomes {fixed(beta[0], 0)} and β₁ becomes {fixed(beta[1], 0)}"
        steps.append(
            f"Row {number} has a margin of {working} = {fixed(margin, 0)}, so "
            f"{change if margin < 0 else 'nothing changes'}."
        )
    wrong_at_first = signs * (start[0] + start[1] * xs) < 0
    return Number(
        [
            f"""Suppose that a perceptron classifies by the sign of β₀ + β₁x. The sign s is 1 for an
            event and −1 for a non-event. When it makes an update, it adds s to β₀ and sx to β₁. It
            starts with β₀ = {fixed(start[0], 0)} and β₁ = {fixed(start[1], 0)}, and meets these
            rows once each, in order.""",
            table(
                ["Row", "x", "s"], *([i + 1, fixed(xs[i], 0), fixed(signs[i], 0)] for i in range(3))
            ),
            "What is β₁ after the third row?",
        ],
        answer=float(beta[1]),
        decimals=0,
        mistakes=[
            (
                float(start[1] + signs @ xs),
                "You updated at every row. The perceptron learns only from its mistakes.",
            ),
            (
                float(start[1] + (signs * xs) @ wrong_at_first),
                "You judged every row by the starting coefficients. Use the latest ones each time.",
            ),
        ],
        worked=[
            """A row changes the coefficients only if it is misclassified, which is when its margin,
            s × (β₀ + β₁x), is negative. Then β₀ gains s, and β₁ gains s times x.""",
            *steps,
            f"So β₁ ends at {fixed(beta[1], 0)}.",
        ],
    )


@question("interpret", section=5)
def three_programs_three_slopes(rng: Generator) -> Written:
    """Why R, scikit-learn and Firth's method disagree on separated data."""
    import pandas as pd
    from sklearn.linear_model import LogisticRegression

    study = pick(rng, STUDIES)
    small, events, others = (int(n) for n in rng.integers([5, 25, 70], [10, 50, 130]))
    x = np.repeat([1.0, 0.0], [small, events + others])
    y = np.repeat([1.0, 0.0], [small + events, others])
    in_r = Glm(f"{study.outcome} ~ {study.exposure}", {study.exposure: x, study.outcome: y})
    ridge = LogisticRegression().fit(x[:, None], y).coef_[0, 0]
    firth = ll.fit(x, y, firth=True).coef["x"]
    fits = {"scikit-learn, LogisticRegression()": ridge, "Firth's method": firth}
    return Written(
        [
            f"""{study.opening(len(y))} All {small} {study.units} {study.exposed} did, and so did
            {events} of the {events + others} others. {study.legend(study.exposure)} Here is R's
            fit, and then the same slope from two fits in Python. No program gave a warning.""",
            in_r.summary(whole=False),
            printout(pd.DataFrame({"slope": fits}).round(1)),
            """Explain R's slope and its p-value. What must scikit-learn have done, to get so much
            smaller a slope? Which odds ratio would you report, and which other figures with it?""",
        ],
        worked=[
            f"""All {small} in one group had the event, so the data have quasi-complete separation,
            and no maximum-likelihood estimate exists. R's {fixed(in_r.coef[study.exposure], 1)} is
            just where it stopped searching. Its huge standard error makes the Wald test fail, so
            the p-value is no evidence against an association.""",
            f"""By default, scikit-learn applies ridge with λ = 1. That hides the separation, and
            its {fixed(ridge, 1)} depends on a λ that nobody chose for these data.""",
            f"""I would report Firth's odds ratio, exp({fixed(firth, 1)}), or about
            {fixed(np.exp(round(firth, 1)), 0)}. I would name the method, and give the counts and a
            profile-likelihood interval, since so small a group cannot fix the size.""",
        ],
        points=[
            "Names separation, and says that R's slope is only where the search stopped.",
            "Says that R's p-value is meaningless, and does not show a lack of association.",
            "Says that scikit-learn applies a ridge penalty by default, which shrinks the slope.",
            f"Chooses Firth's odds ratio, of about {fixed(np.exp(round(firth, 1)), 0)}.",
            "Would give the counts and a profile-likelihood interval with it.",
        ],
    )


@question("derive", section=7)
def gradient_from_the_margin(rng: Generator) -> Written:
    """From one row's loss to its term of the gradient."""
    y, x = int(rng.integers(2)), uniform(rng, 1.2, 2.5, 1)
    intercept, slope = uniform(rng, -2, -0.5, 1), uniform(rng, 0.3, 1.5, 1)
    log_odds, sign = intercept + slope * x, 2 * y - 1
    require(abs(log_odds) > 0.2)
    p, loss = round(float(expit(log_odds)), 3), np.logaddexp(0, -sign * log_odds)
    return Written(
        [
            """Suppose that a row has log odds η = β₀ + β₁x, and so a probability p = σ(η) =
            1/(1 + exp(−η)). Its outcome y is 1 or 0, and its sign is s = 2y − 1. Its loss L is
            minus the natural logarithm of the probability that the model gave to what happened.""",
            "(a) Show that 1 − σ(η) = σ(−η), and so that L = ln(1 + exp(−sη)) for either outcome.",
            "(b) Show that the derivative of L with respect to β₁ is (p − y)x for either outcome.",
            f"""(c) Find the margin, the loss and that derivative when β₀ = {fixed(intercept, 1)},
            β₁ = {slope}, x = {x} and y = {y}. Which way would an update on this row move β₁?""",
        ],
        worked=[
            """(a) 1 − σ(η) = exp(−η)/(1 + exp(−η)). Multiply top and bottom by exp(η) to get
            1/(exp(η) + 1), which is σ(−η). So what happened had probability σ(sη), and
            L = −ln σ(sη) = ln(1 + exp(−sη)).""",
            """(b) The derivative of η with respect to β₁ is x. By the chain rule, that of L is
            −sx × exp(−sη)/(1 + exp(−sη)) = −sx × σ(−sη). For an event this is −x(1 − p), and for a
            non-event it is xp. Both equal (p − y)x.""",
            f"""(c) η = {fixed(intercept, 1)} + {slope} × {x} = {fixed(log_odds)}, so the margin sη
            is {fixed(sign * log_odds)}, and L = ln(1 + exp({fixed(-sign * log_odds)})) =
            {fixed(loss)}. Here p = {fixed(p, 3)}, so the derivative is ({fixed(p, 3)} − {y}) × {x}
            = {fixed((p - y) * x)}. A step against that {"raises" if y else "lowers"} β₁.""",
        ],
        points=[
            "Shows that 1 − σ(η) = σ(−η), and reaches L = ln(1 + exp(−sη)).",
            "Differentiates L by the chain rule, with the factor x.",
            "Shows that the result is (p − y)x for both outcomes.",
            f"Finds a margin of {fixed(sign * log_odds)} and a loss of {fixed(loss)}.",
            f"Finds a derivative of {fixed((p - y) * x)}, and says that β₁ would "
            f"{'rise' if y else 'fall'}.",
        ],
    )


@question("criticise", section="Drop it, or merge it?")
def criticise_a_quick_fix(rng: Generator) -> Written:
    """A report that gets rid of separation by dropping or by merging."""
    study, merged = pick(rng, STUDIES), rng.random() < 0.5
    regions = pick_several(rng, ["north", "south", "east", "west"], 4)
    sizes = [int(size) for size in rng.integers([60, 15, 15, 5], [100, 30, 30, 9])]
    risks = [rng.uniform(0.2, 0.3), rng.uniform(0.2, 0.35), rng.uniform(0.45, 0.6), 1]
    events = [round(size * risk) for size, risk in zip(sizes, risks, strict=True)]
    reference, _, next_highest, full = regions
    if merged:
        did = f"""We therefore merged it with the {next_highest}, whose rate was the next highest,
            and report the usual p-value for the merged region."""
        fault = """The regions were merged because their outcomes looked alike. Picking the highest
            rates and then testing them manufactures small p-values, even if no region differs."""
        point = "Says that merging levels by their outcomes makes the p-value too small."
    else:
        did = "Region therefore has no bearing on the outcome, and we left it out of the model."
        fault = """Separation is no reason to drop a predictor. Region may be the strongest one, and
            without it any predictor that varies with region can take the credit."""
        point = """Says that separation is no reason to drop region: it may be a strong predictor,
            or the others may take its credit."""
    said = f"""The coefficient for the {full} could not be told from zero (Wald p = 0.99). {did}"""
    return Written(
        [
            f"""{study.opening(sum(sizes))} Its logistic model has region among its predictors, with
            the {reference} as the reference level.""",
            table(
                ["Region", study.had_event.capitalize(), "Total"],
                *sorted(zip(map(str.capitalize, regions), events, sizes, strict=True)),
            ),
            f"> {' '.join(said.split())}",
            """Explain that p-value, and say what the counts show. What is wrong with the authors'
            next step, and what should they have done?""",
        ],
        worked=[
            f"""All {sizes[3]} {study.units} in the {full} {study.had_event}. That is quasi-complete
            separation: the coefficient has no finite estimate, its standard error is huge, and the
            Wald p-value is meaningless. The counts point to higher odds there: 100%, against
            {percent(events[0] / sizes[0])} in the {reference}.""",
            fault,
            """They should keep the regions, fit by Firth's method, and report profile-likelihood
            intervals with the counts. Merging is sound only for levels that belong together by
            their meaning.""",
        ],
        points=[
            f"Sees separation in the {full}, and says that it makes the Wald p-value meaningless.",
            f"Says that the counts point to higher odds in the {full} than in the {reference}.",
            point,
            "Proposes Firth's method, with profile-likelihood intervals.",
        ],
    )
