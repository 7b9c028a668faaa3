"""Read a sample size off two curves, by choosing where to draw the line."""

from matplotlib.axes import Axes

from .. import plots
from ..plots.style import HERE, VERMILION
from ..stats.basics.errors import DataError
from ..stats.sample_size.stability import StabilityCurve
from .controls import notches
from .frame import Explorer

SHORTFALLS = (0.005, 0.01, 0.02, 0.03, 0.05, 0.1, 0.2)
DIVERGENCES = (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2)


class Stability(Explorer):
    """The results of `auc_ratio_curve` and `divergence_curve`, each with a threshold to move."""

    alt = (
        "Left: the ratio of test to training AUC rises with the number of rows. Right: the "
        "divergence falls. On each, a dot marks where the curve crosses its threshold for good."
    )

    def __init__(self, ratio: StabilityCurve, divergence: StabilityCurve) -> None:
        self.curves = ratio, divergence
        if [getattr(each, "measure", None) for each in self.curves] != ["ratio", "divergence"]:
            raise DataError(
                "This needs the results of auc_ratio_curve and divergence_curve, in turn."
            )
        super().__init__(
            shortfall=notches("AUC ratio within this of 1", SHORTFALLS, 0.05),
            divergence=notches("Divergence below", DIVERGENCES, 0.02),
        )

    def draw_background(self, *axes: Axes) -> None:
        for ax, curve in zip(axes, self.curves, strict=True):
            plots.stability(curve, ax=ax)
        for ax, (low, high) in zip(axes, [(0.78, 1.02), (0.0015, 0.25)], strict=True):
            ax.set_ylim(min(low, ax.get_ylim()[0]), max(high, ax.get_ylim()[1]))

    def draw(self, left: Axes, right: Axes, shortfall: float, divergence: float) -> str:
        read = [self.curves[0].within(shortfall), self.curves[1].within(divergence)]
        for ax, each in zip((left, right), read, strict=True):
            ax.plot(ax.get_xlim(), [each.threshold] * 2, "--", color=VERMILION, linewidth=1.5)
            if each.settled:
                ax.plot(each.n, each.curve.loc[each.n, each.measure], **HERE)
        report = (
            f"Rows needed: {read[0].answer} by the AUC ratio, {read[1].answer} by the divergence."
        )
        if all(each.settled for each in read):
            return report
        return f"{report}\n“At least” means that the data ran out before the curve settled."
