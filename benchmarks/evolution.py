"""A generation against a scikit-learn loop, and our Pareto front against pymoo's NSGA-II."""

import statistics
from collections.abc import Iterator

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.indicators.hv import HV
from pymoo.optimize import minimize
from sklearn.metrics import roc_auc_score

import lessons_lib as ll
from lessons_lib.stats.evolution.fitness import Fitness
from lessons_lib.stats.evolution.front import FIRST_SPREAD, ParetoArchive
from lessons_lib.stats.fit.scaling import standardised
from lessons_lib.stats.inputs import read_observations

from .timing import Row, race, speed_row

POPULATION, GENERATIONS, SEEDS = 200, 100, range(10)
# How far below Newton's log-likelihood the reference corner lies. Its AUC is Newton's.
DEPTHS = (0.5, 2, 5)
BOUND = 3.0  # NSGA-II needs a box: this many standard errors each way, which holds the front


def measure() -> Iterator[Row]:
    pima = ll.load("pima")
    data, _ = standardised(read_observations(pima.X, pima.y))
    score, coefs = Fitness(data).scorer("auc"), np.random.default_rng(0).normal(size=(200, 9))

    def loop() -> list[float]:
        return [roc_auc_score(data.events, data.design @ coef) for coef in coefs]

    np.testing.assert_allclose(score(coefs), loop(), rtol=1e-12)
    ours, peer = race([lambda: score(coefs), loop], rounds=9)
    yield speed_row("AUC of a generation of 200, pima", ours, "scikit-learn", peer, 40)

    newton = ll.fit(pima.X, pima.y)
    fronts = [[search(pima, seed) for seed in SEEDS] for search in (our_front, nsga2_front)]
    for depth in DEPTHS:
        corner = np.array([newton.log_likelihood - depth, ll.auc(pima.y, newton.log_odds(pima.X))])
        volume = HV(ref_point=-corner)  # pymoo minimises
        ours, peer = (statistics.median(volume(-each) for each in found) for found in fronts)
        yield Row(
            f"Hypervolume on pima, to {depth:g} below the maximum",
            f"{ours:.3g}",
            f"NSGA-II, {peer:.3g}",
            f"{ours / peer:.2f}x the area",
            "at least 1x",
            ours >= peer,
        )


def our_front(data: ll.Dataset, seed: int) -> np.ndarray:
    front = ll.pareto_front(
        data.X, data.y, seed=seed, population=POPULATION, generations=GENERATIONS
    )
    return front[["log_likelihood", "auc"]].to_numpy()


def nsga2_front(data: ll.Dataset, seed: int) -> np.ndarray:
    """The same coordinates, first generation and budget, and credit for every model tried."""
    archive = ParetoArchive(data.X, data.y)
    first = archive.first_steps(POPULATION, FIRST_SPREAD, np.random.default_rng(seed))

    class BothScores(Problem):
        def _evaluate(self, steps: np.ndarray, out: dict[str, np.ndarray], **_: object) -> None:
            out["F"] = -archive.score(steps)

    problem = BothScores(n_var=first.shape[1], n_obj=2, xl=-BOUND, xu=BOUND)
    budget = ("n_eval", POPULATION * GENERATIONS)
    minimize(problem, NSGA2(pop_size=POPULATION, sampling=first), budget, seed=seed)
    return archive.scores
