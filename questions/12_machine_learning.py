"""Questions on lesson 12: penalties, pipelines, class weights, softmax and comparing models."""

import numpy as np
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import expit, logit, softmax

import lessons_lib as ll
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import STUDIES, bracketed, fixed, pick, pick_several, printout, table, uniform

# What is classified, what is predicted of it, and two features.
MULTICLASS = [
    ("pot", "which of three kilns fired a pot", "iron", "calcium"),
    ("beetle", "which of three species a beetle belongs to", "length", "width"),
    ("jar", "which of three regions a jar of honey comes from", "acidity", "moisture"),
    ("motor", "which of three faults a broken motor has", "vibration", "temperature"),
    ("bird call", "which of three species made a bird call", "pitch", "duration"),
    ("tumour", "which of three subtypes a tumour belongs to", "diameter", "density"),
]
# Settings in which a unit can be measured several times, and the event can be rare.
FOLLOWED = [study for study in STUDIES if study.unit not in ("resident", "nest", "parcel")]


@question("calculate", section=1)
def forward_pass(rng: Generator) -> Number:
    """The output of a single neuron."""
    study = pick(rng, STUDIES)
    w1, w2, x1, x2 = (pick(rng, [-1, 1]) * uniform(rng, 0.3, 1.6, 1) for _ in range(4))
    bias = uniform(rng, -1.8, -0.4, 1)
    total = w1 * x1 + w2 * x2 + bias
    require(abs(total) < 2.2)
    return Number(
        [
            f"""An invented neural network has a single neuron, with a sigmoid activation function
            and a bias of {fixed(bias, 1)}. Its output is the probability of {study.event}. Here are
            its weights, and the inputs for one {study.unit}.""",
            table(
                ["Feature (standardised)", "Weight", "Input"],
                [study.x.words, fixed(w1, 1), fixed(x1, 1)],
                [study.other.words, fixed(w2, 1), fixed(x2, 1)],
            ),
            f"What is the output for this {study.unit}?",
        ],
        answer=expit(total),
        decimals=2,
        unit="proportion",
        mistakes=[
            (
                total,
                "That is the weighted sum. It has still to go through the activation function.",
            ),
            (expit(total - bias), "That leaves out the bias, which is the model's intercept."),
            (expit(-total), "That is the probability of no event. Check the sign in the sigmoid."),
            (np.exp(total), "Those are the odds. The sigmoid goes on to make them a probability."),
        ],
        worked=f"""The weighted sum, with the bias, is {fixed(w1, 1)} × {bracketed(x1, 1)} +
            {bracketed(w2, 1)} × {bracketed(x2, 1)} − {fixed(-bias, 1)} = {fixed(total)}. The
            sigmoid turns that into 1/(1 + exp({fixed(-total)})) = {fixed(expit(total))}. This is
            logistic regression: the weights are its slopes, the bias its intercept, and the sum its
            log odds.""",
    )


@question("sentence", section=2)
def penalty_after_a_change_of_units(rng: Generator) -> Choice:
    """Whether a feature's units matter to scikit-learn."""
    event, feature, small, large = pick(rng, [
        ("late delivery", "a parcel's weight", "grams", "kilograms"),
        ("a seedling's death", "its height", "centimetres", "metres"),
        ("default on a loan", "the borrower's income", "euros", "thousands of euros"),
        ("a pump's failure", "its age", "days", "years"),
        ("infection after surgery", "the operating time", "minutes", "hours"),
        ("a runner's injury", "weekly distance", "metres", "kilometres"),
        ("a leak in a roof", "the year's rainfall", "millimetres", "metres"),
    ])  # fmt: skip
    case, shrinks = pick(rng, ["default", "default", "scaled", "unpenalised"]), rng.random() < 0.5
    old, new = (small, large) if shrinks else (large, small)
    needs = (
        f"In {new} the same predictions need a {'larger' if shrinks else 'smaller'} coefficient."
    )
    harder = "The predictions change, because the feature's effect is now shrunk more."
    softer = "The predictions change, because the feature's effect is now shrunk less."
    same = "The predictions stay the same, and so does the feature's slope in `.coef_`."
    rescaled = "The predictions stay the same, but the feature's slope in `.coef_` changes."
    model, right, why = {
        "default": ("`LogisticRegression()`", harder if shrinks else softer,
            f"""By default scikit-learn applies a ridge penalty. {needs} Ridge penalises large
            coefficients most, so the effect is shrunk {"more" if shrinks else "less"}. To stop the
            units from mattering, standardise in a pipeline."""),
        "scaled": ("`make_pipeline(StandardScaler(), LogisticRegression())`", same,
            f"""The scaler gives the same standardised values from {old} as from {new}. So the
            model, and its default penalty, see just the same numbers."""),
        "unpenalised": ("`LogisticRegression(C=np.inf)` (from version 1.10, `alpha=0`)", rescaled,
            f"""This setting turns the penalty off, which leaves maximum likelihood. {needs} It
            takes that value, and no prediction changes."""),
    }[case]  # fmt: skip
    slips = {
        harder: """That needs a penalty on unscaled features, and units that enlarge the
            coefficient.""",
        softer: "That needs a penalty on unscaled features, and units that reduce the coefficient.",
        same: "That needs a step that removes the units before the model sees the feature.",
        rescaled: "That happens when the features are not scaled and there is no penalty at all.",
    }
    return Choice(
        [
            f"""An invented study predicts {event} from {feature} and {rng.integers(2, 6)} other
            features. The estimator, in scikit-learn, is {model}.""",
            f"""The analyst converts the first feature from {old} to {new}, and fits again. Both
            fits converge, and that feature's slope is not zero. What happens? Count any change,
            however small, except rounding error.""",
        ],
        right=right,
        wrong=[(option, slip) for option, slip in slips.items() if option != right],
        worked=why,
    )


@question("flaw", section=3)
def leak_in_the_code(rng: Generator) -> Choice:
    """What, if anything, leaks into a cross-validated score."""
    study, count = pick(rng, FOLLOWED), 100 * int(rng.integers(5, 13))
    leaks = {  # each as an option, why it is not so, and how to mend it
        "selection": ("The features are selected outside the cross-validation.",
            "`SelectKBest` is inside the pipeline, so it is fitted afresh to each training part.",
            """`SelectKBest` is fitted to all the rows before the folds are made. Put it in the
            pipeline."""),
        "copies": ("Duplicates of a single row end up in different folds.",
            "No line of this code copies a row, so there is no oversampling to leak.",
            """Each event is repeated 9 times before the folds are made, so the model is tested on
            copies of its own training rows. Leave this oversampling out: it is not needed. See
            “Break it” in section 8 of lesson 12."""),
        "groups": (f"A {study.unit}'s rows from different days are split up.",
            f"See on how many days a {study.unit} was measured, and how `cv` splits the rows.",
            f"The folds are made of rows. Keep each {study.unit} in one fold, with `GroupKFold`."),
        "future": ("A feature is not known when the prediction is needed.",
            "Every feature was recorded before follow-up began.",
            """One feature was recorded after the outcome. No pipeline can mend that, so leave it
            out."""),
        "none": ("The score is honest, because no information leaks.",
            """Something does leak. Check when each feature is known, what is done before the folds,
            and how they are made.""",
            f"""The features come before the outcome, every step that learns is in the pipeline, and
            no {study.unit} is in two folds."""),
    }  # fmt: skip
    leak = pick(rng, list(leaks))
    repeated = leak == "groups" or (leak != "copies" and rng.random() < 0.5)
    select = f"SelectKBest(k={rng.integers(4, 9)})"
    steps = ["StandardScaler()", *[select] * (leak != "selection"), "LogisticRegression()"]
    by_unit = repeated and leak != "groups"
    code = [
        *[f"X = {select}.fit_transform(X, y)"] * (leak == "selection"),
        *["rows = np.repeat(np.arange(len(y)), np.where(y == 1, 9, 1))"] * (leak == "copies"),
        *["X, y = X[rows], y[rows]"] * (leak == "copies"),
        f"model = make_pipeline({', '.join(steps)})",
        f"folds = {'GroupKFold(5)' if by_unit else 'StratifiedKFold(5, shuffle=True)'}",
        f'cross_val_score(model, X, y, cv=folds, {"groups=ids, " * by_unit}scoring="roc_auc")',
    ]
    days = "three separate days, with a row for each" if repeated else "one day, and has one row"
    when = "after follow-up ended" if leak == "future" else "before follow-up began"
    return Choice(
        [
            f"""{study.opening(count)} The aim is to predict this for new {study.units}, at the
            start of follow-up. Before that, each {study.unit} was measured on {days} in the array
            `X`. Those measurements give 59 features. One more comes from a form that was filled in
            a month {when}. The outcomes are in `y`, and `ids` says which {study.unit} each row is
            from. `SelectKBest` keeps the `k` features most related to `y`.""",
            printout("\n".join(code)),
            "Which sentence is true of this cross-validation?",
        ],
        right=leaks[leak][0],
        wrong=[(option, why) for name, (option, why, _) in leaks.items() if name != leak],
        worked=f"""A held-out row must be as unknown to the model as a new {study.unit} would be.
            {leaks[leak][2]}""",
    )


@question("output", section=5)
def penalty_from_the_coefficients(rng: Generator) -> Choice:
    """Ridge or lasso, and which way the setting goes."""
    study, is_lasso = pick(rng, STUDIES), rng.random() < 0.5
    sizes = rng.uniform([1, 0.6, 0.35, 0.15, 0.05], [1.4, 0.9, 0.5, 0.28, 0.1])
    mle = rng.permutation(sizes * rng.choice([-1, 1], 5))
    strong, weak = pick_several(rng, [1, 2], 2)
    fits = {}
    for fit, amount in [(strong, rng.uniform(0.35, 0.5)), (weak, rng.uniform(0.12, 0.17))]:
        each = amount * rng.uniform(0.9, 1.1, 5)
        fits[fit] = np.sign(mle) * np.maximum(abs(mle) - each, 0) if is_lasso else mle * (1 - each)
    setting, way = pick(rng, ["C", "C", "alpha"]), pick(rng, ["larger", "smaller"])
    has_it = strong if (setting == "C") == (way == "smaller") else weak

    def verdict(lasso: bool, fit: int) -> str:
        kind = "the lasso" if lasso else "ridge"
        return f"The penalty is {kind}, and fit {fit} has the {way} `{setting}`."

    on_kind = "The lasso sets small coefficients to exactly zero, and ridge only shrinks them."
    meaning = "1/λ, so a smaller" if setting == "C" else "λ itself, so a larger"
    on_setting = f"`{setting}` is {meaning} value means a stronger penalty."
    return Choice(
        [
            f"""{study.opening()} A logistic regression has five standardised features, nearly
            uncorrelated. It was fitted with no penalty, and then twice with the same kind of
            penalty, ridge or the lasso. Those two fits differ only in `{setting}`, the setting by
            which scikit-learn{" (from 1.10)" * (setting == "alpha")} controls the penalty. Here
            are the slopes. A plain 0 is exactly zero.""",
            table(
                ["Feature", "No penalty", "Fit 1", "Fit 2"],
                *(
                    [name, *(fixed(slope, 3) if slope else "0" for slope in slopes)]
                    for name, *slopes in zip(
                        ["x₁", "x₂", "x₃", "x₄", "x₅"], mle, fits[1], fits[2], strict=True
                    )
                ),
            ),
            "Which sentence fits the table?",
        ],
        right=verdict(is_lasso, has_it),
        wrong=[
            (verdict(not is_lasso, has_it), f"The part about `{setting}` is right. {on_kind}"),
            (verdict(is_lasso, 3 - has_it), f"The kind of penalty is right. But {on_setting}"),
            (verdict(not is_lasso, 3 - has_it), f"{on_kind} {on_setting}"),
        ],
        worked=f"""Fit {strong} has the stronger penalty: its largest slope has shrunk in size from
            {fixed(abs(mle).max(), 3)} to {fixed(abs(fits[strong]).max(), 3)}, against
            {fixed(abs(fits[weak]).max(), 3)} in fit {weak}. {on_setting} {on_kind} Here fit
            {strong} keeps {np.count_nonzero(fits[strong])} of the 5 features.
            {verdict(is_lasso, has_it)}""",
    )


@question("method", section=5)
def penalty_for_the_purpose(rng: Generator) -> Choice:
    """Ridge, the lasso, the elastic net, or no penalty."""
    study, features = pick(rng, STUDIES), 10 * int(rng.integers(4, 10))
    many = f"""There are {rng.integers(90, 160)} events and {features} features, many of them near
        copies of one another. The aim is prediction."""
    cases = {  # a need that each method meets, and what the method does
        "Ridge, tuned by cross-validation.": (
            f"""{many} The training rows are separated. The team wants a method that will not drop
            any feature, and that gives near copies similar coefficients.""",
            "Ridge shrinks the coefficients but sets none to zero, and near copies share the work.",
        ),
        "The lasso, tuned by cross-validation.": (
            f"""{many} Each feature is costly to measure, so the team wants the method that is most
            likely to keep just one of a set of near copies, and drop the rest.""",
            """The lasso sets some coefficients to zero. Its penalty is the same however a total is
            split between near copies, so it often keeps just one.""",
        ),
        "The elastic net, tuned by cross-validation.": (
            f"""{many} The team wants a method that drops some features altogether, but that
            encourages near copies to stay in together, with similar coefficients.""",
            """The elastic net uses both penalties, so it sets some coefficients to zero and also
            favours sharing among similar features.""",
        ),
        "Maximum likelihood, with no penalty.": (
            f"""There are {rng.integers(300, 600)} events, and no separation. The aim is an odds
            ratio for {study.factor}, with a confidence interval, fully adjusted for
            {rng.integers(4, 8)} correlated confounders that were named in advance.""",
            """Maximum likelihood needs rows that are not separated. It shrinks nothing and drops
            nothing, so it adjusts in full and gives the usual intervals.""",
        ),
    }
    right = pick(rng, list(cases))
    need, reason = cases.pop(right)
    caution = (
        "A penalty would shrink or drop the confounders, and leave some of the confounding in."
        if "no penalty" in right
        else f"""Standardise the {features} features inside the folds, and do not report the shrunk
        coefficients as effects."""
    )
    return Choice(
        [f"{study.opening()} {need}", "Which way of fitting the model best meets that need?"],
        right=right,
        wrong=[(option, f"{does} Is that what is wanted?") for option, (_, does) in cases.items()],
        worked=f"{reason} {caution}",
    )


@question("plot", section=6)
def strength_from_a_validation_curve(rng: Generator) -> Choice:
    """The lowest loss, and the one-standard-error rule."""
    study, by_rule = pick(rng, STUDIES), rng.random() < 0.6
    strengths = [100, 50, 20, 10, 5, 2, 1, 0.5, 0.2, 0.1][int(rng.integers(1, 4)) :][:7]
    lowest, se = uniform(rng, 0.38, 0.5, 3), uniform(rng, 0.008, 0.014, 3)
    excess, best, rule = pick(rng, [  # each loss above the lowest, in standard errors
        ([5, 3, 1.55, 0.55, 0, 0.5, 1.8], 4, 3),
        ([3.6, 1.55, 0.55, 0, 0.5, 1.7, 3.4], 3, 2),
        ([3.4, 1.55, 0.68, 0.32, 0, 0.55, 1.9], 4, 2),
    ])  # fmt: skip
    loss = (lowest + se * np.array(excess) * rng.uniform(0.93, 1.07, 7)).round(3)

    def draw(ax: Axes) -> None:
        ax.errorbar(range(7), loss, se, fmt="o-", capsize=5, linewidth=1.5, markersize=6)
        ax.set_xticks(range(7), map(str, strengths))
        ax.set(xlabel="Strength of the penalty, λ", ylabel="Cross-validated log loss")
        ax.locator_params(axis="y", nbins=10)
        ax.grid(axis="y")

    slips = {
        best: "That has the lowest loss. The rule gives up a little of that for a shorter list.",
        rule: "That is the one-standard-error rule's choice, which accepts a higher loss.",
        best + 1: """That has a higher loss than the best, and its weaker penalty tends to keep more
            features.""",
        rule - 1: """Its bar overlaps the best one's, but its own mean is more than one standard
            error above the lowest.""",
        best + 2: "That penalty is too weak. The model overfits, so the loss has risen again.",
        rule - 2: "That penalty is too strong. The model underfits, so the loss is far higher.",
    }
    chosen, rival = (rule, best) if by_rule else (best, rule)
    # The other options vary, so that their order does not give the answer away.
    others = pick(rng, [(rule - 2, rule - 1), (rule - 1, best + 1), (best + 1, best + 2)])
    aim = (
        "wants a short list of features, and will use the one-standard-error rule"
        if by_rule
        else "wants the most accurate probabilities, and does not mind how many features are kept"
    )
    points = ", ".join(f"{fixed(y, 3)} at λ = {x}" for x, y in zip(strengths, loss, strict=True))
    return Choice(
        [
            f"""{study.opening()} A lasso was cross-validated at seven strengths, shown with the
            strongest on the left. Each bar reaches one standard error above and below the mean
            loss.""",
            Picture(draw, f"The mean loss is {points}. Each bar reaches {se} either way."),
            f"The team {aim}. Which strength should it take?",
        ],
        right=f"λ = {strengths[chosen]}",
        wrong=[(f"λ = {strengths[place]}", slips[place]) for place in (rival, *others)],
        worked=f"""The lowest loss is about {fixed(lowest, 3)}, at λ = {strengths[best]}. That is
            the choice for accurate probabilities. The top of its bar is at {fixed(lowest, 3)} +
            {fixed(se, 3)} = {fixed(lowest + se, 3)}. The one-standard-error rule takes the
            strongest penalty whose mean is no higher, λ = {strengths[rule]}, which usually buys a
            shorter list with worse probabilities. So this team takes λ = {strengths[chosen]}.""",
    )


@question("calculate", section=8)
def undo_a_class_weight(rng: Generator) -> Number:
    """The real risk behind a weighted model's probability."""
    study, r, q = pick(rng, FOLLOWED), int(rng.integers(6, 20)), uniform(rng, 0.55, 0.9)
    events = 10 * int(rng.integers(20, 50))
    odds = q / (1 - q) / r
    risk = odds / (1 + odds)
    require(risk > 0.1)
    return Number(
        [
            f"""In an invented random sample, {events} {study.units} {study.had_event} and
            {r * events:,} did not. A logistic regression with three features and no penalty was
            fitted with `class_weight="balanced"`, which gives the two classes the same total
            weight. For one new {study.unit}, it gives {study.event} a probability of
            {fixed(q)}.""",
            f"""Assume that the model has the right form. Undo the weighting: what is this
            {study.unit}'s estimated risk?""",
        ],
        answer=risk,
        decimals=3,
        tolerance=0.005,
        unit="proportion",
        mistakes=[
            (
                q,
                """That is the weighted model's own figure, for a world in which half have the
                event.""",
            ),
            (q / r, "That divides the probability by the weight. The weight multiplies the odds."),
            (odds, "Those are the corrected odds. Turn them into a probability."),
            (
                expit(logit(q) + np.log(r)),
                "That applies the weight again, where it should be undone.",
            ),
        ],
        worked=f"""Each event counted r = {r * events:,}/{events} = {r} times. That multiplies the
            odds by about {r}, or adds ln({r}) to the intercept. So the corrected odds are
            ({fixed(q)}/{fixed(1 - q)})/{r} = {fixed(odds, 4)}, and the risk is
            {fixed(odds, 4)}/{fixed(1 + odds, 4)} = {fixed(risk, 3)}. The repair is approximate: it
            is better to fit without the weight, and move the threshold.""",
    )


@question("method", section=8)
def plan_for_a_rare_event(rng: Generator) -> Choice:
    """Good decisions and believable probabilities, when the event is rare."""
    study, one_in = pick(rng, FOLLOWED), pick(rng, [20, 25, 40, 50])
    events, by_outcome = 10 * int(rng.integers(25, 60)), rng.random() < 0.5
    c, r = pick(rng, [1, 1, 1, 3, 4, 7, 9]), one_in - 1
    rival = r if c == 1 else 1  # the cost that the wrong threshold implies
    weight, shift = r if c == 1 else c, fixed(np.log(r))
    plain, corrected = "Fit the rows just as they are", f"Fit, lower the intercept by {shift}"
    weighted = pick(
        rng, ["Fit with a weight of {} on each event", "Fit to {} copies of each event"]
    )

    def plan(fit: str, cost: int) -> str:
        return f"{fit}, and flag a risk of {1 / (1 + cost):g} or more."

    def alarms(cost: int) -> str:
        return "one false alarm" if cost == 1 else f"{cost} false alarms"

    if by_outcome:
        sample = (
            f"{events} {study.units} drawn from those with the event, and {events} from the rest"
        )
        fit, misfit = corrected, plain
        why = f"""The odds are 1/{r} in the population, and 1 in the sample. Sampling by outcome has
            multiplied them by {r}, so lower the intercept by ln({r}) = {shift}."""
        on_fit = "Half of these rows are events, so the fit's risks are far too high."
        on_weight = "The sampling has inflated the odds already, and this inflates them more."
    else:
        sample = f"{events * one_in:,} {study.units} drawn at random, with {events} events"
        fit, misfit = plain, corrected
        why = "A random sample has the real prevalence, so it needs no balancing or correction."
        on_fit = (
            "These rows have the real prevalence, so a lower intercept makes the risks too low."
        )
        on_weight = f"""That makes the odds about {weight} times too high, """ + (
            f"and acts as if a miss cost {alarms(r)}." if c == 1 else "though it would decide well."
        )
    on_cost = (
        f"A threshold of {1 / (1 + rival):g} suits a miss that costs as much as {alarms(rival)}."
    )
    return Choice(
        [
            f"""In an invented population, 1 in {one_in} {study.units} {study.had_event}. A logistic
            regression, with four features and the right form, will be fitted to {sample}.""",
            f"""Each new {study.unit} must get a risk that can be taken at face value. Some will be
            flagged, at the lowest expected cost, and a miss costs as much as {alarms(c)}. Which
            plan meets both needs?""",
        ],
        right=plan(fit, c),
        wrong=[
            (plan(misfit, c), on_fit),
            (plan(fit, rival), f"The risks would be right, but not the decisions. {on_cost}"),
            (plan(misfit, rival), f"{on_fit} Check the costs too. {on_cost}"),
            (plan(weighted.format(weight), 1), on_weight),
        ],
        worked=f"""First get calibrated probabilities. {why} Then let the costs choose the
            threshold, however rare the event: 1/(1 + {c}) = {1 / (1 + c):g}. The threshold changes
            the decisions, and leaves the probabilities alone.""",
    )


@question("calculate", section=9)
def probability_from_logits(rng: Generator) -> Number:
    """The softmax function, by hand."""
    thing, classes, *_ = pick(rng, MULTICLASS)
    logits, k = rng.uniform(-1.2, 2.6, 3).round(1), int(rng.integers(3))
    positive = np.exp(logits).round(3)
    p = softmax(logits)[k]
    require(0.1 < p < 0.8 and logits.sum() > 0.5 and logits.all())
    return Number(
        [
            f"""An invented softmax regression predicts {classes}. These are the logits for one
            {thing}.""",
            table(["Class", "Logit"], *([i, fixed(each, 1)] for i, each in enumerate(logits))),
            f"What probability does the model give to class {k}?",
        ],
        answer=p,
        decimals=2,
        unit="proportion",
        mistakes=[
            (
                expit(logits[k]),
                "That is the sigmoid of one logit. Here one logit alone is not a log odds.",
            ),
            (
                logits[k] / logits.sum(),
                "That shares out the logits. Take their exponentials first.",
            ),
            (p / (1 - p), f"Those are the odds. The total must include class {k} itself."),
        ],
        worked=f"""The exponentials of the logits add up to
            {" + ".join(fixed(each, 3) for each in positive)} = {fixed(positive.sum(), 3)}. The
            probability of class {k} is its share of that:
            {fixed(positive[k], 3)}/{fixed(positive.sum(), 3)} =
            {fixed(positive[k] / positive.sum())}. Adding the same number to all three logits would
            change nothing.""",
    )


@question("output", section=10)
def odds_ratio_between_two_classes(rng: Generator) -> Number:
    """Softmax coefficients are read by their differences."""
    import pandas as pd
    from sklearn.linear_model import LogisticRegression

    _, classes, *features = pick(rng, MULTICLASS)
    y = np.repeat([0, 1, 2], rng.integers(50, 90, 3))
    X = rng.normal(rng.uniform(-0.9, 0.9, (3, 2))[y])
    model = LogisticRegression(solver="newton-cg", tol=1e-8).fit((X - X.mean(0)) / X.std(0), y)
    slopes = pd.DataFrame(model.coef_, columns=features).round(2) + 0.0
    # Ask about the feature and the pair of classes for which the slips are easiest to tell apart.
    feature = slopes.abs().min().idxmax()
    k, m = pick_several(rng, [0, 1, 2], 2)
    first, second = slopes[feature][k], slopes[feature][m]
    difference = first - second
    require(0.2 < abs(difference) < 2.2)
    return Number(
        [
            f"""An invented study predicts {classes}. It used scikit-learn to fit a softmax
            regression to two standardised features. This is its `.coef_`, with a row for each
            class.""",
            printout(slopes),
            f"""By this model, if `{feature}` rises by one standard deviation and the other feature
            stays the same, by what factor are the odds of class {k} against class {m}
            multiplied?""",
        ],
        answer=np.exp(difference),
        decimals=2,
        mistakes=[
            (
                np.exp(first),
                f"""That uses class {k} alone. There is no reference class here: class {m} moves
                too.""",
            ),
            (np.exp(-difference), f"That is upside down: the odds of class {m} against class {k}."),
            (difference, "That is the change in the log odds. The question asks about the odds."),
        ],
        worked=f"""The log odds of class {k} against class {m} are the difference between their
            logits. That changes by {fixed(first)} − {bracketed(second)} = {fixed(difference)}, so
            the odds are multiplied by exp({fixed(difference)}) = {fixed(np.exp(difference))}.
            scikit-learn's default ridge shrinks the slopes, so before you report such an odds
            ratio, turn it off and check for separation.""",
    )


@question("output", section=11)
def verdict_on_two_aucs(rng: Generator) -> Choice:
    """What DeLong's test shows, and when it does not apply."""
    study = pick(rng, FOLLOWED)
    case = pick(rng, [*["clear"] * 3, "unclear", *["training", "repeated"] * 2])
    y = np.repeat([1, 0], [3 * rng.integers(25, 45), 3 * rng.integers(90, 160)])
    small = rng.normal(y * 1.0)
    large = small + rng.normal(y * (0.1 if case == "unclear" else 0.25), 0.35)
    first, second = ll.auc_interval(y, large), ll.auc_interval(y, small)
    test = ll.auc_test(y, large, small)
    require(first.low < second.high - 0.01 and test.difference > 0.003)
    require(test.pvalue > 0.15 if case == "unclear" else 0.002 < test.pvalue < 0.015)
    difference, se, p = (round(float(each), 4) for each in (test.difference, test.se, test.pvalue))
    rows = f"one for each of {len(y)} {study.units}"
    if case == "repeated":
        rows = f"three similar ones for each of {len(y) // 3} {study.units}"
    fitted = "these" if case == "training" else "other"
    verdicts = {  # each as an option, and why it is not so
        "clear": ("There is good evidence that the larger model ranks better.",
            "That needs a small p-value, from independent rows that neither model has seen."),
        "unclear": ("The test is valid here, and finds no clear difference.",
            "That needs a large p-value, from independent rows that neither model has seen."),
        "training": ("The test is not valid, as the models have seen these rows.",
            f"Both models were fitted to other {study.units}, so these rows are held out."),
        "repeated": ("The test is not valid, as the rows are not independent.",
            f"Each {study.unit} has one row. That both models use the same rows is the pairing."),
        "overlap": ("The two intervals overlap, which rules out a real gain.",
            "Overlap rules out nothing. It ignores the luck that two AUCs on the same rows share."),
    }  # fmt: skip
    low, high = (fixed(difference + z * se, 3) for z in (-1.96, 1.96))
    gain = f"""The {len(y)} rows are independent and held out, so the paired test applies. The gain
        is {fixed(difference, 4)}, and 1.96 standard errors each way give {low} to {high}."""
    worked = {
        "clear": f"{gain} That excludes zero, although the two separate intervals overlap.",
        "unclear": f"{gain} That includes zero, which does not show that the models are equal.",
        "training": f"""On training rows the test rewards a much larger model for its overfitting.
            So the gain of {fixed(difference, 4)} may not be real. Compare them on held-out
            rows.""",
        "repeated": f"""The test takes the {len(y)} rows to be independent, but they come from only
            {len(y) // 3} {study.units}. So its standard error and its p-value are likely to be too
            small. Use one row for each {study.unit}.""",
    }
    return Choice(
        [
            f"""{study.opening()} `small` and `large` hold the predictions of models with 4 and
            {rng.integers(18, 30)} features, and `y` the outcomes, for {len(y)} rows: {rows}. Both
            models were fitted to {fitted} {study.units}. Here are the AUCs with 95% intervals, and
            DeLong's paired test.""",
            printout(
                f">>> ll.auc_interval(y, large)\n{first!r}\n"
                f">>> ll.auc_interval(y, small)\n{second!r}\n"
                ">>> test = ll.auc_test(y, large, small)\n"
                '>>> print(f"{test.difference:.4f}, se {test.se:.4f}, p {test.pvalue:.4f}")\n'
                f"{difference:.4f}, se {se:.4f}, p {p:.4f}"
            ),
            f"What can be said about how well the two models will rank new {study.units}?",
        ],
        right=verdicts.pop(case)[0],
        wrong=list(verdicts.values()),
        worked=worked[case],
    )


@question("interpret", section=8)
def interpret_a_weighted_model(rng: Generator) -> Written:
    """What a class weight has changed, and what it has not."""
    study, r, events = pick(rng, FOLLOWED), pick(rng, [9, 19, 24]), int(rng.integers(100, 200))
    y, shift = np.repeat([1, 0], [events, r * events]), rng.uniform(1.1, 1.6)
    log_odds = shift * (rng.normal(y * shift) - shift / 2) - np.log(r)  # these are the true ones
    p, q = expit(log_odds), expit(log_odds + np.log(r))
    require(abs(p.sum() / events - 1) < 0.08 and np.mean(p[y == 1] >= 0.5) > 0.01)
    auc = ll.auc(y, p)
    columns = [
        [fixed(area, 3), fixed(np.mean(risk[y == 1] >= 0.5)), fixed(np.mean(risk[y == 0] < 0.5), 3),
         fixed(risk.sum(), 0)]
        for area, risk in [(auc, p), (auc + rng.uniform(-0.002, 0.002), q)]
    ]  # fmt: skip
    names = ["AUC", "Sensitivity at 0.5", "Specificity at 0.5", "Sum of the probabilities"]
    return Written(
        [
            f"""{study.opening()} A logistic regression was fitted to a random sample, once as it
            was and once with each event counted {r} times. The test set has {len(y):,}
            {study.units}, and {events} events.""",
            table(["On the test set", "Plain", "Weighted"], *zip(names, *columns, strict=True)),
            """What has the weight done to the discrimination, and to the calibration? Explain why
            the sensitivity rose. How could the plain model make nearly the same decisions, and what
            costs would those decisions imply? Support your answers with figures.""",
        ],
        worked=[
            f"""The discrimination has hardly changed: the AUCs are {columns[0][0]} and
            {columns[1][0]}. The calibration is ruined. There are {events} events, and the plain
            model expects {columns[0][3]}, but the weighted one {columns[1][3]}.""",
            f"""The weight adds about ln({r}) = {fixed(np.log(r))} to every log odds. So more
            {study.units} pass one half, events and non-events alike: the sensitivity rises and the
            specificity falls. The plain model decides in nearly the same way at a threshold of
            1/(1 + {r}) = {fixed(1 / (1 + r))}, and keeps its probabilities. That threshold is right
            if a miss costs as much as {r} false alarms.""",
        ],
        points=[
            "Says from the AUCs that the discrimination is almost unchanged.",
            f"""Sets {columns[1][3]} expected events against {events}: the weighted risks are too
            high.""",
            "Says that the weight raises all the log odds, so that more rows pass the threshold.",
            f"Gives a threshold of {fixed(1 / (1 + r))} for the plain model.",
            f"Says that this values a miss at {r} false alarms.",
        ],
    )


@question("derive", section=9)
def derive_odds_from_softmax(rng: Generator) -> Written:
    """Only differences between logits matter, and two classes give the sigmoid."""
    thing, classes, *_ = pick(rng, MULTICLASS)
    k, m, other = pick_several(rng, [0, 1, 2], 3)
    logits = rng.uniform(-1, 2.5, 3).round(1)
    gap = logits[k] - logits[m]
    require(0.3 < abs(gap) < 2.5)
    (p_k, p_m), (eta_k, eta_m) = ([letter + "₀₁₂"[i] for i in (k, m)] for letter in "pη")
    return Written(
        [
            f"""Suppose that a softmax regression predicts {classes}. For one {thing}, the logits of
            classes 0, 1 and 2 are η₀, η₁ and η₂, and the probabilities p₀, p₁ and p₂.""",
            f"""Write {p_k} in terms of the logits, and simplify ln({p_k}/{p_m}). Show that adding
            the same number to every logit changes no probability. Show that {p_k}/({p_k} + {p_m}),
            the chance of class {k} once class {other} is ruled out, is the sigmoid of a difference
            of logits. Find that chance when η₀ = {fixed(logits[0], 1)},
            η₁ = {fixed(logits[1], 1)} and
            η₂ = {fixed(logits[2], 1)}.""",
        ],
        worked=[
            f"""{p_k} = exp({eta_k})/T, where T = exp(η₀) + exp(η₁) + exp(η₂). In a ratio T cancels,
            so {p_k}/{p_m} = exp({eta_k})/exp({eta_m}), and its logarithm is {eta_k} − {eta_m}.
            Adding d to every logit multiplies each exponential, and so T, by exp(d). That cancels
            too.""",
            f"""Divide above and below by {p_k}: {p_k}/({p_k} + {p_m}) = 1/(1 + {p_m}/{p_k}) =
            1/(1 + exp(−({eta_k} − {eta_m}))). That is the sigmoid of {eta_k} − {eta_m}, so between
            two classes the model is logistic regression. Here the difference is
            {fixed(logits[k], 1)} − {bracketed(logits[m], 1)} = {fixed(gap, 1)}, and the chance is
            1/(1 + exp({fixed(-gap, 1)})) = {fixed(expit(gap), 3)}.""",
        ],
        points=[
            f"Writes the softmax function, and cancels its total to get {eta_k} − {eta_m}.",
            "Shows that a common shift multiplies the top and the bottom by the same factor.",
            f"Rearranges {p_k}/({p_k} + {p_m}) into the sigmoid of {eta_k} − {eta_m}.",
            f"Finds a chance of about {fixed(expit(gap))}.",
        ],
    )


@question("criticise", section=6)
def criticise_a_lasso_paper(rng: Generator) -> Written:
    """A paper that reads too much into a lasso."""
    study, features = pick(rng, STUDIES), 10 * int(rng.integers(4, 10))
    kept, tried, x = int(rng.integers(6, 13)), int(rng.integers(8, 21)), study.x.words
    faults = [  # a claim, the reply to it, and the marking point
        (f"The lasso dropped {x}, which therefore has no association with {study.event}.",
         f"""A dropped feature may matter. A correlated one may have taken the place of {x}, or its
         signal may be too weak for the penalty. Say only that this model does not use it.""",
         "Says that a dropped feature can matter, such as when a correlated one stands in for it."),
        (f"The features that it kept are the true causes of {study.event}.",
         """The lasso picks features for prediction. Some may be noise or stand-ins, and none is
         shown to be a cause. Refit on random parts of the data, to see how much the list
         changes.""",
         "Says that a kept feature need not be a cause: it may be noise, or a stand-in, say."),
        (f"""Refitted without a penalty to the same rows, {kept - 2} of the kept features had p <
        0.05, confirming the list.""",
         """Those p-values take no account of the choosing, so they are too small, and confirm
         nothing. Leave them out, or test the chosen features on new data.""",
         "Says that p-values from the rows that chose the features are too small, or not valid."),
    ]  # fmt: skip
    claims, replies, points = zip(*(faults[i] for i in sorted(rng.permutation(3)[:2])), strict=True)
    return Written(
        [
            f"{study.opening(100 * int(rng.integers(5, 12)))} Its paper says:",
            f"""> We fitted a lasso to {features} standardised features, many of them correlated. Of
            {tried} strengths, we took the one with the highest AUC in the test set,
            {fixed(uniform(rng, 0.74, 0.86))}, which is an unbiased estimate of its performance. It
            kept {kept} features. {" ".join(claims)}""",
            """Find three faults, and explain each. Say how the strength should have been chosen,
            and the performance measured.""",
        ],
        worked=[
            f"""The test set chose among {tried} models, so it has become a validation set, and the
            winner's AUC is flattered. Choose the strength by the cross-validated log loss on the
            training set, with the scaling inside the folds. Then use the test set once.""",
            *replies,
        ],
        points=[
            "Says that choosing the strength on the test set makes its AUC optimistic.",
            "Tunes by cross-validation on the training set, and uses the test set once (or nests).",
            *points,
        ],
    )
