"""Put marks into one column of an exported gradebook, in a file that can undo no other marks."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from ..errors import GradingError
from ..tasks import Assignment
from .counting import STRAY_SHARE, counted, versions_among
from .platforms import MOODLE
from .results import Result
from .roster import IDENTIFYING, Person, Roster, words_of
from .sheets import number_in

NOT_TO_BE_GRADED = ("EX", "N/A")  # Canvas: excused, and not assigned
LEFT = "so left as they were"


class Gradebook(Roster):
    """Made before any grading, so that a wrong file or column is refused at once."""

    def __init__(self, path: Path, column: str) -> None:
        super().__init__(path)
        headings = self.sheet.headings
        self.column, self.place = column, self._place_of(column)
        self.heading = headings[self.place]
        if short := [row for row in self.sheet.rows if len(row) <= self.place]:
            raise GradingError(f"{path}, line {self.sheet.line_of(short[0][0])}, is cut short.")
        suffix = self.platform and re.fullmatch(self.platform.suffix, self.heading)
        self.points = (suffix.groupdict().get("points") if suffix else "") or ""
        if self.points_possible:
            self.points = self.points_possible[self.place].text
        for person in self.people:
            maxima = (text for h, text in person.cells.items() if h.lower() == "maximum grade")
            self.points = self.points or next(maxima, "")
        if self.points == "(read only)" or "Scale" in headings or "Pts: up to" in self.heading:
            raise GradingError(f"The column {self.heading!r} of {path} does not take marks.")
        if self.points and number_in(self.points) is None:
            raise GradingError(
                f"{path} gives {self.points!r} as the points of {self.heading!r}. Make it a number."
            )

    def _place_of(self, column: str) -> int:
        headings = self.sheet.headings
        names = {}
        for place, heading in enumerate(headings):
            if suffix := self.platform and re.fullmatch(self.platform.suffix, heading):
                names[place] = suffix["name"]
        if "Identifier" in headings and "Grade" in headings:
            return headings.index("Grade")  # Moodle's worksheet is of one assignment
        found = [p for p, each in enumerate(headings) if each == column.strip()] or [
            p
            for p, each in enumerate(headings)
            if names.get(p, each).casefold().split() == column.casefold().split()
        ]
        found = [place for place in found if not IDENTIFYING.fullmatch(headings[place])]
        if len(found) == 1:
            return found[0]
        choices = [headings[place] for place in found] or list(names.values()) or headings
        raise GradingError(
            f"{self.path} has {'more than one' if found else 'no'} column for {column!r}. "
            f"Choose from: {'; '.join(choices)}."
        )

    def sharing(self, chosen: Collection[str]) -> list[str]:
        """Of the assignments that were chosen, give those that are to share the column."""
        return _named_like(self.column, chosen) or list(chosen)

    def filled(
        self, results: Sequence[Result], known: Sequence[Assignment], chosen: Collection[str] = ()
    ) -> tuple[bytes, list[str]]:
        """The file to import, and lines that say who has no mark in it, and why."""
        names = _assignments_for(self.column, results, known, chosen)
        marks = [r for r in counted(results) if r.assignment and r.assignment.name in names]
        claims, listed = defaultdict(list), defaultdict(list)
        students = {each.submission.who: each.submission for each in results}
        for who, rows in self.rows_of_all(list(students.values())).items():
            for person in rows:
                claims[person].append(who)
            if not rows:
                listed["Handed in, but matching no row, or several"].append(students[who].label)

        changes = {}
        for person, row in self.people.items():
            theirs, cell = [r for r in marks if r.submission.who in claims[person]], row[self.place]
            if not claims[person]:
                listed[f"No submission, {LEFT}"].append(str(person))
            elif not theirs:
                listed[f"No mark for {' or '.join(names)}, {LEFT}"].append(str(person))
            elif len(theirs) > 1:
                rivals = " and ".join(each.submission.file for each in theirs)
                listed[f"Matched by several, {LEFT}"].append(f"{person}: {rivals}")
            elif cell.text in NOT_TO_BE_GRADED:
                listed[f"Excused or not assigned, {LEFT}"].append(str(person))
            elif unmarked := theirs[0].unmarked:
                listed[f"No mark yet for {', '.join(unmarked)}, {LEFT}"].append(str(person))
            elif theirs[0].is_in_doubt:
                why = f"Student number in doubt, {LEFT} until you enter a total"
                listed[why].append(str(person))
            else:
                changes[cell] = self._mark(theirs[0], person, listed)
                if number_in(cell.text) not in (None, number_in(changes[cell])):
                    listed["An earlier mark was replaced"].append(f"{person}: {cell.text}")
        lines = [*self._summary(len(changes), marks)]
        lines += [f"{why} ({len(who)}): {'; '.join(who)}." for why, who in listed.items()]
        return self.sheet.with_cells(changes, self._other_marks()), lines

    def _mark(self, result: Result, person: Person, listed: dict[str, list[str]]) -> str:
        """Scale a score, and keep it within what the gradebook will take."""
        points, score = number_in(self.points), result.score or 0
        if points and result.max_score:
            score *= points / result.max_score
        score, most = round(score, 2), points or result.max_score or 0
        if score < 0:
            listed["Below 0, so entered as 0"].append(f"{person}: {score:g}")
            score = 0
        elif score > most and self.platform is MOODLE and points:
            listed["Above what Moodle takes, so cut to the maximum"].append(f"{person}: {score:g}")
            score = most
        elif score > most:
            listed["Above the maximum: see that the column allows it"].append(
                f"{person}: {score:g}"
            )
        text = f"{score:z.10g}"
        return text.replace(".", ",") if re.search(r",\d\d?$", self.points) else text

    def _other_marks(self) -> list[int]:
        """List the columns that an import would put back as they were when they were exported."""
        pattern = self.platform.imported if self.platform else ""
        return [
            place
            for place, heading in enumerate(self.sheet.headings)
            if pattern and place != self.place and re.fullmatch(pattern, heading)
        ]

    def _summary(self, count: int, marks: list[Result]) -> Iterator[str]:
        scale = (
            f"scaled to {self.points}"
            if number_in(self.points)
            else "NOT scaled, as the file gives no points"
        )
        maxima = {each.assignment.name: each.max_score for each in marks if each.assignment}
        out_of = ", ".join(f"for {name} were out of {maxima[name]:g}" for name in sorted(maxima))
        yield (
            f"Rows filled in: {count}, in the column {self.heading!r}. "
            f"The marks {out_of}, and are {scale}."
        )
        if count < len(self.people):
            yield (
                "Every other row keeps the export's value, and an import may put that back. If "
                "this column has changed since the export, export it afresh."
            )
        if self.platform is MOODLE and self.heading == "Grade":
            yield (
                "Upload this worksheet BEFORE feedback.zip. Afterwards Moodle skips every row, "
                "unless you export it afresh or allow it to update records modified more recently."
            )
        if self.sheet.delimiter == "\t":
            yield "Like the export, the file has tabs between its cells. Say so when you import it."


def _named_like(column: str, names: Collection[str]) -> list[str]:
    return [name for name in names if "".join(words_of(name)) == "".join(words_of(column))]


def _assignments_for(
    column: str, results: Sequence[Result], known: Sequence[Assignment], chosen: Collection[str]
) -> list[str]:
    """Choose the one that the column is named after, or else the one handed in, or its versions."""
    marked = counted(results)
    tally = Counter(each.assignment.name for each in marked if each.assignment)
    if not tally:
        raise GradingError("No submission has a mark. Run it again without --gradebook to see why.")
    students = len({each.submission.who for each in marked})
    named = _named_like(column, [each.name for each in known])
    groups = versions_among(results, chosen)
    usual = (
        [named]
        if named
        else [
            names for names in groups if sum(map(tally.__getitem__, names)) > STRAY_SHARE * students
        ]
    )
    if len(usual) != 1 or usual[0][0] not in tally:
        raise GradingError(
            f"There are marks for {', '.join(sorted(tally))}. To say which go into {column!r}, "
            "run it again with --assignment, once for each version. No notebook will be run twice."
        )
    return usual[0]
