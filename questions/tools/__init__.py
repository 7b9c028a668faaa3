"""What the questions share: invented studies, ways to write numbers, and software's output."""

from .python_output import statsmodels_summary
from .r_output import Glm
from .studies import MISHAPS, STUDIES, Study
from .writing import (
    all_but,
    bracketed,
    fixed,
    p_value,
    percent,
    pick,
    pick_several,
    printout,
    table,
    uniform,
)

__all__ = [
    "MISHAPS",
    "STUDIES",
    "Glm",
    "Study",
    "all_but",
    "bracketed",
    "fixed",
    "p_value",
    "percent",
    "pick",
    "pick_several",
    "printout",
    "statsmodels_summary",
    "table",
    "uniform",
]
