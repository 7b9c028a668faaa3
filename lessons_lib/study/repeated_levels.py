"""A level that only says again what another predictor says cannot have a slope of its own.

Whoever has internet = "none" also has backup = "no internet". The two dummies are the same column,
so the data cannot share the effect between them. The second is left out, as R's glm leaves it out.
That is the same as counting its rows with the reference level.
"""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..stats.basics.errors import listing
from ..stats.select.imputation import is_categorical


class RepeatedLevel(NamedTuple):
    predictor: str
    level: Any
    reference: Any  # the level with which it is counted
    owner: str  # the predictor that keeps the slope
    owner_levels: tuple[Any, ...]


def find_repeated_levels(X: pd.DataFrame) -> tuple[RepeatedLevel, ...]:
    """
    >>> X = pd.DataFrame({"net": ["dsl", "dsl", "fibre", "none"], "tv": ["no", "yes", "no", "x"]})
    >>> find_repeated_levels(X.astype("category"))[0][:4]
    ('tv', 'x', 'no', 'net')
    """
    grouping = [name for name in X.columns if is_categorical(X[name]) or X[name].nunique() == 2]
    levels = {name: frozenset(X[name].dropna().unique()) for name in grouping}
    # The slope stays with the plainest predictor: few levels, and not one of a set of questions.
    alike = Counter(levels.values())
    grouping.sort(key=lambda name: (len(levels[name]), alike[levels[name]]))
    codes = {name: pd.Categorical(X[name]) for name in grouping}

    found = []
    for place, name in enumerate(grouping):
        owners: dict[Any, tuple[str, tuple[Any, ...]]] = {}
        for other in grouping[:place] if len(levels[name]) > 2 else ():
            for level, same in _same_rows(codes[name], codes[other]).items():
                owners.setdefault(level, (other, same))
        rest = [level for level in codes[name].categories if level not in owners]
        if len(rest) > 1:  # otherwise the whole predictor is redundant, which is an error
            found += [RepeatedLevel(name, each, rest[0], *owners[each]) for each in owners]
    return tuple(found)


def _same_rows(ours: pd.Categorical, theirs: pd.Categorical) -> dict[Any, tuple[Any, ...]]:
    """Our levels that pick out the same rows as some of theirs, where both are known."""
    shape = len(ours.categories) + 1, len(theirs.categories) + 1  # place 0 counts the missing
    pairs = np.ravel_multi_index((ours.codes + 1, theirs.codes + 1), shape)
    counts = np.bincount(pairs, minlength=shape[0] * shape[1]).reshape(shape)
    same = {}
    for place, level in enumerate(ours.categories, start=1):
        shared = np.flatnonzero(counts[place, 1:]) + 1
        both = counts[place, shared].sum()
        unknown = counts[place, 0] + counts[0, shared].sum()
        if both == counts[1:, shared].sum() and both > unknown:
            same[level] = tuple(theirs.categories[shared - 1])
    return same


def merged(X: pd.DataFrame, repeated: tuple[RepeatedLevel, ...]) -> pd.DataFrame:
    X = X.copy()
    for each in repeated:
        column = X[each.predictor]
        column = column.mask(column == each.level, each.reference)
        X[each.predictor] = column.cat.remove_categories([each.level])
    return X


def explained(repeated: tuple[RepeatedLevel, ...]) -> list[str]:
    """A sentence for each label, however many predictors have it."""
    groups: dict[tuple[Any, ...], list[RepeatedLevel]] = {}
    for each in repeated:
        groups.setdefault((each.level, each.owner, each.owner_levels), []).append(each)
    sentences = []
    for (level, owner, owner_levels), alike in groups.items():
        names = listing([each.predictor for each in alike], most=len(alike))
        references = listing(dict.fromkeys(each.reference for each in alike))
        either = " or ".join(listing([each]) for each in owner_levels)
        sentences.append(
            f"The level {listing([level])} of {names} repeats {owner!r} = {either}: they are the "
            f"same rows. So it has no slope of its own, and is counted with the reference level, "
            f"{references}. Its effect is part of that of {owner!r}."
        )
    return sentences


def pooled_references(repeated: tuple[RepeatedLevel, ...], chosen: list[str]) -> list[str]:
    """A caution wherever selection has left out the predictor that kept the slope."""
    return [
        f"Since {each.owner!r} is not in the model, the odds ratios of {each.predictor!r} are "
        f"against {listing([each.reference, each.level])} together."
        for each in repeated
        if each.predictor in chosen and each.owner not in chosen
    ]
