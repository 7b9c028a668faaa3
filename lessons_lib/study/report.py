"""Gather a study's findings and figures into one page that needs nothing else to be read."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from ..files import write_whole
from ..stats.basics.errors import DataError
from . import figures
from .finding import Finding, render
from .names import spare_name
from .overview import overview
from .steps import equation

if TYPE_CHECKING:
    from .analysis import Analysis


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """`html` is the whole page. In a notebook, a report shows its summary."""

    summary: Finding
    html: str

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the page, and return where it went.

        A different file of that name is left alone unless `overwrite` is true: the report then
        goes to "name-2.html", or the next such name that is free.
        """
        wanted = Path(path).expanduser()
        if wanted.suffix.lower() not in (".html", ".htm"):
            raise DataError(f'A report\'s name must end in ".html", but it is {str(path)!r}.')
        content = self.html.encode("utf-8", "replace")
        target = wanted if overwrite else spare_name(wanted, content)
        write_whole(target, content)
        return target

    def __repr__(self) -> str:
        return repr(self.summary)

    def _repr_html_(self) -> str:
        return self.summary._repr_html_()


def write_report(
    analysis: "Analysis",
    title: str,
    miss_cost: float,
    per: Mapping[str, float] | None,
    r2_cox_snell: float | None,
    remarks: str,
) -> Report:
    study = analysis.study
    data, rows, size = overview(study.table), study.rows(), study.size(r2_cox_snell)
    selection, effects = analysis.selection(), analysis.effects(per)
    validation, cutoff = analysis.validation(), analysis.cutoff(miss_cost)
    sections = [
        (data, None),
        (rows, None),
        (size, None),
        (selection, None),
        (effects, figures.odds_ratios(effects.table) if analysis.predictors else None),
        (analysis.goodness(), None),
        (validation, figures.held_out(study.y, analysis.held_out)),
        (analysis.stability(), None),
        (cutoff, None),
        (equation.describe(analysis), None),
    ]
    summary = Finding(
        "In brief",
        [each.sentences[0] for each in (rows, selection, effects, validation, cutoff)],
        # Doubts about the raw columns are questions for the author, and stay in their section.
        cautions=[caution for finding, _ in sections[1:] for caution in finding.cautions],
    )
    html = render(
        "report.html",
        title=title,
        summary=summary,
        remarks=[each for each in re.split(r"\n\s*\n", remarks) if each.strip()],
        sections=sections,
        seed=analysis.seed,
        version=version("lessons-lib"),
    )
    return Report(summary, html)
