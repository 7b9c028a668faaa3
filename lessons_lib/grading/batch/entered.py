"""Marks files: the instructor's own marks and comments. They are read, and never rewritten."""

import contextlib
import difflib
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

from ..errors import GradingError
from ..tasks import Assignment, full_name
from .parts import Parts
from .results import Entered, Result
from .sheets import Sheet, number_in
from .submissions import Submission, Who

COLUMNS = "student,student_id,assignment,task,score,max_score,comment"


@dataclass(frozen=True)
class Entry:
    file: Path
    line: int
    student: Who
    assignment: str
    task: str
    score: float | None
    max_score: float | None
    comment: str

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"


def marks_files(out: Path, given: Sequence[Path] | None) -> tuple[list[Path], list[str]]:
    """Choose the files to read, and name any in `out` that seem to hold marks but are left out."""
    usual = [*out.glob("marks.csv"), *sorted(out.glob("written-marks*.csv"))]
    chosen = {path.resolve(): path for path in given or usual}
    left_out = []
    for path in sorted(out.glob("*.csv")):
        with contextlib.suppress(GradingError):
            rows = [] if path.resolve() in chosen else list(Sheet.read(path).records())
            if any("comment" in row and (row["score"] or row["comment"]) for row in rows):
                left_out.append(f"{path} has marks, but was NOT read. To use them, add --marks.")
    return list(chosen.values()), left_out


def new_parts(results: Sequence[Result]) -> list[str]:
    """Say how the marks files have changed what the work is out of."""
    found = set()
    for result in results:
        name = result.assignment and result.assignment.name
        written = {task.id for task in result.assignment.written} if result.assignment else set()
        for id, points in result.extras.items():
            if points and id not in written:
                found.add(f"The marks files add a part, {id}, out of {points:g}, to {name}.")
            elif not points and id in written:
                found.add(f"Marks for {name} that are out of {result.max_score:g} leave out {id}.")
    return sorted(found)


def read_entries(path: Path, submissions: Sequence[Submission]) -> list[Entry]:
    """The rows that say anything."""
    sheet, entries = Sheet.read(path), []
    headings = ["_".join(heading.lower().split()) for heading in sheet.headings]
    if strange := set(headings) - {"", *COLUMNS.split(",")}:
        raise GradingError(f"{path} has a column {min(strange)!r}. Its columns are {COLUMNS}.")
    if twice := [heading for heading in headings if heading and headings.count(heading) > 1]:
        raise GradingError(f"{path} has two columns called {twice[0]!r}. Give each mark a row.")
    everyone = sorted({each.who for each in submissions})
    for cells, record in zip(sheet.rows[1:], sheet.records(), strict=True):
        line = sheet.line_of(cells[0])
        place = f"{path}, line {line}"
        if any(cell and cell.text and not h for h, cell in zip_longest(headings, cells)):
            raise GradingError(f"{place} has too many cells. Put quotes round any with a comma.")
        row = defaultdict(str, zip(headings, map(record.__getitem__, sheet.headings), strict=True))
        score, most = (_number(row[column], place) for column in ("score", "max_score"))
        if score is not None or most is not None or row["comment"]:
            student = _student(row["student"], row["student_id"], everyone, place)
            said = row["assignment"], row["task"], score, most, row["comment"]
            entries.append(Entry(path, line, student, *said))
    return entries


def with_entries(
    results: Sequence[Result],
    entries: Sequence[Entry],
    assignments: Sequence[Assignment],
    earlier: Mapping[str, Collection[str]],
) -> list[Result]:
    """An entry goes to each of the student's notebooks for that assignment.

    `earlier` has the parts that each assignment had in the last run.
    """
    results = list(results)
    parts = {each.name: Parts(each, earlier.get(each.name, ())) for each in assignments}
    entered: dict[tuple[Who, str], Entered] = {}
    sources: dict[tuple[Who, str, str], Entry] = {}
    placed = [(entry, _assignment(entry, results, assignments)) for entry in entries]
    for name, theirs in parts.items():
        theirs.declare([(e.task, e.max_score, e.place) for e, a in placed if a.name == name])
    for entry, assignment in placed:
        part = parts[assignment.name].named(entry.task, entry.place)
        if entry.score is not None:
            _refuse_a_clash(
                entry, sources.setdefault((entry.student, assignment.name, part), entry)
            )
        own = entered.setdefault((entry.student, assignment.name), Entered())
        _enter(entry, part, own, parts[assignment.name])
        _give_a_row(entry, assignment, results)
    for place, result in enumerate(results):
        if result.assignment:
            name = result.assignment.name
            own = entered.get((result.submission.who, name), Entered())
            results[place] = replace(
                result, entered=replace(own, extras=parts[name].extras | own.extras)
            )
    return results


def _refuse_a_clash(entry: Entry, first: Entry) -> None:
    """Two files may agree, as when one is a later copy of the other."""
    if first is not entry and first.file == entry.file:
        raise GradingError(f"{entry.place}: an earlier line gives this score too.")
    if first.score != entry.score:
        raise GradingError(
            f"Two marks clash. {entry.place} gives {entry.student[0]} {entry.score:g} for "
            f"{entry.task or 'the total'}, but {first.place} gives {first.score:g}. Delete one."
        )


def _enter(entry: Entry, part: str, theirs: Entered, parts: Parts) -> None:
    points = parts.points(part)
    # A total from before a written part was declared is still out of what it was.
    before = points - sum(parts.extras[id] for id in parts.added)
    seems_old = entry.max_score is None and parts.unused and (entry.score or 0) <= before
    if not part and entry.score is not None and (entry.max_score == before or seems_old):
        points = before
        theirs.extras.update(dict.fromkeys(parts.added, 0))
    if entry.max_score not in (None, points):
        what = f"{entry.task} is taken for {part}, which" if entry.task != part else "this"
        raise GradingError(f"{entry.place}: {what} is out of {points:g}, not {entry.max_score:g}.")
    if entry.score is not None:
        if points and not 0 <= entry.score <= points:
            raise GradingError(f"{entry.place}: the score must be from 0 to {points:g}.")
        theirs.scores[part] = entry.score
        if "" in theirs.scores and any(parts.extras.get(name) == 0 for name in theirs.scores):
            raise GradingError(
                f"{entry.place}: a total leaves no room for a bonus or a penalty. Include it there."
            )
    if entry.comment not in (said := theirs.comments.get(part, "")):
        theirs.comments[part] = f"{said}\n{entry.comment}".strip()


def _give_a_row(entry: Entry, assignment: Assignment, results: list[Result]) -> None:
    """If no notebook was recognised, what they did hand in stands for the assignment."""
    theirs = [place for place, each in enumerate(results) if each.submission.who == entry.student]
    if not any(results[place].assignment is assignment for place in theirs):
        spare = [place for place in theirs if results[place].assignment is None]
        if not spare:
            raise GradingError(f"{entry.place}: they handed in nothing for {assignment.name}.")
        results[spare[0]] = replace(results[spare[0]], assignment=assignment)
    has_marks = any(results[p].is_graded for p in theirs if results[p].assignment is assignment)
    if not has_marks and entry.task and entry.score is not None:
        raise GradingError(
            f"{entry.place}: their work could not be graded. Give a total, with the task empty."
        )


def _assignment(entry: Entry, results: list[Result], known: Sequence[Assignment]) -> Assignment:
    by_name = {each.name: each for each in known}
    if entry.assignment:
        # A spreadsheet saves 01 as 1.
        is_shortened = entry.assignment.isdigit() and entry.assignment not in by_name
        try:
            return by_name[full_name(entry.assignment.zfill(2 * is_shortened), by_name)]
        except GradingError as error:
            raise GradingError(f"{entry.place}: {error}") from None
    theirs = [each for each in results if each.submission.who == entry.student]
    for among in (theirs, results):
        if len(names := {each.assignment.name for each in among if each.assignment}) == 1:
            return by_name[names.pop()]
    if len(known) > 1:
        raise GradingError(f"{entry.place}: say which assignment this is for.")
    return known[0]


def _number(text: str, place: str) -> float | None:
    if text and number_in(text) is None:
        raise GradingError(f"{place}: {text!r} is not a number.")
    return number_in(text)


def _student(name: str, id: str, everyone: Sequence[Who], place: str) -> Who:
    def same(typed: str, known: str) -> bool:
        return _as_compared(typed) == _as_compared(known)

    found = [who for who in everyone if (name, id) == who] or [
        who
        for who in everyone
        if (not id or same(id, who[1])) and (not name or any(same(name, each) for each in who))
    ]
    if len(found) == 1 and (name or id):
        return found[0]
    if found:
        raise GradingError(f"{place}: {name!r} could be several students. Give the student_id.")
    close = difflib.get_close_matches(name, [known for known, _ in everyone], n=1)
    hint = f" Did you mean {close[0]!r}?" if close and close != [name] else ""
    raise GradingError(f"{place}: no submission is from {f'{name} {id}'.strip()!r}.{hint}")


def _as_compared(name: str) -> list[str]:
    """A Mac stores an accent apart from its letter, and a spreadsheet drops leading zeros."""
    return unicodedata.normalize("NFC", name).casefold().lstrip("0").split()
