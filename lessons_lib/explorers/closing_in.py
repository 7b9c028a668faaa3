"""One algorithm on a smooth objective and a stepped one."""

from itertools import islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Rectangle

from ..plots.style import GUIDE, INK, VERMILION, plain
from ..stats.basics.arrays import Matrix, Vector
from ..stats.basics.errors import DataError, listing
from ..stats.evolution.fitness import Fitness
from ..stats.evolution.generations import Generation, evolve
from ..stats.fit.maximum_likelihood import fit_for_picture
from ..stats.fit.scaling import standardised
from ..stats.inputs import read_observations
from .controls import Stepper
from .frame import Explorer

OBJECTIVES = {"log_likelihood": "Objective: log-likelihood", "auc": "Objective: AUC"}
POPULATION, GENERATIONS, REACH = 200, 20, 4.0
INSET = 0.04  # keeps the cover off the axis lines
CROSS_HAIR = {**GUIDE, "color": INK, "linewidth": 1.2, "zorder": 1.5}


class ClosingIn(Explorer):
    """UMDA on the likelihood and on the AUC, from the same first generation.

    `X` has two predictors, which are standardised. The intercept is held at its maximum-likelihood
    estimate. The objectives are shaded from the first step on.
    """

    alt = (
        "Two panels show a population of models by their two slopes. One maximises the "
        "log-likelihood and the other the AUC. An ellipse surrounds the selected half of each."
    )

    def __init__(self, X: Any, y: Any, *, seed: int = 0) -> None:
        data, _ = standardised(read_observations(X, y))
        self.names = data.encoding.names[1:]
        if len(self.names) != 2:
            raise DataError(
                f"This picture needs exactly two predictors, not {listing(self.names)}."
            )
        self.fitness = Fitness(data)
        table = dict(zip(self.names, data.design.T[1:], strict=True))
        self.best = fit_for_picture(table, data.events).coef.to_numpy()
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
            if generation == 0:  # the reader is to predict the shading, so cover it
                corner = (INSET - REACH, INSET - REACH)
                ax.add_artist(Rectangle(corner, 2 * REACH, 2 * REACH, color="white", clip_on=False))
            # Lines beneath the models, since a marker would hide a population that has converged.
            ax.axvline(self.best[1], **CROSS_HAIR)
            ax.axhline(self.best[2], **CROSS_HAIR)
            width, height = 4 * each.kept.std(axis=0, ddof=1)
            middle = tuple(each.kept.mean(axis=0))
            ax.add_artist(Ellipse(middle, width, height, fill=False, color=INK, lw=1.5, zorder=2))
            ax.plot(*each.members[each.keep :].T, "x", color=INK, ms=3.5, mew=0.7)
            ax.plot(*each.kept.T, "o", color=VERMILION, ms=6.5, mec="white", mew=0.4)
        sds = [each.kept.std(axis=0, ddof=1).mean() for each in now]
        left, right = (f"{sd:.3f}" if sd >= 0.001 else "< 0.001" for sd in sds)
        return (
            f"Generation {generation}. Left: mean log-likelihood {now[0].scores.mean():.2f}, "
            f"SD {left}. Right: mean AUC {now[1].scores.mean():.3f}, SD {right}.\n"
            "Dots are selected, crosses dropped. Dotted lines meet at the maximum-likelihood fit."
        )
