"""Grade submissions side by side, storing each result as soon as it is known."""

import hashlib
import json
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path
from typing import Literal

from tqdm import tqdm

from ...files import write_whole
from ...locations import PACKAGE
from ..errors import GradingError
from ..feedback import score_of
from ..notebooks import read_notebook, recognise_all
from ..running.marking import Marks, WorkerError, mark
from ..running.process import Cancelled, Limits
from ..tasks import FORMAT, Assignment
from ..verdicts import Verdict
from .submissions import Submission

STORE = ".progress"
Status = Literal["graded", "unreadable", "wrong file", "not graded"]


@dataclass(frozen=True)
class Result:
    submission: Submission
    status: Status
    assignment: Assignment | None = None
    verdicts: list[Verdict] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def score(self) -> float | None:
        """None, not zero, where a person has to look."""
        return (
            score_of(self.assignment, self.verdicts) if self.assignment and self.verdicts else None
        )


class Grader:
    """With a `store`, a notebook that was already marked on the same terms is not run again."""

    def __init__(
        self, assignments: Sequence[Assignment], limits: Limits, store: Path | None = None
    ) -> None:
        self.assignments, self.limits, self.store = assignments, limits, store
        self._terms = {
            each.name: _digest(each.to_json(), repr(limits), _grader_digest())
            for each in assignments
        }

    def grade_all(
        self, submissions: Sequence[Submission], jobs: int
    ) -> Generator[list[Result], None, None]:
        """Yield each submission's results as it finishes."""
        with ThreadPoolExecutor(jobs) as pool:
            try:
                for future in as_completed([pool.submit(self.grade, each) for each in submissions]):
                    yield future.result()
            except BaseException:
                self.limits.cancelled.set()
                pool.shutdown(cancel_futures=True)
                raise

    def grade(self, submission: Submission) -> list[Result]:
        """A result for each assignment in the notebook, or one that says why there is none."""
        status: Status = "unreadable"
        try:
            notebook = read_notebook(submission.read())
            status = "wrong file"
            found = recognise_all(notebook, list(self.assignments))
        except Exception as error:  # whatever it was, the rest of the class is still graded
            return [Result(submission, status, problems=[_reason(error)])]
        return [self._result(submission, notebook.code, assignment) for assignment in found]

    def _result(self, submission: Submission, code: list[str], assignment: Assignment) -> Result:
        try:
            marks = self._marks(code, assignment)
        except Cancelled:
            raise
        except Exception as error:
            return Result(submission, "not graded", assignment, problems=[_reason(error)])
        return Result(submission, "graded", assignment, marks.verdicts, marks.problems)

    def _marks(self, code: list[str], assignment: Assignment) -> Marks:
        if self.store is None:
            return mark(code, assignment, self.limits)
        path = self.store / f"{_digest(self._terms[assignment.name], *code)}.json"
        try:
            stored = json.loads(path.read_bytes())
            return Marks([Verdict(**each) for each in stored["verdicts"]], stored["problems"])
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            marks = mark(code, assignment, self.limits)
        write_whole(path, json.dumps({"format": FORMAT, **asdict(marks)}))
        return marks


def grade_class(
    files: list[Submission], assignments: list[Assignment], limits: Limits, out: Path, jobs: int
) -> list[Result]:
    (out / STORE).mkdir(parents=True, exist_ok=True)
    grader = Grader(assignments, limits, out / STORE)
    with closing(grader.grade_all(files, jobs)) as finishing:
        bar = tqdm(finishing, total=len(files), unit="notebook")
        return [result for some in bar for result in some]


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, GradingError | WorkerError) else repr(error)


def _digest(*texts: str) -> str:
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()


@cache
def _grader_digest() -> str:
    """Stored marks lapse when the code that made them changes."""
    return _digest(*(path.read_text(encoding="utf-8") for path in sorted(PACKAGE.rglob("*.py"))))
