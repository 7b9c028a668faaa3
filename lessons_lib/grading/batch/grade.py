"""Grade submissions side by side, storing each result as soon as it is known."""

import hashlib
import json
from collections.abc import Generator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, suppress
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

from tqdm import tqdm

from ...files import digest, write_whole
from ...locations import PACKAGE
from ..errors import GradingError
from ..notebooks import Notebook, mentions, read_notebook, recognise_all
from ..running.files import Files
from ..running.marking import WorkerError, mark
from ..running.process import Cancelled, Limits
from ..running.run import Marks
from ..tasks import FORMAT, Assignment, full_name
from ..verdicts import Verdict
from .likeness import traits_of
from .own_numbers import Keys
from .results import Result, Status
from .submissions import Submission
from .written import answers_in

KEYS_AT_A_TIME = 32
STORE = ".progress"


class Grader:
    """With a `store`, a notebook that was already marked on the same terms is not run again.

    `others` has the code of each assignment that is not being graded, by name. `own_numbers`, if
    there are any, are the only student numbers that may be used.
    """

    def __init__(
        self,
        assignments: Sequence[Assignment],
        limits: Limits,
        store: Path | None = None,
        others: Mapping[str, str] | None = None,
        own_numbers: Sequence[str] = (),
    ) -> None:
        self.assignments, self.limits, self.store = assignments, limits, store
        self.others = others or {}
        self._terms = {each.name: _terms(each, limits) for each in assignments}
        self._keys = {each.name: Keys(each, own_numbers) for each in assignments}

    def grade_all(
        self, submissions: Sequence[Submission], jobs: int
    ) -> Generator[list[Result], None, None]:
        """Yield each submission's results as it finishes."""
        is_personal = any(each.number_name for each in self.assignments)
        size = max(KEYS_AT_A_TIME, 4 * jobs) if is_personal else len(submissions) + 1
        with ThreadPoolExecutor(jobs) as pool:
            try:
                for start in range(0, len(submissions), size):
                    batch = submissions[start : start + size]
                    self._make_keys(batch if is_personal else [])
                    for future in as_completed([pool.submit(self.grade, each) for each in batch]):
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
            found = self.recognise(notebook)
        except Exception as error:  # whatever it was, the rest of the class is still graded
            return [Result(submission, status, None, Marks([], [_reason(error)]))]
        results = [self._result(submission, notebook, assignment) for assignment in found]
        place = {each.name: number for number, each in enumerate(self.assignments)}
        meant = _where_meant(results, notebook)
        return sorted(meant, key=lambda each: place[each.assignment.name] if each.assignment else 0)

    def recognise(self, notebook: Notebook) -> list[Assignment]:
        """Find its assignments. Version B is never taken for A just because their names agree."""
        found = recognise_all(notebook, list(self.assignments))
        said, code = "", "\n".join(notebook.code)
        with suppress(GradingError, IndexError):
            said = full_name(notebook.claims[0], self.others)
        if said and not any(each.goes_by(claim) for each in found for claim in notebook.claims):
            answered = [task for each in found for task in each.tasks if mentions(code, task)]
            if all(mentions(self.others[said], task) for task in answered):
                raise GradingError(f"This notebook is for {said}, which is not being graded.")
        return found

    def _make_keys(self, batch: Sequence[Submission]) -> None:
        """Make them while no other thread runs, because a solution is run in this process."""
        for keys in self._keys.values():
            keys.made.clear()
        for submission in batch:
            with suppress(Exception):  # `grade` meets it again, and reports it
                notebook = read_notebook(submission.read())
                for each in self.recognise(notebook):
                    number = self._keys[each.name].number_in(notebook)
                    if not (number and _stored(self._path(notebook, each, submission.own_files()))):
                        self._keys[each.name].prepare(number)

    def _result(self, submission: Submission, notebook: Notebook, assignment: Assignment) -> Result:
        try:
            marks = self._marks(notebook, assignment, submission.own_files())
            answers = answers_in(notebook, assignment)
            result = Result(
                *(submission, "graded", assignment, marks),
                written=frozenset(id for id, answer in answers.items() if answer.is_found),
                traits=traits_of(notebook.code, answers, marks.verdicts, assignment),
            )
            return self._keys[assignment.name].noted(result, notebook)
        except Cancelled:
            raise
        except Exception as error:
            return Result(submission, "not graded", assignment, Marks([], [_reason(error)]))

    def _marks(self, notebook: Notebook, assignment: Assignment, own: Files) -> Marks:
        if not assignment.tasks:
            return Marks([], [])
        path = self._path(notebook, assignment, own)
        if stored := _stored(path):
            return stored
        keys = self._keys[assignment.name]
        marks = mark(notebook.code, keys.key(keys.number_in(notebook)), self.limits, own)
        if self.limits.cancelled.is_set():  # whatever stopped us may have cost it marks
            raise Cancelled
        if path and not marks.lacking:  # by the next run, it may have been installed
            write_whole(path, json.dumps({"format": FORMAT, **asdict(marks)}))
        return marks

    def _path(self, notebook: Notebook, assignment: Assignment, own: Files) -> Path | None:
        files = sorted(f"{own.folder} {name} {digest(each)}" for name, each in own.contents.items())
        name = _digest(self._terms[assignment.name], *notebook.code, *files)
        return self.store and self.store / f"{name}.json"


def _terms(assignment: Assignment, limits: Limits) -> str:
    """Digest all that a mark depends on. Rewording the prose or a rubric changes nothing."""
    written = {task.id for task in assignment.written}
    code = [cell for cell in assignment.cells if cell.statements and cell.task not in written]
    marked = replace(assignment, written=[], cells=code)
    return _digest(marked.to_json(), repr(limits), _grader_digest())


def _stored(path: Path | None) -> Marks | None:
    with suppress(FileNotFoundError, ValueError, KeyError, TypeError):
        stored = json.loads(path.read_bytes() if path else "")
        final, shown = ([Verdict(**v) for v in stored[key]] for key in ("verdicts", "shown"))
        return Marks(final, stored["problems"], shown, doubts=stored["doubts"])
    return None


def _where_meant(results: list[Result], notebook: Notebook) -> list[Result]:
    """A name may be a task's by chance. If the notebook says it is another, no zero is given."""
    kept = []
    for place, result in enumerate(results):
        is_claimed = result.assignment and any(map(result.assignment.goes_by, notebook.claims))
        if is_claimed or not (place or notebook.claims) or not result.is_graded:
            kept.append(result)
        elif result.score:
            doubt = "The notebook seems meant for another assignment, but has answers to this one."
            kept.append(result.with_doubts(doubt))
    if kept:
        return kept
    reason = f"This notebook says that it is for {notebook.claims[0]}, and answers no other."
    return [Result(results[0].submission, "wrong file", None, Marks([], [reason]))]


def grade_class(files: list[Submission], grader: Grader, jobs: int) -> list[Result]:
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
