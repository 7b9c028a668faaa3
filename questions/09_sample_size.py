"""Questions on lesson 09: sample size."""

from math import ceil, exp, log, sqrt

import numpy as np
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import ndtri

import lessons_lib as ll
from lessons_lib.plots.style import GREY, INK
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import STUDIES, Glm, Study, fixed, percent, pick, pick_several, printout, table, uniform

sizes = ll.sample_size
HARMS = [study for study in STUDIES if study.event != "voting"]  # events that have a "risk"
Z_POWER = {0.8: 0.84, 0.9: 1.28}
MULTIPLES = {
    0.25: "About a quarter as many.",
    0.5: "About half as many.",
    1: "About the same number.",
    2: "About twice as many.",
    4: "About four times as many.",
}
# Outcomes that come and go, so that a subject can be examined more than once.
RECURRING = [
    ("cows", "lameness", "on concrete floors", "on straw"),
    ("children", "wheezing", "in damp homes", "in dry homes"),
    ("workers", "back pain", "on night shifts", "on day shifts"),
    ("trees", "leaf mildew", "in the shade", "in the open"),
    ("pumps", "leaking", "in outdoor use", "in indoor use"),
]


def planning(study: Study) -> str:
    return f"An invented study of {study.units} is being planned. Its outcome is {study.event}."


@question("calculate", section=2)
def size_for_a_margin(rng: Generator) -> Number:
    """The sample size that estimates a proportion to within a margin."""
    study, p = pick(rng, STUDIES), uniform(rng, 0.15, 0.45)
    points = int(rng.integers(2, 6))
    margin, variance = points / 100, p * (1 - p)
    exact = 1.96**2 * variance / margin**2
    return Number(
        [
            f"""{planning(study)} The planners expect a share of about {percent(p)}. They want its
            95% confidence interval to be the estimate ± {points} percentage points. The interval
            reaches 1.96 standard errors to each side.""",
            f"How many {study.units} do they need, if their outcomes are independent?",
        ],
        answer=ceil(exact),
        decimals=0,
        tolerance=1 + round(0.005 * exact),
        mistakes=[
            (exact / 1.96, "You left 1.96 unsquared. Solving for n squares both sides."),
            (exact / 1.96**2, "That makes one standard error equal to the margin, and not 1.96."),
            (exact * 4, "You halved the margin. It is already the distance to one side."),
            (exact / (1 - p), "You left out 1 − p. A yes/no outcome has variance p(1 − p)."),
            (exact / variance / 4, "That is for a share of 50%. Use the share that they expect."),
        ],
        worked=f"""With V for the variance of one outcome, the margin of error is 1.96 × √(V/n).
            So n = 1.96² × V / margin². Here
            V = {fixed(p)} × {fixed(1 - p)} = {fixed(variance, 4)}, and
            n = 1.96² × {fixed(variance, 4)} / {margin}² = {fixed(exact)}. Round up, to
            {ceil(exact):,} {study.units}. Half that margin would take four times as many.""",
    )


@question("sentence", section=3)
def what_power_promises(rng: Generator) -> Choice:
    """What a protocol's power does and does not say."""
    study, power = pick(rng, STUDIES), pick(rng, [80, 85, 90])
    ratio, miss = uniform(rng, 1.4, 1.8, 1), 100 - power
    n = sizes.hsieh_continuous(0.3, ratio, power=power / 100).n
    smaller, larger = fixed(ratio - 0.2, 1), fixed(ratio + 0.2, 1)
    under, over = f"under {power}", f"over {power}"
    not_under, not_over = pick(rng, [power, over]), pick(rng, [power, under])
    # The true odds ratio, the result, its true chance, a false chance, and why.
    claims = [
        (ratio, "significant", power, 95, "the power is the chance of detecting that effect"),
        (ratio, "non-significant", miss, 5, "the chance of a type II error is 1 minus the power"),
        (1, "significant", 5, miss, "the chance of a type I error is the level"),
        (1, "non-significant", 95, power, "with no effect, the level alone sets the chances"),
        (smaller, "significant", under, not_under, "a smaller effect is harder to detect"),
        (larger, "significant", over, not_over, "a larger effect is easier to detect"),
    ]
    (truth, result, chance, _, reason), *others = pick_several(rng, claims, 3)
    sentence = "If the true odds ratio is {}, the chance of a {} result is {}%.".format
    reversals = [
        f"If the result is significant, the chance that the association is real is {power}%.",
        f"If the result is not significant, the chance of no association is {power}%.",
        "If the result is significant, the chance of no association is 5%.",
    ]
    return Choice(
        [
            f"{planning(study)} Its protocol says:",
            f"""> With {n} {study.units}, we have {power}% power to detect an odds ratio of {ratio}
            for one standard deviation of {study.x.words} (two-sided test, level 5%).""",
            "Take the calculation to be right. Which statement follows from it?",
        ],
        right=sentence(truth, result, chance),
        wrong=[
            *(
                (sentence(true, found, false), f"Not at an odds ratio of {true}: {why}.")
                for true, found, _, false, why in others
            ),
            (
                pick(rng, reversals),
                """That turns the condition round. Power and level are chances of a result, given
                the truth. Neither is the chance of a truth, given the result.""",
            ),
        ],
        worked=f"""The calculation gives two chances of a significant result: 5% if the true odds
            ratio is 1, and {power}% if it is {ratio}. So with a true odds ratio of {truth}, the
            chance of a {result} result is {chance}%: {reason}. A non-significant result would not
            show that there is no association.""",
    )


@question("plot", section=3)
def chances_from_two_curves(rng: Generator) -> Choice:
    """Power and the two errors, as areas under the sampling distributions."""
    study, se = pick(rng, STUDIES), uniform(rng, 0.12, 0.25)
    power = pick(rng, [0.3, 0.35, 0.65, 0.7])
    critical, slope = 1.96 * se, float((1.96 + ndtri(power)) * se)

    def draw(ax: Axes) -> None:
        x = np.linspace(-3.5 * se, slope + 3.5 * se, 300)
        for centre, style, label in ((0, "--", "no effect"), (slope, "-", "planned effect")):
            density = np.exp(-(((x - centre) / se) ** 2) / 2) / (se * sqrt(2 * np.pi))
            ax.plot(x, density, style, color=INK, label=label)
        ax.vlines([-critical, critical], 0, 0.43 / se, GREY, ":", label="critical values")
        ax.set(xlabel="Estimated slope", ylabel="Density", ylim=(0, 0.44 / se), yticks=[])
        ax.locator_params(axis="x", nbins=6)
        ax.figure.legend(loc="outside upper center", ncols=3, columnspacing=1)

    areas = {
        "the power": (power, "under the solid curve, beyond the critical values"),
        "the chance of a type II error, if the planned effect is real": (
            1 - power,
            "under the solid curve, between the critical values",
        ),
        "the chance of a type I error, if there is no effect": (
            0.05,
            "under the dashed curve, beyond the critical values",
        ),
        "the chance of a non-significant result, if there is no effect": (
            0.95,
            "under the dashed curve, between the critical values",
        ),
    }
    asked = list(areas)[pick(rng, [0, 0, 1, 1, 2, 3])]
    chance, where = areas.pop(asked)
    return Choice(
        [
            f"""{planning(study)} It will test the slope for one standard deviation of
            {study.x.words}. The curves are the sampling distributions of the estimate, with no
            effect and with the effect that was planned for.""",
            Picture(
                draw,
                f"""Two bell curves, each with a standard deviation of {fixed(se)}. The dashed one,
                for no effect, is centred on 0. The solid one, for the planned effect, is centred on
                {fixed(slope)}. The critical values are {fixed(-critical)} and
                {fixed(critical)}.""",
            ),
            f"Judging by eye, what is {asked}?",
        ],
        right=f"About {fixed(chance)}.",
        wrong=[
            (f"About {fixed(area)}.", f"That is the area {place}. Is that the one that you need?")
            for area, place in areas.values()
        ],
        worked=f"""An estimate beyond a critical value is significant. You need the area {where},
            which is about {fixed(chance)}. The solid curve is centred on {fixed(slope)}, which is
            {"above" if power > 0.5 else "below"} the critical value of {fixed(critical)}, so the
            power is {"over" if power > 0.5 else "under"} a half. It is short of the usual 0.8.""",
    )


@question("sentence", section=5)
def how_the_size_changes(rng: Generator) -> Choice:
    """What a change of plan does to the sample size."""
    study, risk = pick(rng, HARMS), pick(rng, [0.02, 0.03, 0.04])
    low = pick(rng, [1.2, 1.3, 1.5])
    high = round(low**2, 2)
    on_slope = "The size is proportional to 1/β², where β is the log of the odds ratio."
    on_risk = "The size is proportional to 1/(p(1 − p)), which for a rare event is nearly 1/p."
    # The multiple of n; the odds ratio before and after; the risk before and after.
    multiple, before, after, old, new = pick(
        rng,
        [
            (4, high, low, risk, risk),
            (0.25, low, high, risk, risk),
            (2, high, high, 2 * risk, risk),
            (0.5, low, low, risk, 2 * risk),
            (1, high, round(1 / high, 2), risk, risk),
        ],
    )
    if old == new:
        change, rule = f"want to detect an odds ratio of {after} instead", on_slope
        working = f"(ln({before}) / ln({after}))² = {fixed((log(before) / log(after)) ** 2)}"
    else:
        change, rule = f"learn that the risk is {percent(new)} instead", on_risk
        working = f"""({old} × {fixed(1 - old)}) / ({new} × {fixed(1 - new)}) =
            {fixed(old * (1 - old) / (new * (1 - new)))}"""
    causes = {
        0.25: "a slope twice as far from zero, or four times the risk",
        0.5: "a slope 1.4 times as far from zero, or twice the risk",
        1: "a slope just as far from zero, at the same risk",
        2: "a slope 0.7 times as far from zero, or half the risk",
        4: "a slope half as far from zero, or a quarter of the risk",
    }
    others = pick_several(rng, [each for each in MULTIPLES if each != multiple], 3)
    return Choice(
        [
            f"""{planning(study)} It was sized by Hsieh's formula, to detect an odds ratio of
            {before} for one standard deviation of {study.x.words}, with a risk of {percent(old)}
            for the average {study.unit}. The planners now {change}. All else stays the same.""",
            f"Compared with the first plan, how many {study.units} does the formula ask for?",
        ],
        right=MULTIPLES[multiple],
        wrong=[(MULTIPLES[each], f"That would take {causes[each]}. {rule}") for each in others],
        worked=f"{rule} So it is multiplied by {working}.",
    )


@question("calculate", section=5)
def size_by_hsieh(rng: Generator) -> Number:
    """Hsieh's formula, from an odds ratio in the predictor's own units."""
    study, p, power = pick(rng, HARMS), uniform(rng, 0.1, 0.4), pick(rng, [0.8, 0.9])
    x, z = study.x, Z_POWER[power]
    step = 5 if 7 < x.sd < 13 else 10
    ratio = round(exp(rng.uniform(0.25, 0.45) * step / x.sd), 2)
    slope = round(log(ratio) * x.sd / step, 4)
    exact = (1.96 + z) ** 2 / (p * (1 - p) * slope**2)
    return Number(
        [
            f"""{planning(study)} Its one predictor, {x.words}, is normal with a standard deviation
            of {x.sd} {x.units}. The average {study.unit} has a risk of p = {fixed(p)}. The smallest
            odds ratio that would matter is {fixed(ratio)} for each {step} {x.units}.""",
            f"""Hsieh's formula is n = (z₁ + z₂)² / (p(1 − p)β²), where β is the slope for one
            standard deviation. Take z₁ = 1.96 for a two-sided level of 0.05, and z₂ = {z} for a
            power of {power}. How many {study.units} does it ask for?""",
        ],
        answer=ceil(exact),
        decimals=0,
        tolerance=1 + round(0.02 * exact),
        mistakes=[
            (
                exact * (x.sd / step) ** 2,
                f"You used the slope for {step} {x.units}. Rescale it to one standard deviation.",
            ),
            (exact * log(10) ** 2, "You took the logarithm to base ten. Use the natural one, ln."),
            (exact * slope, "You divided by β and not by β². The slope is squared."),
            (
                exact * (slope / exp(slope)) ** 2,
                "You put an odds ratio in place of β. The slope is its natural logarithm.",
            ),
            (
                exact * (1.96**2 + z**2) / (1.96 + z) ** 2,
                "You squared each z and then added. Add them first, and square the sum.",
            ),
        ],
        worked=f"""The slope for {step} {x.units} is ln({fixed(ratio)}). For one standard deviation
            it is β = ln({fixed(ratio)}) × {x.sd}/{step} = {fixed(slope, 4)}. So
            n = {fixed(1.96 + z)}² / ({fixed(p)} × {fixed(1 - p)} × {fixed(slope, 4)}²), which
            rounds up to about {ceil(exact):,} {study.units}. That allows for no covariates and no
            dropout.""",
    )


@question("flaw", section=6)
def flaw_in_a_power_analysis(rng: Generator) -> Choice:
    """Whether a protocol for two groups matches its calculation."""
    from statsmodels.stats.proportion import samplesize_proportions_2indep_onetail as two_groups

    units, event, exposed, unexposed = pick(rng, RECURRING)
    risk, gap = uniform(rng, 0.12, 0.3), pick(rng, [0.1, 0.12, 0.15])
    each = two_groups(diff=gap, prop2=risk, power=0.8, alpha=0.05)
    require(each % 1 > 0.05)  # or it would print as a whole number, and yet round up
    faults = {
        "pilot": "The planned difference is an estimate selected for being large.",
        "total": "The size of one group has been taken for the whole study.",
        "shares": "The groups will be far less equal than the calculation assumes.",
        "repeats": "Related observations have been counted as independent ones.",
        "none": "There is no flaw: both the difference and the size are sound.",
    }
    case = pick(rng, list(faults))
    n = 4 * ceil(each / (4 if case == "total" else 2))
    source = "That is the smallest difference that would matter in practice"
    if case == "pilot":
        source = "They come from a small pilot study, followed up because it was significant"
    examined = f"{n // 4} {units} four times each" if case == "repeats" else f"{n} {units} once"
    share = pick(rng, ["about a tenth", "about an eighth"]) if case == "shares" else "half"
    cleared = {
        "pilot": "The difference was chosen for its importance, and not from a lucky result.",
        "total": f"The plan has {n} observations, about twice the size for one group.",
        "shares": "Half will be in each group, just as the calculation assumes.",
        "repeats": f"The {units} are examined once each, so no observation is a repeat.",
        "none": "Check where the difference came from, and what will be counted in each group.",
    }
    worked = {
        "pilot": """A small study is significant only if its estimate is large, so the difference
            is probably exaggerated. Plan for the smallest difference that would matter.""",
        "total": f"Two such groups make {2 * ceil(each)}, and the plan has only {n} in all.",
        "shares": f"""With only {share} in one group, that group limits the precision, and the power
            is far below 80%. Calculate again with the true shares.""",
        "repeats": f"""Examinations of the same subject tend to agree, so {n} of them, on only
            {n // 4} {units}, hold less information than {n} different {units} would.""",
        "none": f"""The plan has {n // 2} different {units} in each group, and its difference was
            chosen for its importance. It is sound.""",
    }
    others = pick_several(rng, [name for name in faults if name != case], 3)
    return Choice(
        [
            f"""An invented study will compare the risk of {event} in {units} {exposed} and
            {unexposed}. The planners expect no dropout. They run this in statsmodels:""",
            printout(
                ">>> each = samplesize_proportions_2indep_onetail(\n"
                f"...     diff={gap}, prop2={risk}, power=0.8, alpha=0.05)  # two-sided\n"
                f'>>> print(f"{{each:.1f}} in each group")\n{each:.1f} in each group'
            ),
            f"""> We plan for risks of {percent(risk + gap)} and {percent(risk)}. {source}. We will
            examine {examined}; {share} of the {units} will be {exposed}. These {n} observations
            give 80% power.""",
            "What is the flaw in this passage from their protocol, if there is one?",
        ],
        right=faults[case],
        wrong=[(faults[name], cleared[name]) for name in others],
        worked=f"""The calculation asks for two equal groups, each of {ceil(each)} independent
            {units}. {worked[case]}""",
    )


@question("output", section=7)
def reading_a_simulated_power(rng: Generator) -> Choice:
    """A simulated power, and its Monte Carlo error."""
    study, ratio = pick(rng, HARMS), uniform(rng, 1.6, 1.9, 1)
    case = pick(rng, ["below", "above", "rough"])
    aim, studies = {"below": 0.5, "above": 0.94, "rough": 0.8}[case], pick(rng, [80, 100, 150])
    n = 10 * round(sizes.hsieh_continuous(0.4, ratio, power=aim).n / 9)
    seed = int(rng.integers(100))
    result = sizes.simulate_power(n, 0.4, ratio, seed=seed, studies=studies)
    power, error = round(result.power, 3), round(result.se, 3)
    require(error > 0 and power + 2 * error <= 1)
    distance = (power - 0.8) / error
    require({"below": distance < -4, "above": distance > 5, "rough": abs(distance) < 1.1}[case])
    options = {
        "below": f"The power is clearly below 0.8: it will take more {study.units} to reach it.",
        "above": f"The power is clearly above 0.8: this many {study.units} will be enough.",
        "rough": "The estimate is too rough to tell: simulate more studies of this size.",
        "studies": "The power is clearly below 0.8: simulating more studies will raise it.",
    }
    why = {
        "below": "Go two Monte Carlo errors above the estimate. Is that below 0.8?",
        "above": "Go two Monte Carlo errors below the estimate. Is that above 0.8?",
        "rough": "The estimate is uncertain, but count how many Monte Carlo errors it is from 0.8.",
        "studies": "More simulated studies measure the power more precisely. They do not raise it.",
    }
    side = "on both sides of" if case == "rough" else f"wholly {case}"
    return Choice(
        [
            f"""{planning(study)} The planners want a power of at least 0.8, for an odds ratio of
            {ratio} per standard deviation of {study.x.words}. The average {study.unit} has a risk
            of 0.4. They simulate {studies} studies of {n} {study.units} each, and print the share
            that were significant and its Monte Carlo error.""",
            printout(
                f">>> result = simulate_power(n={n}, prevalence=0.4, odds_ratio={ratio},\n"
                f"...                         studies={studies}, seed={seed})\n"
                '>>> print(f"power {result.power:.3f}, error {result.se:.3f}")\n'
                f"power {result.power:.3f}, error {result.se:.3f}"
            ),
            "If the simulated population is realistic, what should they conclude?",
        ],
        right=options[case],
        wrong=[(options[name], why[name]) for name in options if name != case],
        worked=f"""The Monte Carlo error is the standard error of the simulated power. Two of them
            to each side give {fixed(power, 3)} ± {fixed(2 * error, 3)}, a range that lies {side}
            0.8. More simulated studies narrow that range. More {study.units} raise the power.""",
    )


@question("calculate", section="Allowing for other predictors")
def number_to_recruit(rng: Generator) -> Number:
    """Allowing for a covariate and for dropout."""
    study, n = pick(rng, HARMS), int(rng.integers(180, 520))
    r, lost = uniform(rng, 0.3, 0.6), pick(rng, [0.15, 0.2, 0.25, 0.3])
    complete = n / (1 - r**2)
    exact = complete / (1 - lost)
    return Number(
        [
            f"""{planning(study)} With {study.x.words} alone in the model, a power analysis asks for
            {n} {study.units}. But the model will also adjust for {study.other.words}, which has a
            correlation of {fixed(r)} with {study.x.words} and little effect of its own on the risk.
            The planners expect to lose {percent(lost)} of the {study.units} at random.""",
            "How many should they start with, to keep the same power?",
        ],
        answer=ceil(exact),
        decimals=0,
        tolerance=2 + round(0.005 * exact),
        mistakes=[
            (
                complete * (1 + lost),
                f"You added {percent(lost)}, but some of the extra {study.units} will be lost too.",
            ),
            (n / (1 - r) / (1 - lost), "You used the correlation itself. R² is its square."),
            (complete, "That many must remain at the end. Now allow for those who are lost."),
            (n / (1 - lost), "That allows for the losses, but not for the correlated covariate."),
        ],
        worked=f"""The covariate explains R² = {fixed(r)}² = {fixed(r**2, 4)} of the predictor's
            variance, so they need {n}/{fixed(1 - r**2, 4)} = {fixed(complete)} {study.units} with
            complete data. Divide by the share that is kept, {fixed(1 - lost)}, and round up:
            {ceil(exact):,}. If the covariate had a strong effect, they would need to simulate.""",
    )


@question("method", section=9)
def which_r_squared(rng: Generator) -> Choice:
    """Turning a published R² into the one that Riley's criteria need."""
    study, prevalence = pick(rng, HARMS), uniform(rng, 0.06, 0.15)
    options = {
        "ready": "Use it as it stands, since it needs no conversion or correction.",
        "nagelkerke": "Multiply it by the largest possible Cox-Snell R², to change its scale.",
        "apparent": "Multiply it by the shrinkage factor, since it is an apparent value.",
        "cases": "Convert the AUC instead, since this R² is for another prevalence.",
        "divide": "Divide it by the largest possible Cox-Snell R², to change its scale.",
    }
    case = pick(rng, list(options)[:4])
    share = 0.5 if case == "cases" else prevalence
    largest = round(sizes.max_r2_cox_snell(share), 2)
    r2 = round(rng.uniform(0.15, 0.28) * (1 if case == "nagelkerke" else largest), 2)
    why = {
        "ready": "Check three things: the kind of R², where it was measured, and the prevalence.",
        "nagelkerke": "That converts a Nagelkerke R². This one is on the Cox-Snell scale already.",
        "apparent": f"This value was measured on new {study.units}, so it holds no optimism.",
        "cases": "The earlier study has the same share of events as the new one will.",
        "divide": "Dividing turns a Cox-Snell R² into Nagelkerke's, which the criteria do not use.",
    }
    worked = {
        "ready": f"The published {fixed(r2)} meets all three conditions, so it can go straight in.",
        "nagelkerke": f"""This is Nagelkerke's. At this prevalence the maximum is {fixed(largest)},
            so use {fixed(r2)} × {fixed(largest)} = {fixed(r2 * largest, 3)}.""",
        "apparent": f"""The published {fixed(r2)} was measured on the training rows, so it is too
            high. Multiply it by the earlier model's shrinkage factor, 1 − q/G.""",
        "cases": f"""The published {fixed(r2)} is for a sample with half cases, and is far too high
            for a prevalence of {percent(prevalence)}. Convert the AUC at that prevalence.""",
    }
    others = pick_several(rng, [name for name in options if name != case], 3)
    return Choice(
        [
            f"""{planning(study)} It will build a prediction model, and expects a prevalence of
            {percent(prevalence)}. Riley's criteria need an R². A paper on the same predictors gives
            its model's AUC, slopes and likelihood-ratio statistic, and also this:""",
            table(
                ["Item", "Earlier study"],
                ["Share of its sample with the event", percent(share)],
                [f"{'Nagelkerke' if case == 'nagelkerke' else 'Cox-Snell'} R²", fixed(r2)],
                ["Measured on", "the training rows" if case == "apparent" else "held-out rows"],
            ),
            "What should the planners do with this R²?",
        ],
        right=options[case],
        wrong=[(options[name], why[name]) for name in others],
        worked=f"""The criteria need an R² that is Cox and Snell's, for new {study.units}, and at
            the new study's prevalence. {worked[case]} Too high a value asks for too few
            {study.units}, so if in doubt go lower.""",
    )


@question("output", section="Criterion 1: little overfitting")
def shrinkage_from_a_summary(rng: Generator) -> Number:
    """The shrinkage factor, from R's deviances."""
    study, rows = pick(rng, STUDIES), int(rng.integers(120, 260))
    columns = study.simulate(rng, rows, slopes=(0.6, 0.5, 0.2)).values()
    data = dict(zip(["group", "x1", "x2", "y"], columns, strict=True))
    squares = pick(rng, ["", " + I(x1^2)", " + I(x1^2) + I(x2^2)"])
    model = Glm(f"y ~ group + x1 + x2{squares}", data)
    null, residual = round(model.null_deviance, 2), round(model.deviance, 2)
    q, g = len(model.coef) - 1, null - residual
    shrinkage = 1 - q / g
    require(0.55 < shrinkage < 0.87)
    no_squares = [(1 - 3 / g, "You counted predictors. A squared term has a slope of its own.")]
    return Number(
        [
            f"""{study.opening(rows)} `y` is 1 for those that did, and `group` is 1 for those
            {study.exposed}. `x1` is {study.x.words}, and `x2` is {study.other.words}. The terms
            were all chosen in advance.""",
            model.summary(),
            """Estimate the shrinkage factor, S = 1 − q/G, where q is the number of slopes and G is
            the likelihood-ratio statistic against the null model.""",
        ],
        answer=shrinkage,
        decimals=2,
        mistakes=[
            (1 - (q + 1) / g, "You counted the intercept. The null model has one too."),
            (q / g, "That is the share of G that is noise. S is the share that is left."),
            (1 - q / residual, "The residual deviance is not G. G compares two models."),
            (1 - q / (2 * g), "You doubled the fall in deviance. A deviance has the 2 in it."),
            *(no_squares if squares else []),
        ],
        worked=f"""G is the fall in deviance: {fixed(null)} − {fixed(residual)} = {fixed(g)}. There
            are {q} slopes, so S = 1 − {q}/{fixed(g)} = {fixed(shrinkage)}. That is a rough estimate
            of the calibration slope on new {study.units}. It is below the target of 0.9, so expect
            predicted risks that are too extreme.""",
    )


@question("output", section=10)
def reading_rileys_criteria(rng: Generator) -> Choice:
    """Which of Riley's criteria a study of a given size meets."""
    study, prevalence = pick(rng, HARMS), uniform(rng, 0.25, 0.45)
    fits, precise = bool(rng.integers(2)), bool(rng.integers(2))
    q = int(rng.integers(3, 5) if fits and not precise else rng.integers(8, 16))
    r2 = uniform(rng, 0.14, 0.18) if fits else uniform(rng, 0.06, 0.12)
    plan = sizes.riley(r2, parameters=q, prevalence=prevalence)
    on_fit, on_risk = max(plan.for_shrinkage, plan.for_optimism), plan.for_prevalence
    low = max(150, on_fit * fits, on_risk * precise)
    high = min(2 * low, np.inf if fits else plan.for_shrinkage, np.inf if precise else on_risk)
    require(1.08 * low < 0.92 * high)
    n = 10 * round(rng.uniform(1.08 * low, 0.92 * high) / 10)
    verdicts = {
        (True, True): "Enough both to limit overfitting and to estimate the overall risk.",
        (True, False): "Enough to limit overfitting, but too few to estimate the overall risk.",
        (False, True): "Too few to limit overfitting, but enough to estimate the overall risk.",
        (False, False): "Too few either to limit overfitting or to estimate the overall risk.",
    }
    first = "Overfitting is the subject of two criteria, those for shrinkage and for optimism."
    second = "The overall risk has a criterion of its own, that for the prevalence."
    return Choice(
        [
            f"""{planning(study)} Its prediction model will have {q} slopes. The planners can afford
            {n:,} {study.units}, which gives {fixed(n * prevalence / q, 1)} events per variable.
            They work out the sample sizes for Riley's criteria:""",
            printout(
                f">>> plan = riley(r2_cox_snell={r2}, parameters={q}, prevalence={prevalence})\n"
                ">>> plan.for_shrinkage, plan.for_optimism, plan.for_prevalence\n"
                f"{(plan.for_shrinkage, plan.for_optimism, plan.for_prevalence)}"
            ),
            f"By these criteria, are {n:,} {study.units} enough?",
        ],
        right=verdicts[fits, precise],
        wrong=[
            (verdicts[not fits, precise], f"{first} Events per variable cannot settle it."),
            (verdicts[fits, not precise], f"{second} Events per variable cannot settle it."),
            (verdicts[not fits, not precise], f"{first} {second}"),
        ],
        worked=f"""{first} The larger asks for {on_fit:,}, and {n:,} is {"more" if fits else "less"}
            than that. {second} It asks for {on_risk}, and {n:,} is {"more" if precise else "less"}
            than that. A study should meet all three, so it needs the largest, {plan.n:,}.
            Even that aims at the typical study, and is no guarantee.""",
    )


@question("method", section=16)
def method_for_the_aim(rng: Generator) -> Choice:
    """Choosing a way to find the sample size."""
    study = pick(rng, HARMS)
    x, test = study.x.words, f"to test whether {study.x.words} is associated with {study.event}"
    hard = pick(
        rng,
        [
            "That predictor will be alone in the model, and is very skewed, with a few huge values",
            f"That predictor is normal, and the model will adjust for {study.other.words}, whose "
            "own association with the outcome is very strong",
        ],
    )
    # For each method: an aim that calls for it, and what it is for.
    methods = {
        "The confidence interval method, for one proportion.": (
            f"to find what share of {study.units} {study.had_event}, to within 3 percentage points",
            "gives one estimate a chosen margin of error, and tests nothing",
        ),
        "The formula for a test of proportions in two groups.": (
            f"to test whether the risk differs between {study.units} {study.exposed} and those "
            f"{study.unexposed}, with no adjustment. Each group should have dozens of events",
            "gives the power to detect a difference in risk, with one yes/no predictor",
        ),
        "Hsieh's or Demidenko's formula for a normal predictor.": (
            f"{test}. That predictor is normal, and will be alone in the model. The event is "
            "common, and even a modest effect would matter",
            "gives the power for one slope, if the predictor is normal and no covariate is strong",
        ),
        "Riley's criteria, from the slopes, prevalence and R².": (
            f"to give each new {study.unit} an accurate risk, using {x} and "
            f"{int(rng.integers(8, 16))} other predictors. The AUC should be about 0.7",
            "limits the overfitting of a prediction model, and says nothing of power",
        ),
        "A simulation of power, as the usual formulas do not fit.": (
            f"{test}. {hard}",
            "is needed for a test with a skewed predictor, a strong covariate or few events",
        ),
    }
    right, *others = pick_several(rng, list(methods), 4)
    aim, use = methods[right]
    return Choice(
        [
            f"An invented study of {study.units} is being planned. Its one aim is {aim}.",
            "Which of these methods should decide its sample size?",
        ],
        right=right,
        wrong=[(m, f"That method {methods[m][1]}. Check the aim and the data.") for m in others],
        worked=f"""Ask first what the {study.units} must be enough for: an estimate, a test or
            predictions. For a test, ask next what the predictors are like. This method {use}.""",
    )


@question("sentence", section="How fast the divergence falls")
def stability_of_pure_noise(rng: Generator) -> Choice:
    """The KL divergence of a model whose predictors are useless."""
    study, slopes = pick(rng, STUDIES), int(rng.integers(3, 10))
    rows, multiple = pick(rng, [400, 600, 800, 1000]), pick(rng, [0.5, 1, 2])
    divergence, other_rows = (slopes + 1) / (2 * rows), int(rows / multiple)
    options = {
        0.5: "It will be about half of the first model's.",
        1: "It will be about equal to the first model's.",
        2: "It will be about twice the first model's.",
    }
    sizes_for = {0.5: "twice as many", 1: "just as many", 2: "half as many"}
    extreme = pick(rng, ["about a tenth of", "about ten times"])
    return Choice(
        [
            f"""{study.opening(rows)} A model with {slopes} slopes has an AUC of 0.72. Adding one
            more row moves the posterior of its coefficients by a KL divergence of
            {fixed(divergence, 4)}, on average.""",
            f"""A second model also has {slopes} slopes, but its predictors are pure noise. It is
            fitted to {other_rows:,} rows. What will its average divergence be, for one more
            row?""",
        ],
        right=options[multiple],
        wrong=[
            *(
                (option, f"That is for {sizes_for[each]} rows. Compare the two studies' sizes.")
                for each, option in options.items()
                if each != multiple
            ),
            (
                f"It will be {extreme} the first model's.",
                "The divergence measures a move in units of uncertainty, and signal cancels out.",
            ),
        ],
        worked=f"""With k coefficients and m rows, the divergence is about k/(2m), whether or not
            the predictors are any use. Here that is {slopes + 1}/(2 × {other_rows:,}) =
            {fixed(divergence * multiple, 4)}. So a small divergence shows that a model has stopped
            moving, and not that it predicts well.""",
    )


@question("derive", section=4)
def derive_the_sample_size(rng: Generator) -> Written:
    """The sample size formula, and the smallest effect that a study can detect."""
    study, power = pick(rng, STUDIES), pick(rng, [0.8, 0.9])
    variance, n, z = uniform(rng, 4.5, 9, 1), 10 * int(rng.integers(20, 60)), Z_POWER[power]
    slope = round((1.96 + z) * sqrt(variance / n), 3)
    return Written(
        [
            f"""Suppose that the estimate of a slope from n {study.units} is normal, centred on the
            true slope, with variance V/n whatever that slope is. A two-sided test calls it
            significant if it is more than z₁ standard errors from zero. A standard normal is below
            z₂ with a probability equal to the power that is wanted.""",
            """Derive the n that gives this power for a true slope β above zero, and explain your
            first equation. Ignore significant estimates below zero.""",
            f"""Then take V = {variance}, z₁ = 1.96 and z₂ = {z}, for a power of {power}. What is
            the smallest odds ratio above 1 that {n} {study.units} can detect with that power?""",
        ],
        worked=[
            """The standard error is se = √(V/n), and the critical value is z₁ × se. The power is
            the share of estimates above it. By symmetry, the wanted share of a normal distribution
            lies above the point z₂ standard errors below its centre. So β must lie z₂ × se beyond
            the critical value: β = (z₁ + z₂) × √(V/n). Square both sides, and solve:
            n = (z₁ + z₂)²V/β².""",
            f"""With n = {n}, β = {fixed(1.96 + z)} × √({variance}/{n}) = {fixed(slope, 3)}. The
            odds ratio is exp({fixed(slope, 3)}) = {fixed(exp(slope))}. A weaker association may
            still be found, but with less power.""",
        ],
        points=[
            "Puts the critical value at z₁ × √(V/n).",
            "Explains why β must lie z₂ standard errors beyond the critical value.",
            "Solves β = (z₁ + z₂) × √(V/n) to get n = (z₁ + z₂)²V/β².",
            f"Finds an odds ratio of about {fixed(exp(slope))}.",
        ],
    )


@question("criticise", section=10)
def criticise_ten_events(rng: Generator) -> Written:
    """A protocol that leans on ten events per variable."""
    study, prevalence = pick(rng, STUDIES), pick(rng, [0.2, 0.25, 0.4])
    q, kept, r2 = int(rng.integers(14, 25)), pick(rng, [4, 6, 8]), uniform(rng, 0.06, 0.12)
    planned, needed = round(10 * kept / prevalence), 10 * q / -log(1 - r2 / 0.9)
    return Written(
        [
            f"{planning(study)} Its protocol says:",
            f"""> We will consider {q} predictors, each with one slope, and expect to keep {kept} in
            our prediction model. With a prevalence of {percent(prevalence)}, {planned}
            {study.units} give ten events per variable, which rules out overfitting.""",
            "Explain two faults in this reasoning: what is miscounted, and what the rule ignores.",
            f"""Riley's first criterion asks for n = (q/(1 − S)) / (−ln(1 − R²/S)), where q is a
            number of slopes and S is the shrinkage factor. Find n for S = 0.9, if the Cox-Snell R²
            on new {study.units} is expected to be {fixed(r2)}.""",
            """If the planners cannot afford that many, how can they lower n without lowering S, and
            what must they avoid in doing so?""",
        ],
        worked=[
            f"""The protocol counts the {kept} slopes that it will keep, but the search fits noise
            in all {q}. And ten events per variable rules nothing out: it ignores the strength of
            the signal, and weak predictors need far more.""",
            f"""With q = {q}, n = {10 * q} / (−ln(1 − {fixed(r2)}/0.9)), which rounds up to
            {ceil(needed):,} {study.units}, against the {planned} planned. If that is too many, they
            should consider fewer predictors, chosen from knowledge of the field before they see the
            outcomes. They must then calculate again, since the R² may fall too.""",
        ],
        points=[
            f"Says that all {q} candidate slopes count, and not just the {kept} that are kept.",
            "Says that events per variable ignores the strength of the signal.",
            f"Finds about {ceil(needed):,} {study.units} (allow 2% for rounding).",
            "Advises fewer candidates, chosen without looking at the outcomes.",
        ],
    )


@question("interpret", section=11)
def interpret_simulated_slopes(rng: Generator) -> Written:
    """A table of calibration slopes from simulated studies."""
    study, q, lost = pick(rng, HARMS), int(rng.integers(20, 28)), pick(rng, [0.1, 0.15, 0.2])
    prevalence, r2 = pick(rng, [(0.5, 0.347), (0.2, 0.25)])  # each has an AUC of 0.85
    riley = sizes.riley(r2, parameters=q, prevalence=prevalence).n
    multiples = pick(rng, [(1.4, 2, 3), (2, 3, 4), (1.2, 1.4, 2)])
    tried = [riley, *(50 * round(riley * times / 50) for times in multiples)]
    # Curves that follow real simulations to within about 0.01.
    medians = {n: round(1 - 0.17 * riley / n, 2) for n in tried}
    tenths = {n: medians[n] - 0.1 * sqrt(riley / n) for n in tried}
    enough = next(n for n in tried if medians[n] >= 0.9)
    recruit = ceil(round(enough / (1 - lost), 6))
    return Written(
        [
            f"""{planning(study)} Its prediction model will have {q} slopes, with a prevalence of
            {percent(prevalence)} and an AUC near 0.85. Riley's criteria ask for {riley}
            {study.units}. The planners simulate 1,000 studies of each of four sizes, and find each
            model's calibration slope on new {study.units}.""",
            table(
                [study.units.capitalize(), "Median slope", "One slope in ten is below"],
                *([f"{n:,}", fixed(medians[n]), fixed(tenths[n])] for n in tried),
            ),
            """What does the first median say about the predicted risks? What is it about this
            model that makes the criteria ask for too few?""",
            f"""The target is a median of at least 0.9. Take the smallest size in the table that
            meets it. If {percent(lost)} of the {study.units} will be lost, how many should the
            planners start with? Say whether their own model is then sure to have a slope of 0.9 or
            more, and why.""",
        ],
        worked=f"""A calibration slope of {fixed(medians[riley])} says that the predicted risks are
            too extreme: the high ones too high, and the low ones too low. The criteria rest on an
            approximation that is good for a modest signal, and they ask for too few when the AUC is
            above about 0.8. The smallest size in the table that meets the target is {enough:,}.
            Dividing by {fixed(1 - lost)}, they should start with {recruit:,}. That serves the
            typical study, and theirs may do worse: one in ten is below {fixed(tenths[enough])}.""",
        points=[
            "Says that a slope below 1 means predicted risks that are too extreme.",
            "Says that Riley's criteria ask for too few when the model is strong.",
            f"Chooses {enough:,}, and divides by {fixed(1 - lost)} to get about {recruit:,}.",
            "Says that the target is met by the typical study, and not by every one.",
        ],
    )
