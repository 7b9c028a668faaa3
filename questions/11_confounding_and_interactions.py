"""Questions on lesson 11: confounding, interactions, curves and reporting."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import expit, logit, ndtr

import lessons_lib as ll
from lessons_lib.plots.style import GUIDE, INK
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import (
    STUDIES,
    Glm,
    Study,
    bracketed,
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


class Comparison(NamedTuple):
    """Two treatments, given to easy cases and to hard ones. The event is a success."""

    units: str
    new: str
    old: str
    event: str
    had_event: str
    split: str
    easy: str
    hard: str

    def opening(self) -> str:
        """Say what is compared, and that it is invented."""
        return f"""An invented study of {self.units} compared {self.new} with {self.old}. The event
            is {self.event}."""

    def counts(self, events: np.ndarray, sizes: np.ndarray) -> str:
        """Lay out counts by stratum (easy, then hard) and by treatment (new, then old)."""
        rows = [
            [stratum.capitalize(), treatment, events[i, j], sizes[i, j] - events[i, j], sizes[i, j]]
            for i, stratum in enumerate([self.easy, self.hard])
            for j, treatment in enumerate([self.new, self.old])
        ]
        header = ["Stratum", "Treatment", self.had_event.capitalize(), "Did not", "Total"]
        return table(header, *rows)


class Causes(NamedTuple):
    """What surrounds the exposure and the outcome of a study. Age is a confounder in each."""

    units: str
    confounder: str
    mediator: str
    collider: str
    selected: str  # "{units} {selected}": those who have the collider


COMPARISONS = [
    Comparison("patients", "a gel dressing", "a dry dressing", "healing", "healed",
               "depth of wound", "shallow wounds", "deep wounds"),
    Comparison("learners", "private lessons", "group lessons", "passing a test", "passed",
               "experience", "experienced learners", "beginners"),
    Comparison("plant cuttings", "a hormone gel", "plain water", "taking root", "took root",
               "type of stem", "soft stems", "woody stems"),
    Comparison("overdue bills", "a phone call", "a letter", "payment", "got paid",
               "size of debt", "small debts", "large debts"),
    Comparison("faulty laptops", "a workshop visit", "remote help", "a lasting repair", "got fixed",
               "type of fault", "simple faults", "complex faults"),
    Comparison("job seekers", "coaching", "a short course", "finding work", "found work",
               "time out of work", "the newly jobless", "the long-term jobless"),
]  # fmt: skip
CAUSES = [
    Causes("patients", "income", "blood flow to the wound", "later readmission",
           "who were later readmitted"),
    Causes("borrowers", "income", "monthly spending", "later refusal of credit",
           "who were later refused credit"),
    Causes("students", "family income", "attendance", "later use of the advice centre",
           "who later used the advice centre"),
    Causes("pumps", "build quality", "rust", "later replacement", "that were later replaced"),
    Causes("workers", "level of skill", "tiredness", "later retraining", "who later retrained"),
    Causes("cows", "body size", "time spent lying down", "later sale", "that were later sold"),
]  # fmt: skip
STUDY_OF = {study.units: study for study in STUDIES}
# A column, its levels in alphabetical order, and how to say "in" each.
PLACES = [
    ("region", {level: f"in the {level}" for level in ["east", "north", "south"]}),
    ("region", {level: f"in the {level}" for level in ["north", "south", "west"]}),
    ("country", {level: f"in {level}" for level in ["France", "Italy", "Spain"]}),
]


def odds_ratio(events: np.ndarray, sizes: np.ndarray) -> float:
    """Compare the first of two groups with the second."""
    first, second = events / (sizes - events)
    return float(first / second)


def with_interval(slope: float, se: float) -> str:
    """Write an odds ratio with its 95% Wald interval."""
    ratio, low, high = map(fixed, np.exp(slope + np.array([0, -1.96, 1.96]) * se))
    return f"{ratio} ({low} to {high})"


def both_groups(study: Study) -> str:
    """Say what the outcome's column means, and name both groups of the exposure."""
    return f"""{study.legend()} `{study.exposure}` is 1 for a {study.unit} {study.exposed}, and 0
        for one {study.unexposed}."""


def confounded_counts(rng: Generator) -> tuple[np.ndarray, np.ndarray]:
    """Draw events and sizes, where one treatment had most of the hard cases."""
    few, many = rng.integers(40, 90, 2), rng.integers(150, 280, 2)
    sizes = np.array([[few[0], many[0]], [many[1], few[1]]])[:: pick(rng, [1, -1])]
    log_odds = np.array([[rng.uniform(0.5, 1)], [rng.uniform(-1.1, -0.5)]])
    events = rng.binomial(sizes, expit(log_odds + np.array([rng.uniform(0.3, 0.8), 0])))
    require(min(events.min(), (sizes - events).min()) >= 8)
    require(np.all(events[0] / sizes[0] > events[1] / sizes[1] + 0.05))
    require(all(1.2 < odds_ratio(*each) < 2.8 for each in zip(events, sizes, strict=True)))
    return events, sizes


@question("calculate", section=2)
def crude_odds_ratio(rng: Generator) -> Number:
    """The crude odds ratio, beside those of the strata."""
    study = pick(rng, COMPARISONS)
    events, sizes = confounded_counts(rng)
    easy, hard = (round(odds_ratio(*each), 2) for each in zip(events, sizes, strict=True))
    (a, c), (b, d) = events.sum(axis=0), (sizes - events).sum(axis=0)
    crude = a * d / (b * c)
    require(crude < 0.9 or 1.3 * max(easy, hard) < crude < 5)
    return Number(
        [
            study.opening(),
            study.counts(events, sizes),
            f"""The odds ratio for {study.new} against {study.old} is {fixed(easy)} for
            {study.easy}, and {fixed(hard)} for {study.hard}. What is the crude odds ratio?""",
        ],
        answer=crude,
        decimals=2,
        tolerance=0.02 if crude < 1 else 0.04,
        mistakes=[
            (
                (easy + hard) / 2,
                """That is the mean of the strata's odds ratios. The crude one ignores the strata,
                and need not lie between theirs. Add up the counts first.""",
            ),
            (
                (a / (a + b)) / (c / (c + d)),
                "That is the crude relative risk. Odds divide the events by the non-events.",
            ),
            (1 / crude, f"That is upside down. The odds with {study.new} go on top."),
        ],
        worked=[
            f"""Add the strata together. With {study.new}, {a} {study.had_event} and {b} did not.
            With {study.old}, {c} did and {d} did not. The crude odds ratio is
            ({a} × {d}) / ({b} × {c}) = {fixed(crude)}.""",
            f"""{study.hard.capitalize()} did worse with either treatment. They made up
            {percent(sizes[1, 0] / (a + b))} of the cases given {study.new}, and
            {percent(sizes[1, 1] / (c + d))} of the rest. So the crude comparison """
            + (
                "points the other way from both strata. This is Simpson's paradox."
                if crude < 1
                else f"flatters {study.new}: it is not comparing like with like."
            ),
        ],
    )


@question("calculate", section="The Mantel-Haenszel method")
def mantel_haenszel(rng: Generator) -> Number:
    """The Mantel-Haenszel odds ratio of two strata."""
    study = pick(rng, COMPARISONS)
    events, sizes = confounded_counts(rng)
    (a, c), (b, d), n = events.T, (sizes - events).T, sizes.sum(axis=1)
    tops, bottoms = (a * d / n).round(3), (b * c / n).round(3)
    pooled, strata = tops.sum() / bottoms.sum(), a * d / (b * c)
    return Number(
        [
            study.opening(),
            study.counts(events, sizes),
            f"""What is the Mantel-Haenszel odds ratio for {study.new} against {study.old}? It is
            Σ(ad/n) / Σ(bc/n), where ad/bc is the odds ratio in a stratum of n {study.units}.""",
        ],
        answer=pooled,
        decimals=2,
        tolerance=0.02,
        mistakes=[
            (
                odds_ratio(events.sum(axis=0), sizes.sum(axis=0)),
                """That is the crude odds ratio. Adding the tables together loses the adjustment:
                work out ad/n and bc/n within each stratum.""",
            ),
            (
                strata.mean(),
                """That is the plain mean of the two odds ratios. Add up the tops, add up the
                bottoms, and divide only once.""",
            ),
            (strata.sum(), "You added the two odds ratios. Each Σ is worked out before dividing."),
            (1 / pooled, f"That is upside down: a counts the events with {study.new}."),
        ],
        worked=[
            *(
                f"""For {name}, ad/n = {a[i]} × {d[i]} / {n[i]} = {fixed(tops[i], 3)}, and
                bc/n = {b[i]} × {c[i]} / {n[i]} = {fixed(bottoms[i], 3)}."""
                for i, name in enumerate([study.easy, study.hard])
            ),
            f"""The sums give {fixed(tops.sum(), 3)} / {fixed(bottoms.sum(), 3)} = {fixed(pooled)}.
            This is the odds ratio adjusted for {study.split}. It assumes that the strata share
            one odds ratio, and it lies between their {fixed(strata[0])} and {fixed(strata[1])}.""",
        ],
    )


@question("output", section=3)
def another_reference_level(rng: Generator) -> Number:
    """The odds ratio between two levels, when neither is the reference."""
    study, (column, places) = pick(rng, STUDIES), pick(rng, PLACES)
    reference, *others = levels = list(places)
    level = rng.integers(3, size=int(rng.integers(300, 500)))
    log_odds = np.array([-0.8, *rng.uniform(-1.7, 0.1, 2)])[level]
    data = {column: np.array(levels)[level], study.outcome: rng.binomial(1, expit(log_odds))}
    model = Glm(f"{study.outcome} ~ {column}", data)
    one, other = pick_several(rng, others, 2)
    first, second = (round(model.coef[column + each], 3) for each in (one, other))
    ratio = np.exp(first - second)
    require(min(abs(first), abs(second)) > 0.15 and 0.3 < ratio < 3.5)
    return Number(
        [
            f"""{study.opening(len(level))} {study.legend()} The levels of `{column}` are
            {levels[0]}, {levels[1]} and {levels[2]}.""",
            model.summary(whole=False),
            f"""What is the odds ratio of {study.event} for {study.units} {places[one]}, compared
            with those {places[other]}?""",
        ],
        answer=ratio,
        decimals=2,
        tolerance=max(0.01, 0.015 * ratio),
        mistakes=[
            (
                np.exp(first),
                f"That compares them with {study.units} {places[reference]}, the reference level.",
            ),
            (
                np.exp(first + second),
                """You added the two slopes. Each is a distance from the same reference level, and
                you need the gap between them.""",
            ),
            (1 / ratio, f"That is upside down. The odds {places[one]} go on top."),
            (first - second, "That is the difference in log odds. One step remains."),
        ],
        worked=f"""The level with no row, {reference}, is the reference. From there, the log odds
            change by {fixed(first, 3)} for {study.units} {places[one]}, and by {fixed(second, 3)}
            for those {places[other]}. The first minus the second is {fixed(first - second, 3)}, so
            the odds ratio is exp({fixed(first - second, 3)}) = {fixed(ratio)}. Making {other} the
            reference level would print this comparison, from the very same model.""",
    )


@question("method", section=4)
def what_to_adjust_for(rng: Generator) -> Choice:
    """Confounders, mediators and colliders in a causal diagram."""
    causes = pick(rng, CAUSES)
    study = STUDY_OF[causes.units]
    roles = {"age": "confounder", causes.confounder: "confounder"}
    roles |= {causes.mediator: "mediator", causes.collider: "collider"}
    names = dict(zip("VW", pick_several(rng, list(roles), 2), strict=True))
    role = {letter: roles[name] for letter, name in names.items()}
    paths = {"confounder": ["#X", "#Y"], "mediator": ["X#", "#Y"], "collider": ["X#", "Y#"]}
    arrows = ["XY", *(arrow.replace("#", each) for each in "VW" for arrow in paths[role[each]])]
    reasons = {
        "confounder": "a common cause of X and Y. Leaving it out leaves a backdoor path open",
        "mediator": "a step from X to Y. Adjusting for it hides part of the effect",
        "collider": "a common effect of X and Y. Adjusting for it distorts their link",
    }
    options = {
        "": "Leave out both V and W.",
        "V": "Put in V; leave out W.",
        "W": "Leave out V; put in W.",
        "VW": "Put in both V and W.",
    }
    needed = "".join(each for each in "VW" if role[each] == "confounder")

    def explain(letters: set[str]) -> str:
        sentences = (f"{e} ({names[e]}) is a {role[e]}: {reasons[role[e]]}." for e in letters)
        return " ".join(sorted(sentences))

    return Choice(
        [
            f"""An invented study of {study.units} wants the total effect of {study.factor} (X) on
            {study.event} (Y). It also recorded {names["V"]} (V) and {names["W"]} (W). Suppose that
            its causal diagram is right, and has just these arrows, each from cause to effect:""",
            "> " + "; ".join(" → ".join(each) for each in pick_several(rng, arrows, 5)),
            f"""V and W are both strongly associated with Y, and adding {pick(rng, "VW")} to the
            model changes the odds ratio for X. Which of them belong in the model, beside X?""",
        ],
        right=options[needed],
        wrong=[
            (option, explain(set(chosen) ^ set(needed)))
            for chosen, option in options.items()
            if chosen != needed
        ],
        worked=f"""{explain({"V", "W"})} The arrows decide. A confounder, a mediator and a collider
            can each be associated with {study.event}, and each can change the odds ratio.""",
    )


@question("sentence", section=5)
def why_the_odds_ratios_differ(rng: Generator) -> Choice:
    """Telling confounding, interaction and non-collapsibility apart."""
    study = pick(rng, COMPARISONS)
    confounded, interacts = pick(rng, [(0, 0), (1, 0), (0, 1), (1, 1)])
    # Baseline odds, easy and hard, at which each odds ratio gives whole counts out of 60.
    baselines = {2: (2, 1 / 4), 3: (1, 1 / 9), 4: (1, 1 / 4), 6: (3 / 2, 1 / 9)}
    unequal = [(2, 4), (4, 2), (2, 6), (6, 2), (3, 6), (6, 3)]
    ratios = pick(rng, unequal if interacts else [(each, each) for each in baselines])
    odds = np.array([[baselines[r][i] * r, baselines[r][i]] for i, r in enumerate(ratios)])
    mixes = [[[1, 3], [3, 1]], [[2, 1], [1, 2]], [[1, 2], [2, 1]]]
    mix = pick(rng, mixes if confounded else [[[1, 1], [1, 1]], [[1, 2], [1, 2]]])
    sizes = 60 * np.array(mix) * rng.integers(1, 4, (2, 1))
    events = (sizes * odds / (1 + odds)).round().astype(int)
    crude = odds_ratio(events.sum(axis=0), sizes.sum(axis=0))
    require(crude < 12 and all(abs(crude / each - 1) > 0.08 for each in ratios))
    shares = [percent(row[0] / row.sum()) for row in sizes]
    options = {
        (1, 0): "Confounding, but no interaction.",
        (0, 1): "An interaction, but no confounding.",
        (1, 1): "Both confounding and interaction.",
        (0, 0): "Neither: just non-collapsibility.",
    }
    on_confounding = f"""The share given {study.new} is {shares[0]} for {study.easy} and {shares[1]}
        for {study.hard}. So {study.split} is """ + (
        "linked to the treatment as well as to the outcome."
        if confounded
        else "not linked to the treatment, and a confounder needs both links."
    )
    on_interaction = "An interaction is a difference between the strata's own odds ratios, " + (
        f"which here are {ratios[0]} and {ratios[1]}." if interacts else "and here they are equal."
    )
    ending = """The conditional and the marginal odds ratio differ even so. That is
        non-collapsibility, and both are correct."""
    if confounded or interacts:
        ending = f"So the counts show {options[confounded, interacts].lower()}"
    return Choice(
        [
            f"""{study.opening()} {study.split.capitalize()} was known before the treatment, and
            affects the outcome. Nothing else could be a confounder. Ignore sampling error.""",
            study.counts(events, sizes),
            f"""The odds ratio for {study.new} is {fixed(ratios[0])} for {study.easy},
            {fixed(ratios[1])} for {study.hard}, and {fixed(crude)} for all together. On the scale
            of odds ratios, what do these counts show?""",
        ],
        right=options[confounded, interacts],
        wrong=[
            (option, f"{on_confounding * (c != confounded)} {on_interaction * (i != interacts)}")
            for (c, i), option in options.items()
            if (c, i) != (confounded, interacts)
        ],
        worked=f"{on_confounding} {on_interaction} {ending}",
    )


@question("flaw", section=6)
def flaw_in_an_adjustment(rng: Generator) -> Choice:
    """A methods section, with one fault in its adjustment or none."""
    causes = pick(rng, CAUSES)
    study, other = STUDY_OF[causes.units], causes.confounder
    flaw = pick(rng, ["sample", "test", "groups", "rows", "none"])
    sound = {
        "sample": f"We took a random sample of {study.units}.",
        "test": f"We kept {other} in the model, although its p-value was #.",
        "groups": "We adjusted for age with a natural cubic spline.",
        "rows": f"We interpret the odds ratio for {study.factor}, and not the other rows.",
    }
    faulty = {
        "sample": f"We took a random sample of the {study.units} {causes.selected}.",
        "test": f"We took {other} out of the model, since its p-value was #.",
        "groups": "We adjusted for age as above or below its median.",
        "rows": f"We interpret the odds ratios for {study.factor} and {other} as total effects.",
    }
    methods = " ".join((faulty if step == flaw else sound)[step] for step in sound)
    options = {
        "sample": "The study is open to collider bias.",
        "test": "A confounder is omitted altogether.",
        "groups": "A confounder is entered too coarsely.",
        "rows": "It commits the Table 2 fallacy.",
        "none": "Each of the four steps is sound.",
    }
    why_not = {
        "sample": f"Neither the sample nor the model holds {causes.collider} fixed.",
        "test": f"Both age and {other} are in the model, and a large p-value is no fault.",
        "groups": "A spline keeps age as a number, and lets its effect curve.",
        "rows": "That is reading the other rows as total effects, which these authors do not do.",
        "none": "One step is not. Check each sentence against what causes what.",
    }
    why = {
        "sample": f"""Both {study.factor} and {study.event} affect {causes.collider}. Choosing the
            sample by a common effect holds it fixed, and distorts the link between its causes.""",
        "test": f"""We are told that {other} is a confounder. A test cannot tell you whether to
            adjust: a variable with a large p-value can still bias the odds ratio if left out.""",
        "groups": f"""Within each half, {study.units} still differ in age, and age still affects
            both {study.factor} and {study.event}. That leaves residual confounding.""",
        "rows": f"""Part of the effect of {other} passes through {study.factor}, which the model
            holds fixed. So the odds ratio for {other} describes at best a direct effect.""",
        "none": f"""The sample does not depend on {causes.collider}. Both confounders are in the
            model, with age as a curve, and only the row for {study.factor} is interpreted.""",
    }
    return Choice(
        [
            f"""An invented study of {study.units} uses logistic regression for the total effect of
            {study.factor} on {study.event}. Suppose that there is such an effect, and that the
            only confounders are age and {other}. Both {study.factor} and {study.event} affect
            {causes.collider}. The methods section says:""",
            "> " + methods.replace("#", fixed(uniform(rng, 0.11, 0.3))),
            "Which is the right verdict?",
        ],
        right=options[flaw],
        wrong=[(options[each], why_not[each]) for each in options if each != flaw],
        worked=why[flaw],
    )


@question("output", section="Factors and interactions in R's summary")
def rows_beside_a_product(rng: Generator) -> Choice:
    """Whom the rows of R's summary describe, when the model has a product."""
    study, (column, places) = pick(rng, STUDIES), pick(rng, PLACES)
    levels, rows, x = list(places), int(rng.integers(450, 700)), study.exposure
    level, exposed = rng.integers(3, size=rows), rng.integers(2, size=rows)
    log_odds = rng.uniform(-1.6, -0.4, 3)[level] + rng.uniform(0, 1.4, 3)[level] * exposed
    outcome = rng.binomial(1, expit(log_odds))
    data = {study.outcome: outcome, x: exposed, column: np.array(levels)[level]}
    model = Glm(f"{study.outcome} ~ {x} + {column} + {x}:{column}", data)
    chosen = pick(rng, levels[1:])
    here, base, row = places[chosen], places[levels[0]], column + chosen
    main, place, product = (model.coef[each] for each in (x, row, f"{x}:{row}"))
    ratio = f"The odds ratio for {study.factor}"
    gap = f"The odds ratio for {here.removeprefix('in ')} against {base.removeprefix('in ')}"
    readings = [  # the rows that are added, their sum, and what its exponential is
        (f"`{x}`", main, f"{ratio}, among {study.units} {base}."),
        (f"`{x}` and `{x}:{row}`", main + product, f"{ratio}, among {study.units} {here}."),
        (f"`{x}:{row}`", product, f"{ratio} {here}, divided by that {base}."),
        (f"`{row}`", place, f"{gap}, among {study.units} {study.unexposed}."),
    ]
    crude = -np.log(odds_ratio(np.bincount(exposed, outcome), np.bincount(exposed)))
    require(np.diff(np.sort([crude, *(value for _, value, _ in readings)])).min() > 0.04)
    require(min(abs(main), abs(place), abs(product)) > 0.1)
    (used, value, right), *others = pick_several(rng, readings, 4)
    step = f"adds the estimates for {used}" if " and " in used else f"takes the estimate for {used}"
    overall = f"{gap if right.startswith(gap) else ratio}, averaged over all the {study.units}."
    averaged = "Beside a product, no row is an average effect. Ask where the other predictor is 0."
    return Choice(
        [
            f"""{study.opening(rows)} {both_groups(study)} The levels of `{column}` are {levels[0]},
            {levels[1]} and {levels[2]}.""",
            model.summary(whole=False),
            f"""An analyst {step}, and finds that the exponential is {fixed(np.exp(value))}. What
            does that number estimate?""",
        ],
        right=right,
        wrong=[
            *(
                (text, f"That would come from {r}, and is {fixed(np.exp(v))} here.")
                for r, v, text in others
            ),
            (overall, averaged),
        ],
        worked=f"""The level with no row, {levels[0]}, is the reference. A main effect applies where
            the other predictor is zero. So `{x}` gives the odds ratio for {study.factor} {base},
            {fixed(np.exp(main))}, and `{row}` compares the two places for {study.units}
            {study.unexposed}, {fixed(np.exp(place))}. Adding `{x}:{row}` to `{x}` gives the odds
            ratio for {study.factor} {here}, {fixed(np.exp(main + product))}. The product alone
            gives the ratio of the two odds ratios for {study.factor}, {fixed(np.exp(product))}.""",
    )


@question("sentence", section="Testing an interaction")
def two_subgroups(rng: Generator) -> Choice:
    """Whether the odds ratios of two subgroups differ."""
    study = pick(rng, STUDIES)
    first, second = pick_several(rng, list(pick(rng, PLACES)[1].values()), 2)
    differ, both_clear = pick(rng, [(0, 0), (0, 0), (0, 1), (0, 1), (1, 1), (1, 1), (1, 0)])
    se = rng.uniform(0.15, 0.28, 2)
    weaker = se[1] * (rng.uniform(2.4, 3.4) if both_clear else rng.uniform(0.7, 1.6))
    z = rng.uniform(2.3, 2.65) if differ else rng.uniform(0.5, 1.3)
    stronger, p = weaker + z * np.hypot(*se), 2 * ndtr(-z)
    require(stronger > 2.4 * se[0] and stronger - 1.96 * se[0] < weaker + 1.96 * se[1] - 0.03)
    verdicts = [
        "The data leave open whether the two odds ratios differ.",
        "There is clear evidence that the two odds ratios differ.",
    ]
    return Choice(
        [
            f"""{study.opening()} The authors planned one comparison of subgroups. A product term
            in their logistic model lets the odds ratio (OR) for {study.factor} differ between the
            two. The table gives each with its 95% confidence interval (CI).""",
            table(
                ["Subgroup", "OR (95% CI)"],
                [f"{study.units.capitalize()} {first}", with_interval(stronger, se[0])],
                [f"{study.units.capitalize()} {second}", with_interval(weaker, se[1])],
            ),
            f"The p-value for the product is {p_value(p)}. At the 5% level, what can you conclude?",
        ],
        right=verdicts[differ],
        wrong=[
            (
                verdicts[1 - differ],
                "Intervals can overlap when a difference is clear. Find the test of the difference."
                if differ
                else """Two estimates always differ a little, and one can be significant when the
                other is not. Find the test of the difference.""",
            ),
            (
                "There is clear evidence that the two odds ratios are equal.",
                "Overlapping intervals do not show that, and no p-value can prove equality.",
            ),
            (
                f"The data show that there is no association {second}.",
                f"The odds ratio {second} is the smaller, but its whole interval is above 1."
                if both_clear
                else f"""The interval {second} includes 1, but it also reaches
                {fixed(np.exp(weaker + 1.96 * se[1]))}. It does not prove that there is none.""",
            ),
        ],
        worked=f"""Whether the odds ratio {first} differs from that {second} is judged by the test
            of the product. Its p-value is {p_value(p)}, so """
        + (
            "they clearly differ, although the intervals overlap. Report both odds ratios."
            if differ
            else """there is no clear evidence of a difference. That does not prove them equal: it
            takes a lot of data to detect an interaction."""
        ),
    )


@question("output", section=8)
def odds_ratio_at_a_value(rng: Generator) -> Number:
    """An exposure's odds ratio at one value of a numerical predictor."""
    import statsmodels.api as sm

    study, rows = pick(rng, STUDIES), int(rng.integers(1200, 2000))
    m, name = study.x, study.exposure
    centre = pick(rng, [0, int(round(m.mean, -1))])
    value = round(m.mean + pick(rng, [-1, 1]) * rng.uniform(0.9, 1.4) * m.sd)
    measured, exposed = m.draw(rng, rows), rng.integers(2, size=rows)
    z = (measured - m.mean) / m.sd
    log_odds = -1 + 0.4 * z + exposed * (0.7 + pick(rng, [-0.35, 0.35]) * z)
    outcome, centred, x = rng.binomial(1, expit(log_odds)), measured - centre, value - centre
    columns = {name: exposed, "x": centred, f"{name}:x": exposed * centred}
    design = pd.DataFrame({"Intercept": 1} | columns, dtype=float)  # quicker than a formula
    result = sm.Logit(outcome, design).fit(disp=0)
    _, main, slope, product = result.params.round(4)
    log_ratio = main + product * x
    ratio = np.exp(log_ratio)
    require(abs((round(product, 3) - product) * x) < 0.018 and 0.7 < ratio < 5)
    mistakes = [
        (np.exp(main), f"That is the odds ratio where x is 0: at {centre} {m.units}."),
        (
            np.exp(log_ratio + slope * x),
            f"The row `x` applies to both {study.units} alike, so it cancels in the comparison.",
        ),
        (log_ratio, "That is the log odds ratio. One step remains."),
        (np.exp(product * x), f"That leaves out the main effect, in the row `{name}`."),
    ]
    if centre:
        mistakes += [(np.exp(main + product * value), f"x is centred, so it is not {value} here.")]
    return Number(
        [
            f"""{study.opening(rows)} {both_groups(study)} `x` is {m.words}, in
            {m.units}{f", minus {centre}" * bool(centre)}. statsmodels fitted the logistic model
            `{study.outcome} ~ {name} * x`.""",
            statsmodels_summary(result, whole=False),
            f"""When {m.words} is {value} {m.units}, what is the odds ratio of {study.event} for a
            {study.unit} {study.exposed}, against one {study.unexposed}?""",
        ],
        answer=ratio,
        decimals=2,
        tolerance=0.03 * ratio,
        mistakes=mistakes,
        worked=f"""Both have x = {f"{value} − {centre} = " * bool(centre)}{fixed(x, 0)}. The
            intercept and the row `x` are the same for both, and cancel. What is left is the main
            effect plus the product's coefficient times x: {fixed(main, 4)} +
            {bracketed(product, 4)} × {bracketed(x, 0)} = {fixed(log_ratio, 4)}. The odds ratio is
            exp({fixed(log_ratio, 4)}) = {fixed(ratio)}. It holds at {value} {m.units} only.""",
    )


@question("plot", section=9)
def scale_of_an_interaction(rng: Generator) -> Choice:
    """Multiplicative and additive interaction, from an interaction plot."""
    study = pick(rng, STUDIES)
    places = pick_several(rng, list(pick(rng, PLACES)[1].values()), 2)
    scale = pick(rng, ["Log odds", "Risk"])
    shape = pick(rng, ["parallel"] * 4 + ["crossing", "flat"])
    if scale == "Risk":
        start, gap, rise = (uniform(rng, *r) for r in [(0.04, 0.08), (0.12, 0.2), (0.25, 0.35)])
    else:
        start, gap, rise = (uniform(rng, *r, 1) for r in [(-3.6, -3), (0.8, 1.3), (1.6, 2.1)])
    rise *= shape != "flat"
    unexposed = start + np.array([0, rise])
    exposed = unexposed + np.array([gap, -round(0.6 * gap, 2) if shape == "crossing" else gap])
    risks = np.array([exposed, unexposed]) if scale == "Risk" else expit([exposed, unexposed])
    ratios, differences = np.exp(logit(risks[0]) - logit(risks[1])), risks[0] - risks[1]
    truth = (not np.isclose(*ratios), not np.isclose(*differences))

    def draw(ax: Axes) -> None:
        for line, label, marker in [
            (exposed, study.exposed, "^"),
            (unexposed, study.unexposed, "o"),
        ]:
            ax.plot([0, 1], line, marker=marker, label=label)
            for x, y in enumerate(line):
                ax.text(1.26 * x - 0.13, y, fixed(y), ha="center", va="center")
        ax.set_xticks([0, 1], places)
        ax.set(
            xlim=(-0.3, 1.3), xlabel=study.units.capitalize(), ylabel=f"{scale} of {study.event}"
        )
        ax.margins(y=0.2)
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1))

    options = {
        (True, False): "The odds ratios differ, and the risk differences are equal.",
        (False, True): "The odds ratios are equal, and the risk differences differ.",
        (True, True): "The odds ratios differ, and the risk differences differ too.",
        (False, False): "The odds ratios are equal, and so are the risk differences.",
    }
    hints = [
        "Odds ratios are equal only if the gaps in log odds are equal. Check the plot's scale.",
        """Risk differences are gaps in risk. The same step in log odds changes a risk more, the
        nearer that risk is to one half.""",
    ]
    return Choice(
        [
            f"{study.opening()} The plot shows four groups. Ignore sampling error.",
            Picture(
                draw,
                f"""{scale} of {study.event}, with two lines. For {study.units} {study.exposed}:
                {fixed(exposed[0])} {places[0]} and {fixed(exposed[1])} {places[1]}. For those
                {study.unexposed}: {fixed(unexposed[0])} and {fixed(unexposed[1])}.""",
            ),
            f"""Each place has an odds ratio and a risk difference for {study.factor}. How do the
            two places compare?""",
        ],
        right=options[truth],
        wrong=[
            (option, " ".join(hints[i] for i in (0, 1) if claim[i] != truth[i]))
            for claim, option in options.items()
            if claim != truth
        ],
        worked=f"""The plot shows {scale.lower()}, and the lines are {shape}. The odds ratios are
            {fixed(ratios[0])} and {fixed(ratios[1])}: {"a" if truth[0] else "no"} multiplicative
            interaction. The risk differences are {fixed(differences[0])} and
            {fixed(differences[1])}: {"an" if truth[1] else "no"} additive interaction. """
        + {
            "parallel": "Sloping lines that are parallel on one scale are seldom so on the other.",
            "crossing": "An effect that changes direction does so on every scale.",
            "flat": "Place makes no difference to either group, so the two scales agree.",
        }[shape],
    )


@question("output", section="A logarithm")
def step_of_a_logarithm(rng: Generator) -> Choice:
    """The step that the odds ratio of a logged predictor is for."""
    units, event, column, words, unit = pick(
        rng,
        [
            ("wells", "failing a safety test", "nitrate", "the nitrate level", "mg per litre"),
            ("insurance claims", "being disputed", "amount", "the amount", "thousands of euros"),
            ("patients", "a relapse", "marker", "the level of a blood marker", "ng per ml"),
            ("uploads", "timing out", "size", "the file's size", "gigabytes"),
            ("ponds", "holding newts", "area", "the pond's area", "hundreds of square metres"),
        ],
    )
    steps = {
        f"np.log2({column})": ("is twice as large", "a logarithm to base 2"),
        f"np.log({column})": ("is 2.72 times as large", "a natural logarithm, to base e = 2.72"),
        f"np.log10({column})": ("is 10 times as large", "a logarithm to base 10"),
        column: ("is larger by one unit", "the predictor as it is, with no logarithm"),
    }
    term, rows = list(steps)[pick(rng, [0, 0, 1, 1, 2, 3])], int(rng.integers(300, 700))
    logs = rng.normal(1.3, 0.9, rows)
    values = dict(
        zip(steps, [logs / np.log(2), logs, logs / np.log(10), np.exp(logs)], strict=True)
    )
    outcome = rng.binomial(1, expit(-1.5 + 0.6 * logs))
    ratios = ll.fit(pd.DataFrame({term: values[term]}), outcome).odds_ratios().round(2)
    ratio, low, _ = ratios.iloc[0]
    require(low > 1.02 and ratio < 7)
    sentence = f"The odds are {fixed(ratio)} times as high where `{column}` "
    return Choice(
        [
            f"""In an invented study of {rows} {units}, the event is {event}. `{column}` is {words},
            in {unit}. Python fitted the logistic model `event ~ {term}`, and gave
            this odds ratio with its 95% interval.""",
            printout(ratios),
            "What does the model say?",
        ],
        right=f"{sentence}{steps[term][0]}.",
        wrong=[
            (f"{sentence}{step}.", f"That would be the reading for `{other}`: {meaning}.")
            for other, (step, meaning) in steps.items()
            if other != term
        ],
        worked=f"""An odds ratio is for a rise of 1 in the term as it is written. Here that is
            `{term}`: {steps[term][1]}. It is higher by 1 where {words} {steps[term][0]}, and there
            the odds of {event} are {fixed(ratio)} times as high.""",
    )


@question("method", section=11)
def models_to_compare(rng: Generator) -> Choice:
    """Which likelihood-ratio test answers a question about a curve."""
    study = pick(rng, STUDIES)
    m, x = pick(rng, [study.x, study.other]), study.exposure
    df = pick(rng, [2, 3, 4])
    spline = f"ns({m.column}, df={df})"
    terms = [x, f"{x} + {m.column}", f"{x} + {spline}", f"{x} * {spline}"]
    columns = [1, 2, 1 + df, 1 + 2 * df]
    aims = {
        (1, 2): f"{m.words} is associated with {study.event}, assuming straight-line log odds",
        (2, 3): f"{m.words} needs a curve, or a straight line in the log odds will do",
        (1, 3): f"{m.words} is associated with {study.event} at all, allowing for a curve",
        (3, 4): f"the odds ratio for {study.factor} varies with {m.words}",
    }
    changes = {
        (1, 2): "differ by one straight line, and neither has a curve or a product",
        (2, 3): f"both contain {m.words}, and differ only in whether its line may bend",
        (1, 3): "differ by the whole spline: its straight part as well as its bends",
        (3, 4): "both have the curve, and differ only by the products",
    }
    small, large = pair = pick(rng, [*aims, (2, 3), (3, 4)])
    added = columns[large - 1] - columns[small - 1]
    return Choice(
        [
            f"""{study.opening()} {study.legend(x, m.column)} Four logistic models were fitted, in
            which `ns` is a natural cubic spline.""",
            "\n".join(f"- Model {i}: `{study.outcome} ~ {t}`" for i, t in enumerate(terms, 1)),
            f"You want to know whether {aims[pair]}. Which likelihood-ratio test asks just that?",
        ],
        right=f"Model {small} against model {large}.",
        wrong=[
            (f"Model {a} against model {b}.", f"Those two models {changes[a, b]}.")
            for a, b in aims
            if (a, b) != pair
        ],
        worked=f"""Compare two nested models that differ only in the thing that you ask about.
            Models {small} and {large} {changes[pair]}. So their test asks whether {aims[pair]}. It
            has {added} degree{"s" * (added > 1)} of freedom, one for each extra column. Do not try
            to read a spline's coefficients one by one: plot the curve.""",
    )


@question("method", section="The variance inflation factor")
def what_to_do_about_a_high_vif(rng: Generator) -> Choice:
    """When collinearity matters, and when a predictor may go."""
    units, event, exposure, scales, confounders = pick(
        rng,
        [
            ("lorries", "breakdown", "distance driven", ["km", "miles"],
             ["age", "engine size", "unladen weight"]),
            ("fields", "crop disease", "rainfall", ["mm", "inches"],
             ["altitude", "clay content", "sand content"]),
            ("houses", "a quick sale", "floor area", ["square metres", "square feet"],
             ["plot size", "distance from the town centre", "distance from the station"]),
            ("adults", "diabetes", "body weight", ["kg", "pounds"],
             ["calorie intake", "family income", "family wealth"]),
        ],
    )  # fmt: skip
    case = pick(rng, ["confounders", "exposure", "copy"])
    names = [f"{exposure} ({scales[0]})", *confounders]
    if case == "copy":
        names[1] = f"{exposure} ({scales[1]}, rounded)"
    pair = [2, 3] if case == "confounders" else [0, 1]
    vif = rng.uniform(1.05, 1.2, 4).round(1)
    vif[pair] = rng.uniform(400, 990) if case == "copy" else rng.uniform(9, 16)
    vif[pair] = (vif[pair] + rng.uniform(0, 0.2, 2)).round(1)
    options = {
        "confounders": "Keep all four: the exposure's interval is hardly widened by the pair.",
        "exposure": "Keep all four: the exposure's interval is much wider, but bias is avoided.",
        "copy": "Drop one of the pair: the exposure's interval narrows, with no added bias.",
        "": "Drop one of the pair: until then the predicted risks are unreliable.",
    }
    why_not = {
        "confounders": f"Look at the exposure's own VIF, which is {vif[0]}.",
        "exposure": "The second predictor is no confounder. Ask what it adds to the first."
        if case == "copy"
        else f"Only the slopes with a high VIF suffer. The exposure's VIF is {vif[0]}.",
        "copy": f"Without {names[pair[1]]}, a confounder would go unadjusted, which risks bias.",
        "": "Collinearity harms separate slopes. It does little to predictions for similar cases.",
    }
    why = {
        "confounders": "The high VIFs belong to two confounders, whose slopes we shall not read.",
        "exposure": f"But {names[1]} is a confounder: dropping it trades a wide interval for bias.",
        "copy": "The second predictor merely repeats the first in other units, so keep just one.",
    }
    *rest, last = [each for each in confounders if each in names]
    return Choice(
        [
            f"""An invented study of {units} wants the effect of one exposure, {exposure}, on
            {event}. Suppose that the confounders are {", ".join(rest)} and {last}. The logistic
            model has four predictors, and one pair has high variance inflation factors (VIF).""",
            table(["Predictor", "VIF"], *zip(map(str.capitalize, names), vif, strict=True)),
            "Which advice is right, with its reason?",
        ],
        right=options[case],
        wrong=[(options[each], why_not[each]) for each in options if each != case],
        worked=f"""The exposure's VIF is {vif[0]}, so its standard error is multiplied by about
            √{vif[0]} = {fixed(np.sqrt(vif[0]), 1)}. {why[case]}""",
    )


@question("flaw", section=14)
def what_the_design_can_give(rng: Generator) -> Choice:
    """Whether a study can give the measure that it reports."""
    study = STUDY_OF[pick(rng, ["borrowers", "subscribers", "runners", "cows", "students"])]
    design, measure, flaw = pick(
        rng,
        [
            ("by outcome", "points", "sampling"), ("by outcome", "points", "sampling"),
            ("unequal", "odds", "time"), ("unequal", "odds", "time"),
            ("cohort", "likely", "wording"), ("cohort", "likely", "wording"),
            ("cohort", "points", "none"), ("by outcome", "odds", "none"),
        ],
    )  # fmt: skip
    n, ratio = 50 * int(rng.integers(6, 16)), uniform(rng, 2.2, 3.2, 1)
    base = 0.4 if design == "by outcome" else uniform(rng, 0.15, 0.25)  # in the sample's unexposed
    points = round(90 * (expit(logit(base) + np.log(ratio)) - base))
    groups = f"{n} {study.units} {study.exposed} and {n} {study.unexposed}"
    designs = {
        "cohort": f"""We followed a random sample of {2 * n:,} {study.units} for 12 months each, and
            {percent(base + points / 200)} {study.had_event}.""",
        "unequal": f"""We followed {groups}, the first group for 24 months and the second for 12,
            and counted all those that {study.had_event}.""",
        "by outcome": f"""From a year's records of {50 * n:,} {study.units}, we drew at random {n}
            that {study.had_event} and {n} that did not.""",
    }
    measures = {
        "odds": f"So those {study.exposed} had {ratio} times the odds of {study.event}",
        "likely": f"So {study.event} was {ratio} times as likely for those {study.exposed}",
        "points": f"""We averaged its predictions over our sample. We estimate that, in the
            population, the adjusted risk of {study.event} is {points} percentage points higher for
            those {study.exposed}""",
    }
    options = {
        "sampling": "The way the sample was drawn rules out this measure.",
        "time": "The groups had unequal time in which to have the event.",
        "wording": "An odds ratio is passed off as a ratio of risks.",
        "none": "The conclusion is sound, in the words that it uses.",
    }
    why_not = {
        "sampling": "Sampling by outcome spoils risks, but an odds ratio survives it."
        if design == "by outcome"
        else f"These {study.units} were not chosen by their outcome, so the sampling is no fault.",
        "time": f"The events of all the {study.units} were counted over the same length of time.",
        "wording": "The report claims no ratio of risks. Read its last sentence again.",
        "none": "Check how the rows were chosen, how long each was watched, and the words used.",
    }
    why = {
        "sampling": """The researchers chose what share had the event. That shifts the intercept,
            and spoils every risk made from it. The odds ratio survives, so report that.""",
        "time": """One group had twice as long to have the event, which inflates even the odds
            ratio. Count everybody's events over the same time, or use survival analysis.""",
        "wording": f"""“Times as likely” means a relative risk. The event is common, so that is well
            below the odds ratio of {ratio}. A cohort can give it, by marginal standardisation.""",
        "none": "The rows were chosen by their outcome, but only an odds ratio is claimed."
        if design == "by outcome"
        else "A cohort followed for one length of time gives risks, and so a risk difference.",
    }
    report = f"""{designs[design]} A logistic model, adjusted for the confounders, gave an odds
        ratio of {ratio}. {measures[measure]}."""
    return Choice(
        [
            f"An invented report on {study.factor} and {study.event} says:",
            "> " + " ".join(report.split()),
            "Which is the right verdict?",
        ],
        right=options[flaw],
        wrong=[(options[each], why_not[each]) for each in options if each != flaw],
        worked=why[flaw],
    )


@question("calculate", section=15)
def standardised_risks(rng: Generator) -> Number:
    """An adjusted relative risk or risk difference, by marginal standardisation."""
    study, wants_ratio = pick(rng, COMPARISONS), rng.random() < 0.5
    share = pick(rng, [0.2, 0.25, 0.3, 0.7, 0.75, 0.8])
    weights, total = np.array([share, 1 - share]), 200 * int(rng.integers(3, 9))
    treated = (total * weights * rng.permutation([0.3, 0.7])).round()
    untreated = (total * weights).round() - treated
    old = np.array([uniform(rng, 0.3, 0.45), uniform(rng, 0.05, 0.1)])
    ratio = uniform(rng, 2, 3.5, 1)
    new = expit(logit(old) + np.log(ratio)).round(2)
    high, low = weights @ new, weights @ old

    def contrast(first: float, second: float) -> float:
        return first / second if wants_ratio else 100 * (first - second)

    def average(risks: np.ndarray) -> str:
        parts = (f"{fixed(w)} × {fixed(risk)}" for w, risk in zip(weights, risks, strict=True))
        return f"{' + '.join(parts)} = {fixed(weights @ risks, 4)}"

    strata, sizes = [study.easy, study.hard], (total * weights).round()
    mistakes = [
        (
            contrast(np.average(new, weights=treated), np.average(old, weights=untreated)),
            """That is the crude comparison, with each treatment averaged over its own cases. Both
            averages must be over everybody.""",
        ),
        (contrast(new.mean(), old.mean()), "The strata differ in size, so they need weights."),
    ]
    if wants_ratio:
        mistakes += [
            (ratio, "That is the model's odds ratio, which is not a ratio of risks."),
            (weights @ (new / old), "Average the risks first, and divide afterwards."),
            (low / high, f"That is upside down. The risk with {study.new} goes on top."),
        ]
    else:
        mistakes += [
            (100 * (high / low - 1), "That is the rise relative to the lower risk, not in points."),
            (high - low, "That is the difference as a proportion. Give it in percentage points."),
        ]
    return Number(
        [
            f"""{study.opening()} The {total:,} {study.units} were a random sample, all followed for
            the same time. A logistic model with treatment and {study.split} gives an odds ratio
            of {ratio}, and these predicted risks of the event.""",
            table(
                ["", *map(str.capitalize, strata)],
                [f"Number of {study.units}", *sizes.astype(int)],
                [f"Number given {study.new}", *treated.astype(int)],
                [f"Risk with {study.new}", *map(fixed, new)],
                [f"Risk with {study.old}", *map(fixed, old)],
            ),
            f"Standardise over all the {study.units}. For {study.new} against {study.old}, what is "
            + (
                "the adjusted relative risk?"
                if wants_ratio
                else "the average marginal effect, in percentage points?"
            ),
        ],
        answer=contrast(high, low),
        decimals=2 if wants_ratio else 1,
        tolerance=0.02 if wants_ratio else 0.2,
        mistakes=mistakes,
        worked=f"""The strata hold {fixed(share)} and {fixed(1 - share)} of the {study.units}. If
            all had {study.new}, the average risk would be {average(new)}. If all had {study.old},
            it would be {average(old)}. """
        + (
            f"Their ratio is {fixed(high / low)}, nearer to 1 than the odds ratio of {ratio}."
            if wants_ratio
            else f"Their difference is {fixed(high - low, 4)}, or {fixed(100 * (high - low), 1)} "
            "percentage points."
        ),
    )


@question("plot", section=17)
def reading_a_forest_plot(rng: Generator) -> Choice:
    """What the intervals of a forest plot do and do not show."""
    study = pick(rng, STUDIES)
    here, there = pick_several(rng, list(pick(rng, PLACES)[1].values()), 2)
    subjects = [
        study.factor,
        f"being {here}",
        *(f"greater {m.words}" for m in (study.x, study.other)),
    ]
    labels = [f"{study.factor.capitalize()}:\nyes against no", f"I{here[1:]},\nagainst {there[3:]}"]
    labels += [
        f"{m.words.capitalize()},\nper {k} {m.units}" for m, k in [(study.x, 10), (study.other, 5)]
    ]
    signs = [pick(rng, [1, 0]), *pick_several(rng, [1, -1, 0], 3)]
    se = rng.uniform([0.2, 0.2, 0.11, 0.11], [0.32, 0.32, 0.16, 0.16])
    z = [s * rng.uniform(3, 4) if s else pick(rng, [-1, 1]) * rng.uniform(0.3, 1) for s in signs]
    ends = np.exp(se[:, None] * (np.array(z)[:, None] + [0, -1.96, 1.96])).round(2)
    claims = {
        1: "The data clearly link {} with higher odds.",
        -1: "The data clearly link {} with lower odds.",
        0: "The data allow both higher and lower odds for {}.",
        2: "The data rule out any association with {}.",
    }

    def draw(ax: Axes) -> None:
        ax.hlines(range(4), ends[:, 1], ends[:, 2], color=INK)
        ax.plot(ends[:, 0], range(4), "s", color=INK)
        ax.axvline(1, **GUIDE)
        ax.set(xscale="log", xlim=(0.14, 7.2), ylim=(3.5, -0.5), xlabel="Adjusted odds ratio")
        ax.set_xticks([0.25, 0.5, 1, 2, 4], ["0.25", "0.5", "1", "2", "4"])
        ax.set_yticks(range(4), labels)
        ax.minorticks_off()

    def seen(row: int) -> str:
        where = {
            1: "lies wholly above 1",
            -1: "lies wholly below 1",
            0: "has values on both sides of 1",
        }
        return f"The interval for {subjects[row]} {where[signs[row]]}."

    true, *others = rng.permutation(4)
    false = [
        pick(rng, [-signs[row], 0] if signs[row] else [2, 2, int(np.sign(z[row]))])
        for row in others
    ]
    notes = {0: "It is compatible with no association, but does not prove it, or show a direction."}
    return Choice(
        [
            f"""{study.opening()} This forest plot shows the odds ratios of {study.event} from one
            logistic model, with their 95% confidence intervals.""",
            Picture(
                draw,
                "A forest plot with four rows. "
                + " ".join(
                    f"{label}: {fixed(ratio)}, from {fixed(low)} to {fixed(high)}."
                    for label, (ratio, low, high) in zip(labels, ends, strict=True)
                ),
            ),
            "At the 5% level, and with the other predictors held fixed, which statement is right?",
        ],
        right=claims[signs[true]].format(subjects[true]),
        wrong=[
            (claims[claim].format(subjects[row]), f"{seen(row)} {notes.get(signs[row], '')}")
            for row, claim in zip(others, false, strict=True)
        ],
        worked=f"""Compare each interval with the dotted line at 1, where the odds are equal.
            {" ".join(map(seen, range(4)))} One that crosses the line leaves the direction open: it
            does not prove that there is no association.""",
    )


@question("criticise", section=5)
def criticise_a_trial_report(rng: Generator) -> Written:
    """A trial report that takes non-collapsibility for confounding."""
    study, n = pick(rng, COMPARISONS), 100 * int(rng.integers(2, 6))
    old, ratio = np.array([uniform(rng, 0.58, 0.7), uniform(rng, 0.08, 0.14)]), rng.uniform(3, 5)
    risks = np.column_stack([expit(logit(old) + np.log(ratio)), old])
    sizes = np.full((2, 2), n)
    events = (n * risks).round().astype(int)
    data = {
        "yes": events.ravel(),
        "no": n - events.ravel(),
        "new": [1, 0, 1, 0],
        "hard": [0, 0, 1, 1],
    }
    adjusted = fixed(np.exp(Glm("cbind(yes, no) ~ new + hard", data).coef["new"]))
    crude = fixed(odds_ratio(events.sum(axis=0), sizes.sum(axis=0)))
    first, second = events.sum(axis=0)
    points = fixed(100 * (first - second) / (2 * n), 1)
    return Written(
        [
            f"{study.opening()} Treatments were assigned at random, within each stratum.",
            study.counts(events, sizes),
            f"> Adjusting for {study.split} raised the odds ratio from {crude} to {adjusted}. So "
            f"{study.split} was a confounder, and the crude odds ratio is biased.",
            """Criticise this passage from its report. Say why the odds ratio moved, and what each
            of the two describes. Then give the overall effect as a risk difference.""",
        ],
        worked=f"""A confounder must be linked to the treatment, but exactly half of each stratum
            got {study.new}. The odds ratio moved because it is non-collapsible: adjusting for a
            strong predictor of the outcome tends to move it away from 1, even with no confounding.
            Neither figure is biased. The {adjusted} is conditional: it compares {study.units} with
            the same {study.split}. The {crude} is marginal: it compares giving {study.new} to all
            with giving {study.old} to all. Overall, the risks are {first}/{2 * n} and
            {second}/{2 * n}, a difference of {points} percentage points.""",
        points=[
            f"Says that {study.split} is balanced between the treatments, so is no confounder.",
            "Puts the change down to non-collapsibility, so that neither figure is biased.",
            f"Says that {adjusted} is for a stratum, and {crude} for the whole population.",
            f"Finds a risk difference of about {points} percentage points.",
        ],
    )


@question("derive", section="A square")
def derive_the_odds_ratio_on_a_parabola(rng: Generator) -> Written:
    """The odds ratio for a step, and the peak, in a model with a square."""
    event, words, units = pick(
        rng,
        [
            ("an adult owning a business", "age", "years"),
            ("a loaf passing inspection", "baking time", "minutes"),
            ("a cutting taking root", "time in the mist chamber", "hours"),
            ("a shopper buying a bottle of perfume", "its price", "euros"),
        ],
    )
    b2, start = -uniform(rng, 0.002, 0.005, 4), pick(rng, [25, 30, 50, 55])
    b1 = round(-2 * b2 * rng.uniform(40, 50), 3)
    log_ratio, peak = 10 * b1 + b2 * (20 * start + 100), -b1 / (2 * b2)
    return Written(
        [
            f"""Suppose that the log odds of {event} are η = β₀ + β₁x + β₂x², where x is {words}, in
            {units}, and β₂ is negative.""",
            f"""Derive the odds ratio for x + 10 against x, and say why exp(10β₁) is not the answer.
            Derive the value of x at which the probability is highest. Then work out both for
            β₁ = {fixed(b1, 3)} and β₂ = {fixed(b2, 4)}, comparing x = {start + 10} with
            x = {start}.""",
        ],
        worked=[
            """Subtract the two log odds. β₀ cancels, and (x + 10)² − x² = 20x + 100. So the odds
            ratio is exp(10β₁ + β₂(20x + 100)). It depends on x. The figure exp(10β₁) would need x
            to change while x² is held fixed, which cannot happen.""",
            """The probability rises with η, so both peak together. The slope of η is β₁ + 2β₂x,
            which is zero at x = −β₁/(2β₂). That is a maximum, since β₂ is negative.""",
            f"""From {start} to {start + 10}, the log odds change by {fixed(10 * b1)} −
            {fixed(-b2, 4)} × {20 * start + 100} = {fixed(log_ratio, 3)}, an odds ratio of
            {fixed(np.exp(log_ratio))}. The peak is at {fixed(b1, 3)} / {fixed(-2 * b2, 4)} =
            {fixed(peak, 1)} {units}.""",
        ],
        points=[
            "Subtracts two log odds, to reach exp(10β₁ + β₂(20x + 100)).",
            "Says that x cannot change while its square is held fixed.",
            "Sets the slope β₁ + 2β₂x to zero, to reach x = −β₁/(2β₂).",
            f"Finds an odds ratio of {fixed(np.exp(log_ratio))}.",
            f"Finds a peak at {fixed(peak, 1)} {units}.",
        ],
    )


@question("interpret", section=17)
def write_up_a_table(rng: Generator) -> Written:
    """A results paragraph, from a journal's table of crude and adjusted odds ratios."""
    study, rows = pick(rng, STUDIES), int(rng.integers(700, 1200))
    column, places = pick(rng, PLACES)
    base, risky = pick_several(rng, list(places.values()), 2)
    place, remains = rng.integers(2, size=rows), rng.random() < 0.5
    exposed = rng.binomial(1, 0.28 + 0.44 * place)
    outcome = rng.binomial(1, expit(-1.7 + 1.2 * place + (0.7 if remains else 0.1) * exposed))
    both = Glm("y ~ x + place", {"y": outcome, "x": exposed, "place": place})
    z, lines = both.coef["x"] / both.se["x"], []
    for term, levels in [("x", [study.unexposed, study.exposed]), ("place", [base, risky])]:
        events, sizes = np.bincount(both.data[term], outcome), np.bincount(both.data[term])
        slope = -np.log(odds_ratio(events, sizes))
        se = np.sqrt(np.sum(1 / events + 1 / (sizes - events)))
        require(slope > 2.5 * se and (z > 2.5 if remains else abs(z) < 1.4))
        ratios = [with_interval(slope, se), with_interval(both.coef[term], both.se[term])]
        for i, cells in enumerate([["1 (reference)"] * 2, ratios]):
            lines.append([levels[i], f"{events[i]:.0f}/{sizes[i]}", *cells])
    (_, without, *_), (_, with_it, crude, adjusted) = lines[:2]
    verdict = "the association remained" if remains else "there was no clear association"
    return Written(
        [
            f"""{study.opening(rows)} The exposure is {study.factor}, which was not assigned at
            random. Both the exposure and the outcome are thought to depend on {column}. The share
            exposed was {percent(exposed[place == 0].mean())} {base}, and
            {percent(exposed[place == 1].mean())} {risky}. The adjusted odds ratios (OR), with
            confidence intervals (CI), come from one model with both predictors.""",
            table(
                [
                    study.units.capitalize(),
                    "Events/total",
                    "Crude OR (95% CI)",
                    "Adjusted OR (95% CI)",
                ],
                *lines,
            ),
            f"""Write a results paragraph on the exposure, with the counts and both odds ratios.
            Then use the figures to explain why the odds ratio fell on adjustment. Can the adjusted
            odds ratio for {column} be read as its total effect? Say why, or why not.""",
        ],
        worked=[
            f"""“Of {study.units} {study.exposed}, {with_it.replace("/", " of ")} {study.had_event},
            against {without.replace("/", " of ")} of those {study.unexposed}.
            {study.factor.capitalize()} was associated with higher odds of {study.event}: the crude
            odds ratio, with its 95% interval, was {crude}. After adjustment for {column},
            {verdict}: the odds ratio was {adjusted}.”""",
            f"""The exposure is commoner {risky}, where the odds of {study.event} are higher
            anyway. So the crude odds ratio was confounded by {column}, which made it too large.""",
            f"""The row for {column} holds the exposure fixed, and so leaves out any effect that
            passes through it. Reading it as a total effect is the Table 2 fallacy.""",
        ],
        points=[
            "Gives the counts, and both odds ratios with their intervals, naming the adjustment.",
            "Speaks of odds and of association, and not of “times as likely” or of a cause.",
            f"Says that after adjustment {verdict}"
            + ("." if remains else ", without ruling one out."),
            f"Explains that the exposure is commoner {risky}, where the odds are higher anyway.",
            f"Says that the row for {column} is not a total effect, as the exposure is held fixed.",
        ],
    )
