"""Questions on lesson 04: the confusion matrix, ROC curves, thresholds and cross-validation."""

from functools import cache
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from numpy.random import Generator
from scipy.special import expit, logit, ndtr, ndtri

import lessons_lib as ll
from lessons_lib.questions import Choice, Number, Picture, Written, question, require

from .tools import STUDIES, fixed, percent, pick, pick_several, printout, table, uniform

# A test, what it is used on, and what it looks for.
SCREENS = [
    ("blood test", "patients", "liver disease"),
    ("breath test", "patients", "a stomach infection"),
    ("scan", "welds", "a crack"),
    ("leaf test", "vines", "a fungal disease"),
    ("milk test", "cows", "an udder infection"),
    ("vibration test", "motors", "a worn bearing"),
    ("probe", "roof beams", "dry rot"),
    ("questionnaire", "children", "dyslexia"),
]
# Who decides, about what, the event, and what is done about it.
DECISIONS = [
    ("A water company", "pump", "has a hidden fault", "inspection"),
    ("An insurer", "claim", "is fraudulent", "investigation"),
    ("A dairy company", "cow", "has an infection", "treatment"),
    ("A factory", "batch", "is faulty", "review"),
    ("A wine company", "vineyard", "has mildew", "spraying"),
    ("A tax office", "tax return", "understates income", "audit"),
]
# Settings in which a unit can be measured several times, and the event can be rare.
FOLLOWED = [study for study in STUDIES if study.unit not in ("resident", "parcel")]


@cache
def report_on(tp: int, fn: int, fp: int, tn: int) -> str:
    """Give scikit-learn's report on a confusion matrix. It is slow, so each one is kept."""
    from sklearn.metrics import classification_report

    counts = [tp, fn, fp, tn]
    return printout(
        classification_report(np.repeat([1, 1, 0, 0], counts), np.repeat([1, 0, 1, 0], counts))
    )


@question("calculate", section=1)
def rate_from_a_confusion_matrix(rng: Generator) -> Number:
    """One rate of a confusion matrix."""
    study = pick(rng, STUDIES)
    tp, fn, fp, tn = (int(count) for count in rng.integers([30, 12, 15, 90], [95, 60, 80, 260]))
    total = tp + fn + fp + tn
    rates = {  # how many are right, out of how many, and who those are
        "sensitivity": (tp, tp + fn, f"that {study.had_event}"),
        "specificity": (tn, tn + fp, "without the event"),
        "precision": (tp, tp + fp, "that were predicted positive"),
        "negative predictive value": (tn, tn + fn, "that were predicted negative"),
        "accuracy": (tp + tn, total, "in the whole test set"),
    }
    asked = pick(rng, list(rates)[:4])
    right, out_of, who = rates.pop(asked)
    nudge = f"Which group does the {asked} start from?"
    other_rates = [
        (
            top / bottom,
            f"""That is the {name}: the share of right predictions among the {bottom}
            {study.units} {group}. {nudge}""",
        )
        for name, (top, bottom, group) in rates.items()
    ]
    return Number(
        [
            f"""{study.opening()} That is the event. Here is a classifier's confusion matrix, on
            a test set of {total} {study.units}.""",
            table(["Prediction", "Event", "No event"], ["positive", tp, fp], ["negative", fn, tn]),
            f"What is its {asked}?",
        ],
        answer=right / out_of,
        decimals=2,
        unit="proportion",
        mistakes=[*other_rates, (right / total, f"That divides by the whole test set. {nudge}")],
        worked=f"""The {asked} starts from the {study.units} {who}. There are {right} +
            {out_of - right} = {out_of} of them, and the prediction was right for {right}. So it is
            {right}/{out_of} = {fixed(right / out_of)}.""",
    )


@question("output", section=1)
def sentence_for_precision_or_recall(rng: Generator) -> Choice:
    """What a figure in scikit-learn's classification report means."""
    study = pick(rng, STUDIES)
    tp, fn = pick(rng, [34, 51, 68, 89]), pick(rng, [14, 27, 41, 56])
    fp, tn = pick(rng, [18, 37, 55, 73]), pick(rng, [97, 146, 193, 248])
    shares = np.array([tp / (tp + fn), tp / (tp + fp), tn / (tn + fp), tn / (tn + fn)])
    require(np.diff(np.sort(shares)).min() > 0.03)
    require(np.all(np.abs(100 * shares % 1 - 0.5) > 0.01), "a share could be rounded either way")
    readings = [  # a group, what is true of a share of it, and where the report gives that share
        ("that had the event", "were flagged", "recall of class 1, or sensitivity"),
        ("that were flagged", "had the event", "precision of class 1"),
        ("that had no event", "were not flagged", "recall of class 0, or specificity"),
        ("that were not flagged", "had no event", "precision of class 0, or NPV"),
    ]
    true = int(rng.integers(4))
    share = percent(shares[true])
    sentences = [f"Of the {study.units} {group}, {share} {fact}." for group, fact, _ in readings]
    return Choice(
        [
            f"""{study.opening()} That is the event, coded 1. A classifier flags a {study.unit}
            when it predicts 1. This is scikit-learn's report on the test set. The rows `0`
            and `1` each treat that class as the one to be found, and `support` is its size.""",
            report_on(tp, fn, fp, tn),
            "Which sentence is true of the test set?",
        ],
        right=sentences[true],
        wrong=[
            (sentences[i], f"That sentence needs the {name}, which is {fixed(shares[i])} here.")
            for i, (_, _, name) in enumerate(readings)
            if i != true
        ],
        worked=f"""Recall starts from the outcome, and precision from the prediction. The figure
            {fixed(shares[true])} is the {readings[true][2]}. So it starts from the {study.units}
            {readings[true][0]}, and says that {share} of them {readings[true][1]}.""",
    )


@question("output", section=2)
def accuracy_against_doing_nothing(rng: Generator) -> Choice:
    """Whether a high accuracy means anything, when the event is rare."""
    study, rows = pick(rng, FOLLOWED), 100 * int(rng.integers(8, 16))
    events = round(rows * uniform(rng, 0.06, 0.13))
    beats, finds_most = rng.random(2) < 0.5
    tp = round(events * (rng.uniform(0.6, 0.85) if finds_most else rng.uniform(0.25, 0.4)))
    fp = round(tp * (rng.uniform(0.15, 0.5) if beats else rng.uniform(1.5, 2.2)))
    counts = [tp, events - tp, fp, rows - events - fp]
    matrix = ll.confusion(np.repeat([1, 1, 0, 0], counts), np.repeat([1, 0, 1, 0], counts))

    def verdict(is_better: bool, finds: bool) -> str:
        return f"""It is right {"more" if is_better else "less"} often than that rule, and it
            {"finds" if finds else "misses"} most of the events."""

    on_accuracy = f"The rule is right for each of the {rows - events:,} non-events."
    on_events = "The share of events that it finds is the sensitivity, and not the accuracy."
    return Choice(
        [
            f"{study.opening()} Here is a classifier, on a test set of {rows:,} {study.units}.",
            printout(matrix),
            """A simple rule ignores the data, and predicts “no event” every time. Which
            sentence is true of the classifier, on this test set?""",
        ],
        right=verdict(beats, finds_most),
        wrong=[
            (verdict(not beats, finds_most), f"Work out the rule's own accuracy. {on_accuracy}"),
            (verdict(beats, not finds_most), f"The comparison is right. {on_events}"),
            (verdict(not beats, not finds_most), f"Check both halves. {on_accuracy} {on_events}"),
        ],
        worked=f"""{on_accuracy} So its accuracy is {rows - events:,}/{rows:,} =
            {fixed(1 - events / rows, 3)}, against the classifier's {fixed(matrix.accuracy, 3)}.
            The classifier finds {tp} of the {events} events, or {percent(tp / events)}. Accuracy
            alone cannot say which is more useful: that depends on what each error costs.""",
    )


@question("calculate", section=2)
def precision_at_another_prevalence(rng: Generator) -> Number:
    """The chance that a positive is right, when a test is used for screening."""
    test, units, condition = pick(rng, SCREENS)
    sensitivity, specificity = uniform(rng, 0.7, 0.95), uniform(rng, 0.8, 0.96)
    prevalence, each = uniform(rng, 0.02, 0.12), 100 * int(rng.integers(1, 4))
    events = round(10_000 * prevalence)
    tp, fp = round(events * sensitivity), round((10_000 - events) * (1 - specificity))
    require(tp / (tp + fp) > 0.12)
    return Number(
        [
            f"""An invented study tried a {test} on {each} {units} with {condition}, and {each}
            without. Its sensitivity was {fixed(sensitivity)}, and its specificity
            {fixed(specificity)}. Assume that both stay the same when it is used to screen a
            population in which {percent(prevalence)} of {units} have {condition}.""",
            f"Of the {units} that test positive there, what share have {condition}?",
        ],
        answer=tp / (tp + fp),
        decimals=2,
        tolerance=0.015,
        unit="proportion",
        mistakes=[
            (
                sensitivity,
                f"""That is the sensitivity, which starts from the {units} with {condition}.
                Start from those that test positive.""",
            ),
            (
                sensitivity / (sensitivity + 1 - specificity),
                """That is the precision in the study, where the prevalence was one half. Fill in
                a confusion matrix for the population that is screened.""",
            ),
            (tp / fp, "That is true positives over false positives. Divide by all the positives."),
            (
                tp / 10_000,
                "That is a share of all that are screened. Count only those that test positive.",
            ),
        ],
        worked=f"""Imagine 10,000 {units}, of which {events} have {condition}. There are {events} ×
            {fixed(sensitivity)} = {tp} true positives, and {10_000 - events:,} ×
            (1 − {fixed(specificity)}) = {fp:,} false positives. The precision is
            {tp}/({tp} + {fp:,}) = {fixed(tp / (tp + fp))}. It belongs to the test and the
            population together, so the study's own precision does not carry over.""",
    )


@question("sentence", section="The spectrum effect")
def rates_in_a_new_population(rng: Generator) -> Choice:
    """Which rates change with the prevalence, and which with the mix of cases."""
    test, units, condition = pick(rng, SCREENS)
    before = uniform(rng, 0.15, 0.3)
    alike = f"Those with {condition} are of the same kinds as before, and so are those without."
    cases = [  # the new prevalence, who is tested, what follows, why, and when it would follow
        (before - 0.12, alike, ("the same", "the same", "lower"),
         "There are fewer true positives for each false positive, but neither class has changed.",
         "the condition became rarer, and nothing else changed"),
        (before + 0.2, alike, ("the same", "the same", "higher"),
         "There are more true positives for each false positive, but neither class has changed.",
         "the condition became commoner, and nothing else changed"),
        (before, f"""Those with {condition} are milder cases, which tend to score lower. Those
         without are of the same kinds as before.""", ("lower", "the same", "lower"),
         "More of the events fall below the threshold, and the false positives are as before.",
         "the events became harder to detect"),
        (before, f"""Those with {condition} are of the same kinds as before. Among those without,
         other problems are commoner, and raise their scores.""", ("the same", "lower", "lower"),
         "More of the non-events reach the threshold, and the true positives are as before.",
         "the non-events came to look more like events"),
    ]  # fmt: skip
    (after, who, rates, why, _), *others = pick_several(rng, cases, 4)
    now = f"also {percent(after)}" if after == before else percent(after)
    sentence = "Sensitivity will be {}, specificity {}, and precision {}.".format
    return Choice(
        [
            f"""In an invented study, a {test} gave {units} a score, and a high score counted as
            positive for {condition}. The prevalence was {percent(before)}. The same test and
            threshold will now be used where the prevalence is {now}. {who}""",
            "Apart from chance, how will the rates there compare with those in the study?",
        ],
        right=sentence(*rates),
        wrong=[
            (sentence(*other), f"That would follow if {when}. What has changed here?")
            for _, _, other, _, when in others
        ],
        worked=f"""Sensitivity is computed among the {units} with {condition}, and specificity among
            those without. Each changes only if its own group does. Precision sets the true
            positives against the false ones, so it depends on both, and on the prevalence
            ({percent(before)} before, and {percent(after)} now). {why}""",
    )


@question("plot", section=3)
def threshold_from_a_roc_curve(rng: Generator) -> Choice:
    """The point of an ROC curve that meets a requirement."""
    study, shift = pick(rng, STUDIES), rng.uniform(0.9, 1.4)
    fpr = (np.array([0.05, 0.2, 0.4, 0.65]) + rng.uniform(-0.02, 0.03, 4)).round(2)
    tpr = ndtr(ndtri(fpr) + shift).round(2)
    names = pick_several(rng, "WXYZ", 4)
    needed, other = pick_several(rng, ["sensitivity", "specificity"], 2)
    rates = {"sensitivity": tpr, "specificity": 1 - fpr}
    least = pick(rng, [0.5, 0.6, 0.7, 0.8, 0.9, 0.9, 0.9])  # 0.9 leads to the outer points
    meets = rates[needed] >= least
    require(np.abs(rates[needed] - least).min() > 0.035 and meets.any() and not meets.all())
    best = int(np.argmax(meets * rates[other]))

    def draw(ax: Axes) -> None:
        x = np.linspace(0, 1, 401)
        ax.plot(x, ndtr(ndtri(x) + shift))
        ax.plot(fpr, tpr, "ko")
        for name, *point in zip(names, fpr, tpr, strict=True):
            ax.annotate(name, tuple(point), (7, -16), textcoords="offset points")
        ticks = np.linspace(0, 1, 11)
        ax.set(xlabel="False positive rate", ylabel="True positive rate")
        ax.set(xticks=ticks, yticks=ticks, xlim=(0, 1), ylim=(0, 1.02))
        ax.grid()

    def why_not(i: int) -> str:
        fault = f"That is enough, but another such point has a higher {other}."
        rate = "1 minus the false" if needed == "specificity" else "the true"
        return f"""The {needed} is {rate} positive rate, so at {names[i]} it is about
            {fixed(rates[needed][i])}. {fault if meets[i] else "That is too low."}"""

    points = (f"{n} at ({fixed(x)}, {fixed(y)})" for n, x, y in zip(names, fpr, tpr, strict=True))
    return Choice(
        [
            f"{study.opening()} This is a model's ROC curve, with four thresholds marked.",
            Picture(
                draw,
                f"""A rising curve with four points, given as (false positive rate, true positive
                rate): {", ".join(points)}.""",
            ),
            f"""The {needed} must be at least {fixed(least)}. Subject to that, the {other} should
            be as high as possible. Which of the four thresholds should be used?""",
        ],
        right=f"The one at {names[best]}.",
        wrong=[(f"The one at {names[i]}.", why_not(i)) for i in range(4) if i != best],
        worked=f"""Sensitivity is the true positive rate, and specificity is 1 minus the false
            positive rate. A {needed} of at least {fixed(least)} is reached at
            {" and at ".join(name for name, ok in zip(names, meets, strict=True) if ok)}. The best
            {other} on offer is then at {names[best]}, which has a sensitivity of about
            {fixed(tpr[best])} and a specificity of about {fixed(1 - fpr[best])}.
            A lower threshold would move the point up and to the right,
            trading specificity for sensitivity.""",
    )


@question("calculate", section=4)
def auc_by_counting_pairs(rng: Generator) -> Number:
    """The AUC of a handful of scores, with ties."""
    study = pick(rng, STUDIES)
    events = np.sort(rng.integers(3, 11, rng.integers(3, 5)))[::-1]
    others = np.sort(rng.integers(1, 9, 5))[::-1]
    beaten = (events[:, None] > others).sum(axis=1)
    wins, ties, pairs = beaten.sum(), np.sum(events[:, None] == others), events.size * others.size
    auc = (wins + ties / 2) / pairs
    require(ties > 0 and 0.55 < auc < 0.92)
    return Number(
        [
            f"""In an invented test set, {events.size + others.size} {study.units} were given a
            score from 1 to 10. A higher score is meant to show a higher chance of
            {study.event}.""",
            table(
                ["Outcome", "Scores"],
                [study.had_event, ", ".join(map(str, events))],
                ["did not", ", ".join(map(str, others))],
            ),
            "What is the area under the score's ROC curve (the AUC)?",
        ],
        answer=auc,
        decimals=3,
        tolerance=0.005,
        unit="proportion",
        mistakes=[
            (wins / pairs, "That counts a tied pair as if it were in the wrong order."),
            ((wins + ties) / pairs, "That counts a tied pair as if it were in the right order."),
            (wins / (pairs - ties), "That leaves out the tied pairs. They are pairs too."),
            (1 - auc, "That is the wrong way round. The event should have the higher score."),
        ],
        worked=f"""There are {events.size} × {others.size} = {pairs} pairs of an event and a
            non-event. Taking the events in turn, count the non-events with a lower score:
            {" + ".join(map(str, beaten))} = {wins} concordant pairs. A tied pair counts one half,
            and there {"is 1" if ties == 1 else f"are {ties}"}. So the AUC is
            ({wins} + {ties / 2:g})/{pairs} = {fixed(auc, 3)}. It estimates the chance that an
            event outranks a non-event, with a tie settled by tossing a coin.""",
    )


@question("sentence", section="An interval for the AUC")
def sentence_for_an_auc(rng: Generator) -> Choice:
    """What a published c-statistic and its interval say."""
    study = pick(rng, STUDIES)
    events, others = int(rng.integers(35, 70)), int(rng.integers(90, 200))
    y, is_clear = np.repeat([1, 0], [events, others]), rng.random() < 0.25
    auc = ll.auc_interval(y, rng.normal(y * (0.8 if is_clear else 0.2)))
    require(auc.low > 0.55 if is_clear else auc.low < 0.47 and auc.value > 0.53)
    share = percent(auc.value)
    ranks = f"Given an event and a non-event, it ranks the event higher {share} of the time."
    misreading, slip = pick(rng, [
        (f"It predicts the right outcome for {share} of the {study.units} in the test set.",
         "The share of right predictions is the accuracy, which needs a threshold."),
        (f"It gives a positive prediction to {share} of the events in the test set.",
         "The share of events that are found is the sensitivity, which needs a threshold."),
        (f"It gives the events in the test set an average probability of {share}.",
         "The AUC sees only the order of the probabilities, and not their size."),
    ])  # fmt: skip
    verdicts = ["It is not clearly better than guessing.", "It is clearly better than guessing."]
    sound, unsound = verdicts[is_clear], verdicts[not is_clear]
    on_interval = "Guessing has an AUC of one half. See whether the interval includes that."
    return Choice(
        [
            f"{study.opening()} The paper says of its model:",
            f"""> In a test set of {events + others} {study.units} with {events} events, the
            c-statistic (AUC) was {fixed(auc.value)} (95% confidence interval {fixed(auc.low)} to
            {fixed(auc.high)}).""",
            "What does this tell you about the model?",
        ],
        right=f"{ranks} {sound}",
        wrong=[
            (f"{ranks} {unsound}", f"The first sentence is right. {on_interval}"),
            (f"{misreading} {sound}", f"The second sentence is right. {slip}"),
            (f"{misreading} {unsound}", f"{slip} {on_interval}"),
        ],
        worked=f"""The AUC counts pairs. Of the {events} × {others} = {events * others:,} pairs of
            an event and a non-event, {share} are in the right order. Guessing would get half of
            them right, and the interval, {fixed(auc.low)} to {fixed(auc.high)},
            {"lies wholly above" if is_clear else "includes"} 0.5. The AUC says nothing of whether
            the probabilities are right.""",
    )


@question("sentence", section=4)
def auc_after_changing_the_scores(rng: Generator) -> Choice:
    """The AUC sees only the order."""
    study, auc = pick(rng, STUDIES), uniform(rng, 0.68, 0.88)
    outcomes = {  # what becomes of the pairs, and so of the AUC
        "every pair keeps its order": f"It is {fixed(auc)}, the same as before.",
        "every pair is reversed": f"It is {fixed(1 - auc)}, or 1 minus {fixed(auc)}.",
        "every pair is tied": "It is 0.50, as for guessing.",
        "some pairs may change and others not": "It cannot be found from these facts.",
    }
    kept, turned, tied, unknown = outcomes
    change, effect, remark = pick(rng, [
        (f"p divided by {rng.integers(2, 11)}", kept,
         "The probabilities are quite different, so an AUC cannot show that they are right."),
        ("the log odds, ln(p/(1 − p))", kept, "A score need not be a probability to have an AUC."),
        ("p², the square of p", kept, "A larger probability always has a larger square."),
        ("1 − p", turned, "The larger p is, the smaller 1 − p is."),
        ("the odds against the event, (1 − p)/p", turned, "Those odds fall as p rises."),
        ("the mean of p over the whole test set", tied, "A tied pair counts one half."),
        ("1 if p is at least 0.5, and by 0 otherwise", unknown,
         "Pairs on the same side of 0.5 become ties, and we are not told which those are."),
        ("the mean of p and a second model's probability", unknown,
         "That depends on the second model, of which we know nothing."),
    ])  # fmt: skip
    return Choice(
        [
            f"""{study.opening()} A model gives each {study.unit} in the test set a probability p of
            {study.event}, and its AUC is {fixed(auc)}. Each {study.unit}'s p is now replaced by
            {change}. The outcomes stay as they were, and higher scores still count as positive.""",
            "What is the AUC of the new scores?",
        ],
        right=outcomes[effect],
        wrong=[
            (option, f"That is the answer when {other}. Try the change on a few values of p.")
            for other, option in outcomes.items()
            if other != effect
        ],
        worked=f"""The AUC is the share of pairs, of an event and a non-event, that are in the right
            order. When p is replaced by {change}, {effect}. {remark} The AUC was {fixed(auc)}, and
            now {outcomes[effect].replace("It", "it")}""",
    )


@question("calculate", section=5)
def standard_error_of_an_auc(rng: Generator) -> Number:
    """DeLong's standard error, from the placement values."""
    study = pick(rng, STUDIES)
    n1, n0 = int(rng.integers(32, 70)), int(rng.integers(120, 300))
    concordant = rng.normal(rng.uniform(0.8, 1.4), 1, (n1, 1)) > rng.normal(0, 1, n0)
    auc = round(concordant.mean(), 3)
    var1, var0 = (round(concordant.mean(axis=axis).var(ddof=1), 4) for axis in (1, 0))
    variance = var1 / n1 + var0 / n0
    return Number(
        [
            f"""{study.opening()} In the test set, a model's AUC is {fixed(auc, 3)}. Pair one
            {study.unit} with each {study.unit} that had the other outcome. The share of those pairs
            that the model puts in the right order is that {study.unit}'s placement value.""",
            table(
                ["Outcome", "Count", "Sample variance of the placement values"],
                [study.had_event, n1, fixed(var1, 4)],
                ["did not", n0, fixed(var0, 4)],
            ),
            """What is the standard error of the AUC, by DeLong's method? Keep three significant
            figures in your working.""",
        ],
        answer=np.sqrt(variance),
        decimals=3,
        mistakes=[
            (
                np.sqrt(auc * (1 - auc) / (n1 * n0)),
                f"""That treats the {n1 * n0:,} pairs as independent. They share their
                {study.units}.""",
            ),
            (
                np.sqrt(var1 / n1) + np.sqrt(var0 / n0),
                """That adds two standard errors. For independent parts it is the variances that
                add.""",
            ),
            (
                np.sqrt((var1 + var0) / (n1 + n0)),
                """That divides by the whole test set. Each class has a mean, and a count, of its
                own.""",
            ),
            (np.sqrt(var1 + var0), "Those are variances of single values, and the AUC is a mean."),
        ],
        worked=f"""The AUC is the mean of the placement values in each class, and each class adds
            the variance of its own mean: {fixed(var1, 4)}/{n1} + {fixed(var0, 4)}/{n0} =
            {fixed(variance, 6)}. The square root is {fixed(np.sqrt(variance), 3)}. The events
            contribute {percent(var1 / n1 / variance)} of the variance, from only
            {percent(n1 / (n1 + n0))} of the rows.""",
    )


@question("calculate", section=6)
def threshold_from_costs(rng: Generator) -> Number:
    """The threshold with the lowest expected cost."""
    who, unit, event, action = pick(rng, DECISIONS)
    alarm, c = 20 * int(rng.integers(2, 13)), int(rng.integers(5, 16)) / 2
    miss, prevalence = round(c * alarm), uniform(rng, 0.04, 0.12)
    return Number(
        [
            f"""{who} has a well calibrated model for the probability that a {unit} {event}. The
            prevalence is {percent(prevalence)}. In this invented case a needless {action} costs
            {alarm} euros, and missing a {unit} that {event} costs {miss:,} euros. A right decision
            costs nothing.""",
            f"""To make the expected cost as low as possible, above what probability should a {unit}
            be picked for {action}?""",
        ],
        answer=1 / (1 + c),
        decimals=3,
        tolerance=0.005,
        unit="proportion",
        mistakes=[
            (0.5, "One half is best only when the two errors cost the same."),
            (c / (1 + c), "The costs are swapped. A costly miss should make you act sooner."),
            (
                1 / c,
                "That is the ratio of the costs: the odds at the threshold, not a probability.",
            ),
            (
                prevalence,
                "That is the prevalence, which calibrated probabilities allow for already.",
            ),
        ],
        worked=f"""A miss costs c = {miss:,}/{alarm} = {c:g} false alarms. In those units, acting
            has an expected cost of 1 − p, and not acting {c:g}p. They are equal at p = 1/(1 +
            {c:g}) = {fixed(1 / (1 + c), 3)}. Above that it pays to act, even when the event is less
            likely than not.""",
    )


@question("method", section=6)
def formula_or_search(rng: Generator) -> Choice:
    """When the formula for a threshold works, and when a search does."""
    who, unit, event, action = pick(rng, DECISIONS)
    c, rows, prevalence = rng.integers(4, 10), 2000 * rng.integers(3, 9), uniform(rng, 0.04, 0.08)
    calibrated, representative = rng.random(2) < 0.5
    events = round(rows * (prevalence if representative else 0.5))
    excess = 0 if calibrated else rng.uniform(1.4, 1.8)  # in the model's log odds
    low, middle, high = map(percent, expit(logit([0.1, 0.2, 0.5]) - excess))
    sample = "at random" if representative else "as a case-control sample"
    verdicts = {
        (True, True): "Both the formula and the search.",
        (True, False): "The formula, but not the search.",
        (False, True): "The search, but not the formula.",
        (False, False): "Neither the formula nor the search.",
    }
    on_formula = "The formula needs calibrated probabilities, and a high AUC does not promise them."
    on_search = "A search needs rows that have the population's prevalence."
    return Choice(
        [
            f"""{who} buys a model for the probability that a {unit} {event}. In this invented
            population the prevalence is {percent(prevalence)}, and the model's AUC is
            {fixed(uniform(rng, 0.78, 0.86))}. Where it gives probabilities of 0.1, 0.2 and 0.5, the
            shares with the event are {low}, {middle} and {high}. A miss costs as much as {c} false
            alarms, each a needless {action}.""",
            f"""An analyst has {rows:,} past records, drawn {sample}, with {events:,} events. She
            could use a formula for the threshold, 1/(1 + {c}). Or she could search for the one
            that makes false positives + {c} × false negatives smallest in her sample.""",
            "Which can be trusted to come close to the lowest cost in the population?",
        ],
        right=verdicts[calibrated, representative],
        wrong=[
            (verdicts[not calibrated, representative], f"Look again at the formula. {on_formula}"),
            (verdicts[calibrated, not representative], f"Look again at the search. {on_search}"),
            (verdicts[not calibrated, not representative], f"{on_formula} {on_search}"),
        ],
        worked=[
            f"""{on_formula} Here a probability of 0.2 means a risk of {middle}, so the formula
            {"works" if calibrated else "would raise far too many alarms"}.""",
            f"""{on_search} It does not need calibration. Her sample has
            {percent(events / rows)} events and the population {percent(prevalence)}, so the search
            {"works" if representative else "would set the threshold far too low"}. The rates at
            a threshold found by searching should be measured on other rows.""",
        ],
    )


@question("output", section=7)
def model_from_cross_validation(rng: Generator) -> Choice:
    """Which model to use, and how well to expect it to do."""
    study, rows = pick(rng, STUDIES), 10 * int(rng.integers(30, 46))
    sizes = [int(rng.integers(5, 9)), int(rng.integers(18, 29))]
    best = int(rng.integers(2))
    held_out = uniform(rng, 0.7, 0.76) + np.array([0, (2 * best - 1) * uniform(rng, 0.03, 0.05)])
    training = held_out + np.array([0.05, uniform(rng, 0.07, 0.09) if best else 0.14])
    worst_fold, best_fold = held_out + np.array([[-1], [1]]) * rng.uniform(0.08, 0.13, (2, 2))
    aucs = np.column_stack([held_out, worst_fold, best_fold, training]).round(2)
    remarks = [  # on each column
        "That figure is fair for that model.",
        "That figure is too gloomy: the worst fold is the unluckiest of ten small test sets.",
        "That figure flatters it: the best fold is the luckiest of ten small test sets.",
        "That figure flatters it: the training AUC comes from the rows that it was fitted to.",
    ]
    # Offer two figures for each model, such that the right one is as often high as low.
    offers = [
        [(best, own), (1 - best, one), (1 - best, other)]
        for own in (1, 2, 3)
        for one, other in combinations(range(4), 2)
    ]
    key, lower = aucs[best, 0], rng.integers(4)
    offers = [each for each in offers if sum(aucs[cell] < key for cell in each) == lower]
    require(offers and np.sum(aucs == key) == 1)

    def advice(model: int, column: int) -> str:
        size = ["smaller", "larger"][model]
        return f"Use the {size} model, and expect about {fixed(aucs[model, column])}."

    def feedback(model: int, column: int) -> str:
        if model == best:
            return f"You have the right model. {remarks[column]}"
        return f"{remarks[column]} Choose the model by its held-out mean, whatever its size."

    return Choice(
        [
            f"""{study.opening(rows)} Two models, both chosen in advance, were compared by ten-fold
            cross-validation on the same folds. The table gives their AUCs. The worst and best folds
            are among those held out.""",
            table(
                ["Model", "Training mean", "Held-out mean", "Worst fold", "Best fold"],
                *([f"{sizes[i]} predictors", *map(fixed, aucs[i, [3, 0, 1, 2]])] for i in (0, 1)),
            ),
            f"""The aim is the highest AUC on new {study.units} of the same kind. Which model does
            the table favour, and what AUC should be expected of it?""",
        ],
        right=advice(best, 0),
        wrong=[(advice(*cell), feedback(*cell)) for cell in pick(rng, offers)],
        worked=f"""Only the held-out means estimate the AUC on new {study.units}:
            {fixed(held_out[0])} with {sizes[0]} predictors, and {fixed(held_out[1])} with
            {sizes[1]}. The larger model's optimism is {fixed(training[1])} − {fixed(held_out[1])} =
            {fixed(training[1] - held_out[1])}, {"but it still wins" if best else "and it loses"}.
            So expect about {fixed(key)}; a single fold is too small to go by.
            Discard the folds' models, and fit the winner to all {rows} rows. Winning a comparison
            flatters a model, though only a little when there are just two.""",
    )


@question("flaw", section="Data leakage")
def find_the_leak(rng: Generator) -> Choice:
    """Where, if anywhere, the held-out rows have influenced the model."""
    study = pick(rng, FOLLOWED)
    count, kept, unit = 10 * int(rng.integers(12, 40)), int(rng.integers(4, 9)), study.unit
    steps = {  # a sound way to do each, a leaky way, and why that leaks
        "the rows were put into folds": (
            f"""We dealt the {study.units} at random into ten folds, keeping each {unit}'s rows
            together.""",
            f"We dealt the {3 * count:,} rows at random into ten folds.",
            f"""A {unit} can be learnt in training and recognised in the test. Keep each {unit}'s
            rows in one fold.""",
        ),
        "the missing values were filled": (
            "Each missing value was replaced by its column's mean in that round's training folds.",
            """Each missing value was replaced by its column's mean in all rows with the same
            outcome.""",
            "A held-out row's outcome is written into its predictors. Use the training rows' mean.",
        ),
        "the predictors were chosen": (
            f"""Each round kept the {kept} of 40 predictors with the highest AUCs in its training
            folds.""",
            f"""Each round kept the {kept} of 40 predictors with the highest AUCs in the whole data
            set.""",
            """The held-out outcomes helped to choose them. Choose afresh from each round's training
            rows.""",
        ),
        "the threshold was chosen": (
            "The threshold for each held-out fold minimised the cost in the other nine.",
            "The threshold for each held-out fold minimised the cost in that fold.",
            "It is flattered by the rows that chose it. Choose it from the training rows.",
        ),
    }
    leak = pick(rng, [*steps, None])
    methods = " ".join(ways[step == leak] for step, ways in steps.items())
    clean = "There is no leak in any of these steps."
    wrong = [
        (
            f"In the way that {step}.",
            f"This step, in itself, is sound: “{ways[0]}”",
        )
        for step, ways in steps.items()
        if step != leak
    ]
    if leak:
        wrong.append((clean, "There is one. Ask of each step what it knows of the held-out rows."))
    return Choice(
        [
            f"""{study.opening(count)} Each {unit} was measured three times beforehand, and has a
            row for each time. A classifier for new {study.units} was cross-validated:""",
            f"> {methods} We report the mean sensitivity and specificity of the held-out folds.",
            "Where is the data leakage, if there is any?",
        ],
        right=f"In the way that {leak}." if leak else clean,
        wrong=wrong,
        worked=f"""A held-out fold must be as unknown to the classifier as a new {unit} would be.
            This step breaks that rule: “{steps[leak][1]}” {steps[leak][2]}"""
        if leak
        else f"""Each of the {count} {study.units} stays in one fold. The means, the {kept}
            predictors and the threshold all come from the training rows of each round. So a
            held-out fold is as unknown to the classifier as a new {unit} would be.""",
    )


@question("interpret", section=4)
def explain_a_table_of_results(rng: Generator) -> Written:
    """A test's results in plain words, and what carries over to screening."""
    test, units, condition = pick(rng, SCREENS)
    each, one_in = 100 * int(rng.integers(1, 4)), pick(rng, [20, 25, 50, 100])
    sensitivity, specificity = uniform(rng, 0.68, 0.9), uniform(rng, 0.72, 0.92)
    auc = ndtr((ndtri(sensitivity) + ndtri(specificity)) / np.sqrt(2))
    in_study = sensitivity / (sensitivity + 1 - specificity)
    events = 10_000 // one_in
    tp, fp = round(events * sensitivity), round((10_000 - events) * (1 - specificity))
    return Written(
        [
            f"""An invented study tried a {test} on {each} {units} with {condition}, and {each}
            without. The test gives a score, and its threshold was fixed in advance.""",
            table(
                ["Sensitivity", "Specificity", "Positive predictive value", "AUC"],
                map(fixed, [sensitivity, specificity, in_study, auc]),
            ),
            f"""Explain the sensitivity, the specificity and the AUC to somebody who knows no
            statistics. The test will be used to screen {units}, where the prevalence is 1 in
            {one_in}. Work out what a positive result will mean there, and say what you have
            assumed.""",
        ],
        worked=[
            f"""The test finds {percent(sensitivity)} of {units} with {condition}, and rightly
            clears {percent(specificity)} of those without. Take one of each at random, and the one
            with {condition} has the higher score {percent(auc)} of the time.""",
            f"""The predictive value of {fixed(in_study)} belongs to a sample in which half had
            {condition}. Screening 10,000 gives {events} × {fixed(sensitivity)} = {tp} true
            positives and {10_000 - events:,} × {fixed(1 - specificity)} = {fp:,} false ones, so
            only {percent(tp / (tp + fp), 1)} of the positives are right. That assumes the same
            sensitivity and specificity. Screening may meet milder cases, which would make it lower
            still: the spectrum effect.""",
        ],
        points=[
            "Explains sensitivity and specificity, each as a share of the right group.",
            "Explains the AUC by the order of a pair, and not as a share of right predictions.",
            f"Finds that about {percent(tp / (tp + fp))} of the positives in screening are right.",
            """Says that this assumes the same sensitivity and specificity, or the same mix of
            cases.""",
        ],
    )


@question("derive", section=6)
def derive_a_threshold(rng: Generator) -> Written:
    """The cheapest threshold, from the expected cost of each decision."""
    who, unit, event, action = pick(rng, DECISIONS)
    s = 10 * int(rng.integers(4, 16))
    m, p = s * int(rng.integers(3, 10)), uniform(rng, 0.05, 0.4)
    always_paid = rng.random() < 0.5
    threshold, formula = (s / m, "s/m") if always_paid else (s / (s + m), "s/(s + m)")
    require(abs(p - threshold) > 0.03)
    if always_paid:
        costs = f"""Each {action} costs s euros, whether or not it was needed, and prevents any
            further loss. Missing a {unit} that {event} costs m euros. Leaving any other {unit}
            alone costs nothing."""
        acting, steps = "s", "mp ≥ s. Divide by m"
    else:
        costs = f"""A needless {action} costs s euros, and missing a {unit} that {event} costs m
            euros. A right decision costs nothing."""
        acting, steps = "s(1 − p)", "mp ≥ s(1 − p). Add sp to both sides, and divide by s + m"
    decision = f"pick this {unit} for {action}" if p > threshold else f"leave this {unit} alone"
    return Written(
        [
            f"{who} has a model for the probability, p, that a {unit} {event}. {costs}",
            f"""For one {unit}, write down the expected cost of acting, and of not acting. Derive
            the threshold for p that makes the expected cost lowest, and say what it assumes of the
            model. Suppose that s = {s} and m = {m:,}. Find the threshold, and decide about a {unit}
            with p = {fixed(p)}.""",
        ],
        worked=f"""The expected cost of acting is {acting}, and that of not acting is mp. Acting is
            at least as cheap when {steps}: p ≥ {formula}. This takes p to be the real chance of the
            event, so the model must be calibrated in the population where it is used. Here the
            threshold is {s}/{m if always_paid else s + m:,} = {fixed(threshold, 3)}. With
            p = {fixed(p)}, {decision}.""",
        points=[
            f"Gives the expected costs: {acting} for acting, and mp for not acting.",
            f"Compares them, and solves to get p ≥ {formula}.",
            "Says that the probabilities must be calibrated.",
            f"Finds {fixed(threshold, 3)}, and decides to {decision}.",
        ],
    )


@question("criticise", section=7)
def criticise_an_abstract(rng: Generator) -> Written:
    """An abstract that claims too much for a classifier."""
    study, rows = pick(rng, FOLLOWED), 100 * int(rng.integers(6, 13))
    events, auc = round(rows * uniform(rng, 0.06, 0.11)), fixed(uniform(rng, 0.72, 0.82))
    baseline = 1 - events / rows
    accuracy = percent(baseline + rng.uniform(-0.005, 0.005), 1)
    faults = [  # a claim, the reply to it, and the marking point
        ("This AUC shows that the predicted probabilities are accurate.",
         f"""The AUC sees only the order: divide every probability by ten, and it is still {auc}.
         Check calibration, by comparing predictions with the shares that had the event.""",
         "Says that the AUC measures ranking alone, and asks for a check of calibration."),
        ("We averaged 200 fresh shuffles of the folds, so the AUC needs no confidence interval.",
         f"""Repeating averages out the luck of the shuffle, but not the luck of which
         {study.units} were studied. The AUC still rests on {events} events, so give an
         interval.""",
         "Says that the repeats reuse the same sample, and asks for an interval."),
        ("For future use we kept the fit that scored highest on its held-out fold.",
         """The fit with the highest score probably just met the easiest fold. Cross-validation
         measures the method. The model to use is fitted to all the rows.""",
         "Says that the best fold is mostly luck, and asks for one fit to all the rows."),
        ("We recommend a threshold of 0.5, since it makes no assumption about costs.",
         """One half assumes that a miss and a false alarm cost the same. If a miss costs c false
         alarms, and the probabilities are calibrated, use 1/(1 + c).""",
         "Says that one half assumes equal costs, and asks for a threshold from the real costs."),
    ]  # fmt: skip
    claims, replies, points = zip(*(faults[i] for i in sorted(rng.permutation(4)[:2])), strict=True)
    return Written(
        [
            f"{study.opening(rows)} There were {events} events. The abstract says:",
            f"""> In ten-fold cross-validation the classifier's accuracy was {accuracy}, so it will
            miss very few events. The AUC was {auc}. {" ".join(claims)}""",
            """Find three faults in the reasoning, and say what the authors should do about each.
            Give a figure with which to compare the accuracy.""",
        ],
        worked=[
            f"""With so rare an event, the accuracy is decided by the non-events. Predicting “no
            event” every time scores {rows - events:,}/{rows:,} = {percent(baseline, 1)}, and misses
            every event. Report the sensitivity, with the specificity or the precision.""",
            *replies,
        ],
        points=[
            f"Finds that doing nothing has an accuracy of about {percent(baseline)}.",
            """Says that accuracy does not show how many events are missed, and asks for
            sensitivity.""",
            *points,
        ],
    )
