"""Power by simulation against a statsmodels loop."""

from collections.abc import Iterator

import numpy as np
import statsmodels.api as sm

import lessons_lib as ll
from lessons_lib.stats.sample_size.simulation import draw_studies

from .timing import Row, race, speed_row

ROWS, PREVALENCE, ODDS_RATIO, STUDIES = 300, 0.5, 1.5, 2000


def measure() -> Iterator[Row]:
    def simulate() -> np.ndarray:
        return ll.sample_size.simulate_power(
            ROWS, PREVALENCE, ODDS_RATIO, seed=0, studies=STUDIES
        ).z

    def loop() -> list[float]:
        return [
            sm.Logit(y, np.column_stack([np.ones(ROWS), x])).fit(disp=False).tvalues[1]
            for batch in draw_studies(ROWS, PREVALENCE, ODDS_RATIO, None, STUDIES, seed=0)
            for x, y in zip(*batch, strict=True)
        ]

    np.testing.assert_allclose(simulate(), loop(), atol=1e-6)
    ours, peer = race([simulate, loop], rounds=5)
    yield speed_row("Power from 2,000 studies of 300 rows", ours, "statsmodels", peer, 15)
