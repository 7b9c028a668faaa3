"""Say which marks differ from those in the last run's reports."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

from ..errors import GradingError
from .counting import counted
from .entered import Entry
from .results import Result
from .sheets import Sheet, number_in
from .submissions import label_of

OUT_OF = "out of"  # the maximum is kept as if it were a part
# For each student, id and assignment: the total under "", and the score of each part.
Scores: TypeAlias = dict[tuple[str, str, str], dict[str, float | None]]


def scores_in(out: Path) -> Scores | None:
    """Read the marks that counted last time. None if there was no run, or they cannot be read."""
    with contextlib.suppress(OSError, GradingError):
        scores: Scores = defaultdict(dict)
        counting = set()
        for row in Sheet.read(out / "grades.csv").records():
            if row["counts"] != "no" and row["score"]:
                counting.add((*_whose(row), row["file"]))
                scores[_whose(row)][""] = number_in(row["score"])
                scores[_whose(row)][OUT_OF] = number_in(row["max_score"])
        for row in Sheet.read(out / "tasks.csv").records():
            if (*_whose(row), row["file"]) in counting:
                scores[_whose(row)][row["task"]] = number_in(row["score"])
        return dict(scores)
    return None


def parts_in(before: Scores | None) -> dict[str, set[str]]:
    """List the parts that each assignment had."""
    parts = defaultdict[str, set[str]](set)
    for (_, _, assignment), scores in (before or {}).items():
        parts[assignment] |= scores.keys()
    return parts


def changes(before: Scores, results: Sequence[Result]) -> Iterator[str]:
    """Give a line for each student whose marks have changed, come or gone."""
    now: Scores = {
        (each.submission.student.strip(), each.submission.student_id, each.assignment.name): {
            "": each.score,
            OUT_OF: each.max_score,
            **{part.id: part.score for part in each.parts if each.is_graded},
        }
        for each in counted(results)
        if each.assignment
    }
    for whose in sorted({*before, *now}):
        old, new = (
            {part: _shown(score) for part, score in each.get(whose, {}).items()}
            for each in (before, now)
        )
        steps = {part: f"{old.get(part, 'none')} to {new.get(part, 'none')}" for part in new | old}
        moved = [part for part in steps if old.get(part, "none") != new.get(part, "none")]
        if moved:
            name, id, assignment = whose
            parts = "; ".join(f"{part}: {steps[part]}" for part in moved if part and old and new)
            label = label_of((name, id))
            yield f"{label}, {assignment}: {steps['']}{f' ({parts})' if parts else ''}."


def refuse_another_weeks_marks(
    before: Scores | None, results: Sequence[Result], entries: Sequence[Entry], out: Path
) -> None:
    """A row that names no assignment must not pass from one week's work to the next's."""
    earlier = set(parts_in(before))
    now = {each.assignment.name for each in results if each.assignment}
    for entry in entries if earlier and now and not earlier & now else []:
        if not entry.assignment and entry.file.resolve().parent == out.resolve():
            raise GradingError(
                f"{entry.place} names no assignment, and {out} was last used for {min(earlier)}. "
                "Fill in the assignment, or choose another --out."
            )


def _whose(row: dict[str, str]) -> tuple[str, str, str]:
    return row["student"], row["student_id"], row["assignment"]


def _shown(score: float | None) -> str:
    return "none" if score is None else f"{score:g}"
