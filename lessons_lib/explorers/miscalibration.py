"""Spoil some probabilities without changing their order."""

from typing import Any

from matplotlib.axes import Axes

from .. import plots
from ..plots.ranking import UNIT_SQUARE
from ..plots.style import GUIDE, INK, PALE, VERMILION
from ..stats.evaluate.calibration import brier_score, calibration_table
from ..stats.evaluate.roc import auc, roc_curve
from ..stats.inputs import read_forecasts
from ..stats.odds.scales import logit, sigmoid
from .controls import slider
from .frame import Explorer


class Miscalibration(Explorer):
    """Shift and stretch the log odds of `p`, and see which picture notices."""

    alt = (
        "Left: a calibration plot, which bends away from the diagonal as the log odds are shifted "
        "or stretched. Right: the ROC curve of the same forecasts, which does not move."
    )

    def __init__(self, y: Any, p: Any) -> None:
        self.y, self.p = read_forecasts(y, p)
        self.eta = logit(self.p)
        super().__init__(
            shift=slider("Add to the log odds", -3, 3, 0, step=0.1),
            stretch=slider("Multiply the log odds by", 0.2, 3, 1, step=0.1),
        )

    def draw_background(self, *axes: Axes) -> None:
        calibration, curve = axes
        calibration.set(xlabel="Forecast probability", ylabel="Share of events", **UNIT_SQUARE)
        calibration.plot([0, 1], [0, 1], **GUIDE)
        plots.roc(self.y, self.p, ax=curve).lines[-1].set(color=PALE, linewidth=8)

    def draw(self, calibration: Axes, curve: Axes, shift: float, stretch: float) -> str:
        p = sigmoid(shift + stretch * self.eta)
        table, points = calibration_table(self.y, p), roc_curve(self.y, p)
        rows, observed, expected = table.to_numpy().T
        calibration.plot(expected / rows, observed / rows, "o-", color=VERMILION)
        curve.plot(points["fpr"], points["tpr"], "-", color=INK, linewidth=2)
        return (
            f"The forecasts expect {p.sum():.0f} events, and there were {self.y.sum():.0f}.\n"
            f"Brier score {brier_score(self.y, p):.3f}, AUC {auc(self.y, p):.3f}"
        )
