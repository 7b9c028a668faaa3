"""`ll.auc` against scikit-learn."""

from collections.abc import Iterator

import numpy as np
from sklearn.metrics import roc_auc_score

import lessons_lib as ll

from .timing import Row, race, speed_row


def measure() -> Iterator[Row]:
    scores = np.random.default_rng(0).normal(size=1_000_000)
    y = ll.simulate_latent(scores, [-1, 1], seed=1)["y"].to_numpy()
    np.testing.assert_allclose(ll.auc(y, scores), roc_auc_score(y, scores), rtol=1e-12)
    ours, peer = race([lambda: ll.auc(y, scores), lambda: roc_auc_score(y, scores)], rounds=9)
    yield speed_row("AUC of 1,000,000 scores", ours, "scikit-learn", peer, 1)
