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
from .roster import Roster, words_of
from .sheets import Sheet, number_in
from .submissions import Who

MISSING, TO_MARK, TO_CHECK = "missing", "to mark", "to check"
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
            if each.score is None and "/notebooks/" not in each.submission.file:
                for who, column in itertools.product(names[each.submission.who], table.columns):
                    table.cells[who].setdefault(column, TO_CHECK)
        return table

    def add(self, path: Path) -> None:
        """Add the columns of another run's table."""
        sheet = Sheet.read(path)
        if sheet.headings[:2] != FIRST or sheet.headings[-3:] != LAST:
            raise GradingError(f"{path} has been edited. Grade again to renew it.")
        columns = sheet.headings[2:-3]
        self.columns += [column for column in columns if column not in self.columns]
        rows = list(sheet.records())
        earlier = {who: _spellings(who[0]) for who in self.cells}
        namesakes = Counter(row["student"] for row in rows)
        for row in rows:
            who = name, id = row["student"], row["student_id"]
            alike = [other for other, spellings in earlier.items() if spellings & _spellings(name)]
            # Go by the name, unless an id or a namesake shows that it may be somebody else's.
            if same := [other for other in alike if other == who or (id and other[1] == id)]:
                who = same[0]
            elif namesakes[name] == len(alike) == 1 and not (id and alike[0][1]):
                who = alike[0]
            theirs = self.cells.setdefault(who, {})
            for column in (each for each in columns if row[each] != MISSING):
                if theirs.setdefault(column, row[column]) != row[column]:
                    raise GradingError(
                        f"{path} gives {who[0]} {row[column]} for {column}, and an earlier folder "
                        f"gives {theirs[column]}. Leave out the one that is out of date."
                    )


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
        # Moodle numbers the students afresh for each assignment.
        is_lasting = who.platform is not MOODLE or who.student in namesakes
        enrolled = list(map(roster.name_and_id, rows[who.who])) if roster else []
        names[who.who] = enrolled or [(who.student, who.student_id * is_lasting)]
    return names


def _spellings(name: str) -> set[str]:
    """One system writes "Lee, Ann", another "Ann Lee", and another "leeann"."""
    words = words_of(name)
    return {"".join(words[first:] + words[:first]) for first in range(len(words))} | {name}
