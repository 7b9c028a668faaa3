"""students.csv: a row for each student and a column for each assignment, with the gaps shown."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from ..errors import GradingError
from .counting import counted, versions_among
from .platforms import MOODLE
from .results import Result
from .roster import Roster, run_together, words_of
from .sheets import Sheet, number_in
from .submissions import Who

MISSING, TO_MARK, TO_CHECK, IN_CONFLICT = "missing", "to mark", "to check", "marks differ"
WEEKLY = "Participant"  # Moodle's word for its ids, which change with each assignment
FIRST, LAST = ["student", "student_id"], ["total", "missing", "unsettled"]


@dataclass
class Table:
    columns: list[str] = field(default_factory=list)  # such as "hw1 (out of 12)"
    cells: dict[Who, dict[str, str]] = field(default_factory=dict)

    @property
    def headings(self) -> list[str]:
        return [*FIRST, *self.columns, *LAST]

    def rows(self) -> Iterator[list[Any]]:
        for who in sorted(self.cells, key=lambda who: (who[0].casefold(), who[1])):
            texts = [self.cells[who].get(column, MISSING) for column in self.columns]
            marks = [mark for text in texts if (mark := number_in(text)) is not None]
            missing = texts.count(MISSING)
            yield [*who, *texts, sum(marks), missing, len(texts) - len(marks) - missing]

    @classmethod
    def of(cls, results: Sequence[Result], roster: Roster | None, shared: Collection[str]) -> Self:
        """Tabulate one run. The assignments in `shared` are known to be versions of one."""
        table, marked = cls(), counted(results)
        names = _names(results, roster)
        enrolled = map(roster.name_and_id, roster.people) if roster else []
        table.cells = {who: {} for who in itertools.chain(*names.values(), enrolled)}
        for versions in versions_among(results, shared):
            work = [r for r in marked if r.assignment and r.assignment.name in versions]
            most = max(each.max_score or 0 for each in work)
            table.columns.append(column := f"{' / '.join(versions)} (out of {most:g})")
            for each in work:
                score = max(0, each.score or 0) * (most / each.max_score if each.max_score else 1)
                text = TO_MARK if each.unmarked else TO_CHECK if each.is_in_doubt else f"{score:g}"
                for theirs in map(table.cells.__getitem__, names[each.submission.who]):
                    theirs[column] = TO_CHECK if column in theirs else text
        # Work that could not be read may be for any assignment that they otherwise lack.
        for each in results:
            if each.score is None and not each.submission.is_among_lessons:
                for who, column in itertools.product(names[each.submission.who], table.columns):
                    table.cells[who].setdefault(column, TO_CHECK)
        return table

    def add(self, path: Path) -> Iterator[str]:
        """Add the columns of another run's table, and say where it disagrees with this one."""
        sheet = Sheet.read(path)
        if sheet.headings[:2] != FIRST or sheet.headings[-3:] != LAST:
            raise GradingError(f"{path} has been edited. Grade again to renew it.")
        known = {_assignment_of(column): column for column in self.columns}
        columns = {each: known.get(_assignment_of(each), each) for each in sheet.headings[2:-3]}
        self.columns += [column for column in columns.values() if column not in self.columns]
        rows = list(sheet.records())
        for row, who in zip(rows, self._same_students(rows), strict=True):
            theirs = self.cells.setdefault(who, {})
            for heading, column in columns.items():
                old, new = theirs.get(column, MISSING), row[heading]
                is_mark = number_in(new) is not None
                if is_mark and (heading != column or number_in(old) not in (None, number_in(new))):
                    theirs[column] = IN_CONFLICT
                    yield f"{who[0]} has {old} for {column}, but {path} gives {new} for {heading}."
                elif old == MISSING or (is_mark and old != IN_CONFLICT):
                    theirs[column] = new

    def _same_students(self, rows: list[dict[str, str]]) -> list[Who]:
        """Go by the id, or else by the name, unless an id or a namesake speaks against it."""
        earlier = {who: _spellings(who[0]) for who in self.cells}
        by_id = {who[1]: who for who in earlier if who[1] and not who[1].startswith(WEEKLY)}
        namesakes, found = Counter(row["student"] for row in rows), []
        for name, id in ((row["student"], row["student_id"]) for row in rows):
            ours = _spellings(name)
            alike = [who for who, spellings in earlier.items() if spellings & ours]
            is_clear = namesakes[name] == len(alike) == 1 and not (id and alike[0][1])
            found.append(by_id.get(id) or (alike[0] if is_clear else (name, id)))
        return found


def _assignment_of(column: str) -> str:
    return column.rpartition(" (out of")[0]


def _names(results: Sequence[Result], roster: Roster | None) -> dict[Who, list[Who]]:
    """Name each student, or each member of a group, in a way that holds in another week."""
    submissions = [each.submission for each in results]
    rows = roster.rows_of_all(submissions) if roster else {}
    ids = defaultdict(set)
    for each in results:
        who = each.submission
        ids[who.student, each.assignment and each.assignment.name].add(who.student_id)
    namesakes = {name for (name, _), found in ids.items() if len(found) > 1}
    names = {}
    for who in submissions:
        id = who.student_id
        if who.platform is MOODLE:
            id = f"{WEEKLY} {id}" * (who.student in namesakes)
        enrolled = list(map(roster.name_and_id, rows[who.who])) if roster else []
        names[who.who] = enrolled or [(who.student, id)]
    return names


def _spellings(name: str) -> set[str]:
    """One system writes "Lee, Ann", another "Ann Lee", and another "leeann"."""
    return run_together(words_of(name)) | {name}
