"""Keep released programs working after their modules have moved. Nothing here is for the lessons.

There is no file at an old path. Importing one gives the module that took its place.
"""

import sys
from importlib import import_module
from importlib.util import spec_from_loader
from types import ModuleType
from typing import Any

MOVED = {
    "data.reading": "reading",
    "stats.arrays": "stats.basics.arrays",
    "stats.auc_search": "stats.select.auc_subsets",
    "stats.batch_auc": "stats.evaluate.batch_auc",
    "stats.calibration": "stats.evaluate.calibration",
    "stats.candidates": "stats.select.imputation",
    "stats.collinearity": "stats.fit.collinearity",
    "stats.combinations": "stats.basics.combinations",
    "stats.comparison": "stats.fit.likelihood_ratio",
    "stats.confusion": "stats.evaluate.confusion",
    "stats.cutoffs": "stats.evaluate.cutoffs",
    "stats.errors": "stats.basics.errors",
    "stats.evolution.gaussian": "stats.evolution.generations",
    "stats.evolution.objectives": "stats.evolution.fitness",
    "stats.fitting": "stats.fit.maximum_likelihood",
    "stats.gaussians": "stats.odds.two_gaussians",
    "stats.goodness": "stats.evaluate.goodness_of_fit",
    "stats.influence": "stats.resample.influence",
    "stats.intervals": "stats.fit.profile_likelihood",
    "stats.landscape": "stats.fit.likelihood_surface",
    "stats.leave_out": "stats.resample.taylor_refits",
    "stats.likelihood": "stats.fit.likelihood",
    "stats.mallows": "stats.select.mallows",
    "stats.model": "stats.fit.model",
    "stats.nested": "stats.select.nested_cross_validation",
    "stats.newton": "stats.fit.newton",
    "stats.overfitting": "stats.select.bias_variance",
    "stats.penalties": "stats.fit.penalties",
    "stats.problem": "stats.fit.problem",
    "stats.refits": "stats.fit.refits",
    "stats.resampling": "stats.resample.jackknife_and_bootstrap",
    "stats.results": "stats.basics.results",
    "stats.roc": "stats.evaluate.roc",
    "stats.scales": "stats.odds.scales",
    "stats.search": "stats.fit.search_result",
    "stats.selection": "stats.select.whole_predictors",
    "stats.separation": "stats.fit.separation",
    "stats.sgd": "stats.fit.sgd",
    "stats.subset_search": "stats.select.branch_and_bound",
    "stats.threads": "stats.basics.threads",
    "stats.two_by_two": "stats.odds.two_by_two",
    "stats.validation": "stats.evaluate.cross_validation",
}


class OldPaths:
    """An entry for `sys.meta_path`, the list of those whom Python asks to find a module."""

    def find_spec(self: Any, name: str, _path: object = None, _target: object = None) -> Any:
        return spec_from_loader(name, self) if _moved_to(name) else None

    def create_module(self, _spec: object) -> None:
        """Python's empty module will do, since it is about to be replaced."""

    def exec_module(self, old: ModuleType) -> None:
        sys.modules[old.__name__] = import_module(_moved_to(old.__name__))


def _moved_to(name: str) -> str:
    """Empty if the module has not moved. A folder takes its files with it."""
    package, _, path = name.partition(".")
    if package == __package__:
        for old, new in MOVED.items():
            if f"{path}.".startswith(f"{old}."):
                return f"{package}.{new}{path.removeprefix(old)}"
    return ""
