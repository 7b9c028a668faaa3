"""What one notebook earned for one assignment, with whatever the instructor entered."""

from dataclasses import dataclass, field, replace
from typing import Literal, Self

from ..running.run import Marks
from ..tasks import Assignment
from ..verdicts import Verdict
from .likeness import Trait
from .submissions import Submission

Status = Literal["graded", "unreadable", "wrong file", "not graded"]


@dataclass(frozen=True)
class Entered:
    """The instructor's own marks and comments by task. Those under "" are for the whole work."""

    scores: dict[str, float] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    extras: dict[str, float] = field(default_factory=dict)  # the points of parts that are no tasks


@dataclass(frozen=True)
class Part:
    """A task, or something that the instructor marks."""

    id: str
    title: str
    score: float | None  # None until the instructor has marked it
    points: float
    verdict: Verdict | None
    is_entered: bool
    comment: str
    automatic: float | None  # what it earned before anything was entered


@dataclass(frozen=True)
class Result:
    submission: Submission
    status: Status
    assignment: Assignment | None
    marks: Marks
    entered: Entered = field(default_factory=Entered)
    written: frozenset[str] = frozenset()  # the written tasks that have an answer
    traits: frozenset[Trait] = frozenset()
    number: str = ""  # the student number that it was marked with
    is_held: bool = False  # that number is missing, or may be somebody else's

    def with_doubts(self, *doubts: str) -> Self:
        return replace(self, marks=replace(self.marks, doubts=[*self.marks.doubts, *doubts]))

    @property
    def is_graded(self) -> bool:
        return self.status == "graded"

    @property
    def extras(self) -> dict[str, float]:
        """The points of each part that a person marks."""
        written = self.assignment.written if self.assignment else []
        return {task.id: task.points for task in written} | self.entered.extras

    @property
    def unmarked(self) -> list[str]:
        """The parts that still wait for a person. A total settles them all."""
        waiting = [part.id for part in self.parts if part.score is None]
        return [] if "" in self.entered.scores else waiting

    @property
    def is_in_doubt(self) -> bool:
        return self.is_held and "" not in self.entered.scores

    @property
    def verdicts(self) -> list[Verdict]:
        return self.marks.verdicts

    @property
    def problems(self) -> list[str]:
        return self.marks.problems

    @property
    def parts(self) -> list[Part]:
        def part(id: str, title: str, points: float, verdict: Verdict | None) -> Part:
            earned = None if verdict is None else points * (verdict.state == "correct")
            scores, comment = self.entered.scores, self.entered.comments.get(id, "")
            score = scores.get(id, earned)
            return Part(id, title, score, points, verdict, id in scores, comment, earned)

        tasks = self.assignment.tasks if self.assignment and self.is_graded else []
        found = [
            part(t.id, t.title, t.points, v) for t, v in zip(tasks, self.verdicts, strict=True)
        ]
        titles = {t.id: t.title for t in self.assignment.written} if self.assignment else {}
        found += [part(id, titles.get(id, id), points, None) for id, points in self.extras.items()]
        # A bonus or a penalty has no points of its own, and concerns only those who have one.
        return [each for each in found if each.verdict or each.points or each.is_entered]

    @property
    def score(self) -> float | None:
        """None, not zero, where a person has to look."""
        return self.entered.scores.get("", self.sum_of_parts)

    @property
    def sum_of_parts(self) -> float | None:
        return sum(part.score or 0 for part in self.parts) if self.is_graded else None

    @property
    def max_score(self) -> float | None:
        extras = sum(self.extras.values())
        return self.assignment.max_score + extras if self.assignment else None
