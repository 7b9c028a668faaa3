"""One look for every figure: large type, and colours that stay distinct to colour-blind readers."""

from typing import Any

import matplotlib as mpl
from matplotlib.rcsetup import cycler

# From Okabe and Ito's palette.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
INK, GREY, PALE = "#222222", "#666666", "#DDDDDD"

# Shape and fill repeat what colour says.
EVENT: dict[str, Any] = {"color": VERMILION, "marker": "^", "linestyle": "none"}
NON_EVENT: dict[str, Any] = {
    "color": BLUE,
    "marker": "o",
    "linestyle": "none",
    "markerfacecolor": "none",
}
CLOUD: dict[str, Any] = {"color": BLUE, "marker": "o", "linestyle": "none", "markersize": 4}
CLOUD |= {"markeredgewidth": 0, "alpha": 0.5}  # many points, which may overlap
GUIDE: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.5}
HERE: dict[str, Any] = {
    "color": VERMILION,
    "marker": "o",
    "markersize": 11,
    "markeredgecolor": "white",
    "zorder": 5,
}

# Pixels drawn for each pixel of page, for the sake of high-resolution screens.
SHARPNESS = 1.5

STYLE: dict[Any, Any] = {
    "figure.dpi": 100 * SHARPNESS,
    "savefig.dpi": "figure",
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "font.size": 13,
    "axes.titlesize": 14,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[INK, GREEN, ORANGE], linestyle=["-", "--", "-."]),
    "legend.fontsize": 12,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "lines.linewidth": 2.5,
    "lines.markersize": 9,
    "lines.markeredgewidth": 1.5,
}


def styled() -> Any:
    """Apply the style inside a `with` block or a decorated function, and nowhere else."""
    return mpl.rc_context(STYLE)


def plain(text: object) -> str:
    r"""Keep a label as text: between two dollar signs, matplotlib would read a formula.

    >>> print(plain("from $5 to $9"))
    from \$5 to \$9
    """
    return str(text).replace("$", r"\$")
