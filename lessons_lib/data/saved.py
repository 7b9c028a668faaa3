"""Results that take too long to compute during a lesson."""

from pathlib import Path

import pandas as pd


def saved_experiment() -> pd.DataFrame:
    """What `lessons experiment --out FILE` writes: `compare_optimisers` on six data sets.

    >>> saved_experiment().shape
    (900, 8)
    """
    return pd.read_csv(Path(__file__).with_name("experiment.csv"))
