"""A model settling as rows are added."""

from matplotlib.axes import Axes

from ..stats.basics.errors import DataError, listing
from ..stats.sample_size.stability import StabilityCurve
from .canvas import axes_for, labelled_line, log_ticks
from .style import styled

LABELS = {
    "ratio": "Test AUC / training AUC",
    "test_auc": "Test AUC",
    "divergence": "Divergence",
    "distance": "Euclidean distance",
}


@styled()
def stability(
    result: StabilityCurve,
    *,
    measure: str | None = None,
    label: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The mean of a measure against the number of rows, in a band of two standard errors."""
    measure, curve = measure or result.measure, result.curve
    if measure not in (offered := [name for name in LABELS if name in curve]):
        raise DataError(f"This curve has {listing(offered)}, but no {measure!r}.")
    ax = axes_for(ax, xlabel="Rows m", ylabel=LABELS[measure])
    mean, reach = curve[measure], 2 * curve[f"{measure}_se"]
    line = labelled_line(ax, mean, label=label, key={"handlelength": 1.6})
    # Kept above zero, which a logarithmic scale cannot show.
    low = (mean - reach).clip(lower=mean / 10)
    ax.fill_between(curve.index, low, mean + reach, color=line.get_color(), alpha=0.15, linewidth=0)
    falls = result.measure == "divergence"
    ax.set(xscale="log", yscale="log" if falls else "linear")
    for axis in (ax.xaxis, ax.yaxis)[: 1 + falls]:
        log_ticks(axis)
    return ax
