"""One algorithm on a smooth objective and a stepped one."""

from itertools import islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse

from ..plots.style import INK, VERMILION, plain
from ..stats.basics.arrays import Matrix, Vector
from ..stats.basics.errors import DataError, listing
from ..stats.evolution.fitness import Fitness
from ..stats.evolution.generations import Generation, evolve
from ..stats.fit.maximum_likelihood import fit
from ..stats.fit.scaling import standardised
from ..stats.inputs import read_observations
from .controls import Stepper
from .frame import Explorer

OBJECTIVES = {"log_likelihood": "Log-likelihood", "auc": "AUC"}
POPULATION, GENERATIONS, REACH = 200, 20, 3.0


class ClosingIn(Explorer):
    """UMDA on the likelihood and on the AUC, from the same first generation.

    `X` has two predictors, which are standardised. The intercept is held at its best.
    """

    alt = (
        "Two maps over the slopes of a model, darker where it scores higher: smooth rings for the "
        "log-likelihood, and wedges for the AUC. On each, a cloud of models and its ellipse shrink."
    )

    def __init__(self, X: Any, y: Any, *, seed: int = 0) -> None:
        data, _ = standardised(read_observations(X, y))
        self.names = data.encoding.names[1:]
        if len(self.names) != 2:
            raise DataError(
                f"This picture needs exactly two predictors, not {listing(self.names)}."
            )
        self.fitness = Fitness(data)
        self.best = fit(data.design[:, 1:], data.events).coef.to_numpy()
        self.runs = [self._run(objective, seed) for objective in OBJECTIVES]
        super().__init__(generation=Stepper(GENERATIONS))

    def _score(self, objective: str, slopes: Matrix) -> Vector:
        return self.fitness.scorer(objective)(np.insert(slopes, 0, self.best[0], axis=1))

    def _run(self, objective: str, seed: int) -> list[Generation]:
        rng = np.random.default_rng(seed)
        first = rng.normal(size=(POPULATION, 2))
        run = evolve(lambda slopes: self._score(objective, slopes), first, POPULATION // 2, rng)
        return list(islice(run, GENERATIONS + 1))

    def draw_background(self, *axes: Axes) -> None:
        grid = np.linspace(-REACH, REACH, 160)
        slopes = np.stack(np.meshgrid(grid, grid), axis=-1).reshape(-1, 2)
        for ax, (objective, title) in zip(axes, OBJECTIVES.items(), strict=True):
            scores = self._score(objective, slopes).reshape(len(grid), -1)
            # Shaded by rank, so that the region near the maximum is not all one colour.
            shade = (np.searchsorted(np.sort(scores, axis=None), scores) / scores.size) ** 4
            box = (-REACH, REACH, -REACH, REACH)
            ax.imshow(shade, cmap="Blues", vmax=1.6, extent=box, origin="lower", aspect="auto")
            across, up = (f"Slope for {plain(name)}" for name in self.names)
            ax.set(title=title, xlabel=across, ylabel=up)

    def draw(self, smooth: Axes, stepped: Axes, generation: int) -> str:
        now = [run[generation] for run in self.runs]
        for ax, each in zip((smooth, stepped), now, strict=True):
            ax.plot(
                *each.members[each.keep :].T, "x", color=INK, markersize=3.5, markeredgewidth=0.7
            )
            ax.plot(*each.kept.T, "o", color=VERMILION, markersize=4, markeredgewidth=0)
            ax.plot(
                *self.best[1:], "P", color="white", markeredgecolor=INK, markersize=11, zorder=4
            )
            width, height = 4 * each.kept.std(axis=0)
            middle = tuple(each.kept.mean(axis=0))
            ax.add_artist(
                Ellipse(middle, width, height, fill=False, color=INK, linewidth=2, zorder=3)
            )
        return (
            f"Generation {generation}: mean log-likelihood {now[0].scores.mean():.2f}, "
            f"mean AUC {now[1].scores.mean():.4f}.\n"
            "Dots are kept, crosses dropped. The next draw fills the ellipse. + is Newton's answer."
        )
