"""A study with its model chosen and fitted, and the questions that can then be asked of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..stats.basics.errors import DataError, SeparationError, listing
from ..stats.fit.maximum_likelihood import fit
from ..stats.fit.model import Model
from ..stats.inputs import read_positive, read_whole
from ..stats.select.nested_cross_validation import Nested, nested_cross_validate
from ..stats.select.whole_predictors import Subset, correlations, estimable, shortlist, winner
from .finding import Finding
from .plan import Study, refuse_unknown
from .steps import cutoff, effects, goodness, selection, stability, validation

if TYPE_CHECKING:
    from .report import Report

FOLDS, REPEATS = 10, 5


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """What `Study.analyse` returns. `model` is an ordinary `ll.fit`, on all the study's rows."""

    study: Study
    always: list[str]  # every predictor, if there was no selection
    subsets: list[Subset]  # the best of each size
    predictors: list[str]  # those that were chosen
    model: Model
    seed: int

    @property
    def X(self) -> pd.DataFrame:
        """The rows and columns that the model was fitted to."""
        return self.study.filled[self.predictors]

    @property
    def selected(self) -> bool:
        """Did the data have a say in which predictors were kept?"""
        return len(self.subsets) > 1

    @cached_property
    def nested(self) -> Nested:
        """The record of every fold of the cross-validation."""
        y = self.study.y.to_numpy(dtype=float)
        return nested_cross_validate(
            self.study.candidates,
            y,
            always=self.always,
            firth=self.model.firth,
            folds=int(min(FOLDS, y.sum(), len(y) - y.sum())),
            repeats=REPEATS,
            seed=self.seed,
        )

    @property
    def held_out(self) -> "pd.Series[float]":
        """Each row's probability from a model that never saw it, in the first deal of the folds."""
        return self.nested.predictions[0].set_axis(self.study.y.index).rename("held_out")

    def selection(self) -> Finding:
        """Which predictors were kept, and how close the runners-up came."""
        return selection.describe(self)

    def effects(self, per: Mapping[str, float] | None = None) -> Finding:
        """Odds ratios. `per={"age": 10}` gives the one for age for ten years, not one."""
        steps = {name: read_positive(step, f"per[{name!r}]") for name, step in (per or {}).items()}
        refuse_unknown(steps, self.study.X.select_dtypes("number"), "numeric predictor")
        return effects.describe(self, steps)

    def goodness(self) -> Finding:
        """Does the model fit, and is each number's effect on the log odds straight?"""
        return goodness.judge(self)

    def validation(self) -> Finding:
        """How well the whole recipe predicts rows that it has not seen."""
        return validation.judge(self)

    def stability(self) -> Finding:
        """The jackknife's standard errors, and the row that matters most."""
        return stability.judge(self)

    def cutoff(self, miss_cost: float) -> Finding:
        """Whom to flag, if missing an event is as bad as `miss_cost` false alarms."""
        return cutoff.judge(self, read_positive(miss_cost, "miss_cost"))

    def report(
        self,
        *,
        title: str,
        miss_cost: float,
        per: Mapping[str, float] | None = None,
        r2_cox_snell: float | None = None,
        remarks: str = "",
    ) -> "Report":
        """Every finding and figure in one page. `remarks` are your own words, in paragraphs."""
        from .report import write_report  # it needs matplotlib

        return write_report(self, str(title), miss_cost, per, r2_cox_snell, str(remarks))

    def __repr__(self) -> str:
        return repr(self.selection())

    def _repr_html_(self) -> str:
        return self.selection()._repr_html_()


def analyse(study: Study, select: str, always: list[str], firth: bool, seed: int) -> Analysis:
    if select not in ("cp", "none"):
        raise DataError(f'select must be "cp" or "none", not {select!r}.')
    refuse_unknown(always, study.X, "predictor")
    seed = read_whole(seed, "seed", least=0)
    always = always if select == "cp" else list(study.X)

    everyone = np.ones(len(study.y), dtype=bool)
    table = correlations(study.candidates.filled(everyone), study.y.to_numpy(dtype=float))
    subsets = shortlist(table, len(study.y), estimable(table, study.candidates.slopes), always)
    chosen = list(winner(subsets).predictors)
    try:
        model = fit(study.filled[chosen], study.y, firth=firth)
    except SeparationError as error:
        raise SeparationError(
            f"The outcomes are separated by {listing(error.columns)}: beyond some cut-off, every "
            "row has the same outcome, so maximum likelihood has no answer. If the column was "
            "recorded after the outcome, leave it out. If it is a rare label, pass firth=True, "
            "or merge it with another.",
            error.columns,
        ) from None
    return Analysis(study, always, subsets, chosen, model, seed)
