"""Whom should the model flag, and is that better than doing without it?"""

import numpy as np
import pandas as pd

from ...stats.evaluate.confusion import Confusion, confusion
from ..finding import Finding


def describe(outcome: "pd.Series[int]", held_out: pd.DataFrame, miss_cost: float) -> Finding:
    """The threshold comes from the costs and not from the data, so it needs no folds of its own."""
    threshold = 1 / (1 + miss_cost)
    deals = held_out.to_numpy()
    y, p = np.tile(outcome.to_numpy(), deals.shape[1]), deals.ravel(order="F")
    rule = f"Flag from {threshold:.3g}"
    rules = {rule: p >= threshold, "Flag everybody": p >= 0, "Flag nobody": p < 0}
    counts = {name: _in_a_hundred(confusion(y, flagged)) for name, flagged in rules.items()}
    table = pd.DataFrame(
        [(c.tp, c.fn, c.fp, c.tn, miss_cost * c.fn + c.fp) for c in counts.values()],
        pd.Index(rules, name="in 100 subjects"),
        ["caught", "missed", "false alarms", "cleared", "cost"],
    )

    ours = counts[rule]
    sentences = [
        f"If a miss costs {miss_cost:g} and a false alarm 1, flag a probability of "
        f"{threshold:.3g} or more. On held-out rows that caught {ours.sensitivity:.0%} of the "
        f"events and cleared {ours.specificity:.0%} of the non-events."
    ]
    if ours.tp + ours.fp:
        sentences.append(f"Of those flagged, {ours.precision:.0%} had the event.")
    cost, rival = table["cost"].iloc[0], table["cost"].iloc[1:].idxmin()
    cautions = []
    if cost < table["cost"][rival]:
        saving = 1 - cost / table["cost"][rival]
        sentences.append(
            f"The cost is {saving:.0%} less than that of the best rule that needs no model, "
            f"which is to {rival.lower()}."
        )
    else:
        cautions.append(
            f"At these costs the model is no help. It costs no more to {rival.lower()}."
        )
    return Finding("Whom to flag", sentences, table, cautions)


def _in_a_hundred(counts: Confusion) -> Confusion:
    cells = np.array([counts.tp, counts.fp, counts.fn, counts.tn])
    return Confusion(*(100 * cells / cells.sum()).tolist())
