"""Keep released programs working after a move or a change of name. The lessons need none of this.

There is no file at an old path. Importing one gives the module that took its place.
"""

import sys
from dataclasses import is_dataclass
from functools import wraps
from importlib import import_module
from importlib.util import spec_from_loader
from operator import attrgetter
from types import ModuleType
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)

MOVED = {
    "cli.checkup": "workspace.doctor",
    "cli.errors": "errors",
    "cli.publishing": "publishing",
    "cli.work_folder": "workspace.work_folder",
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
# Old name: new name, under the module or class that has it now.
RENAMED = {
    "newton": {"Climb": "NewtonResult", "Local": "Derivatives"},
    "fitness": {"Judge": "Fitness"},
    "problem": {"pose": "preconditioned_problem", "pose_for_subsets": "scaled_problem"},
    "likelihood_surface": {"Landscape": "LikelihoodSurface"},
    "Derivatives": {"curvature": "information"},
    "LikelihoodSurface": {"heights": "on_grid"},
    "Model": {"climb": "newton"},
    "NewtonResult": {"points": "iterates", "top": "final", "ending": "status"},
    "OnePredictor": {"ground": "likelihood"},
    "Problem": {"stiffness": "penalty"},
}


class OldPaths:
    """An entry for `sys.meta_path`, the list of those whom Python asks to find a module."""

    def find_spec(self: Any, name: str, _path: object = None, _target: object = None) -> Any:
        return spec_from_loader(name, self) if _moved_to(name) else None

    def create_module(self, _spec: object) -> None:
        """Python's empty module will do, since it is about to be replaced."""

    def exec_module(self, old: ModuleType) -> None:
        new = sys.modules[old.__name__] = import_module(_moved_to(old.__name__))
        for was, now in RENAMED.get(new.__name__.rpartition(".")[2], {}).items():
            setattr(new, was, getattr(new, now))


def with_old_names(kind: Class) -> Class:
    """Let a class's old names be read, passed to it as arguments, and found in its pickles."""
    renamed, initialise = RENAMED[kind.__name__], getattr(kind, "__init__")  # noqa: B009

    def translated(values: dict[str, Any]) -> dict[str, Any]:
        return {renamed.get(name, name): value for name, value in values.items()}

    @wraps(initialise)
    def translating(self: Any, *values: Any, **named: Any) -> None:
        initialise(self, *values, **translated(named) if named else {})

    added = {was: vars(kind).get(now) or property(attrgetter(now)) for was, now in renamed.items()}
    if is_dataclass(kind):
        added["__init__"] = translating
        added["__setstate__"] = lambda self, state: self.__dict__.update(translated(state))
    for name, value in added.items():
        setattr(kind, name, value)
    return kind


def _moved_to(name: str) -> str:
    """Empty if the module has not moved. A folder takes its files with it."""
    package, _, path = name.partition(".")
    if package == __package__:
        for old, new in MOVED.items():
            if f"{path}.".startswith(f"{old}."):
                return f"{package}.{new}{path.removeprefix(old)}"
    return ""
