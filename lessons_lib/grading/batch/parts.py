"""Work out which part of an assignment a marks file means, however the marker spelt it."""

import difflib
import re
from collections.abc import Collection, Sequence

from ..errors import GradingError
from ..tasks import Assignment
from .sheets import number_in

LABEL = re.compile(r"^(?:task|question|qn?|part|exercise|ex|problem|no)?\W*(?=\d)")
MISSPELT = 0.85  # the likeness of two words that differ by about one letter


class Parts:
    """The tasks of an assignment, and any further parts that its marks files bring in.

    `earlier` has the parts in the last run's reports. Those keep their names, whatever they are.
    """

    def __init__(self, assignment: Assignment, earlier: Collection[str] = ()) -> None:
        self.assignment, self._earlier = assignment, earlier
        self.extras = {task.id: task.points for task in assignment.written}  # marked by a person
        self.added = {task.id for task in assignment.written if task.added}
        self.unused = set(self.added)  # those of them that no row names
        self._renamed: dict[str, str] = {}
        self._kept: set[str] = set()

    def points(self, part: str) -> float:
        """Give what a part is out of; with "", the whole work."""
        points = {task.id: task.points for task in self.assignment.tasks} | self.extras
        return points[part] if part else sum(points.values())

    def named(self, typed: str, place: str) -> str:
        """Give the id of the part that was typed, or "" for the total."""
        if (found := self._find(typed, place) if typed else "") is None:
            raise GradingError(
                f"{place}: {self.assignment.name} has no task {typed!r}. {self._remedy(typed)}"
            )
        return found

    def declare(self, rows: Sequence[tuple[str, float | None, str]]) -> None:
        """Take in the new parts, from each row's task, `max_score` and place."""
        declared = {*self.extras, *(task.id for task in self.assignment.tasks)}
        self._kept = {typed.lower() for typed, points, _ in rows if typed and points is not None}
        self._kept = (self._kept & {*self._earlier}) - declared
        self.unused -= {self._find(typed, place) for typed, _, place in rows if typed}
        settled: set[str] = set()
        for typed, points, place in rows:
            if not typed or points is None:
                continue
            part = self._find(typed, place)
            if part is None and (meant := [id for id in self.unused if self.extras[id] == points]):
                part = self._renamed[_key(typed)] = meant[0]  # as it was called before
                self.unused.remove(part)
            elif part is None:
                self._refuse_an_accident(typed, points, place)
                part = typed.lower()
            elif part not in {*settled, *self.added, *self._kept}:
                continue  # it is checked as it is entered
            if points < 0 or (part in settled and points != self.extras[part]):
                raise GradingError(f"{place}: {typed} needs one max_score, from 0 up.")
            self.extras[part] = points
            settled.add(part)
        if any(self.extras[part] for part in settled - declared):
            # Before it was declared, it was marked under those names.
            self.extras |= dict.fromkeys(self.unused - {*self._earlier}, 0)

    def _find(self, typed: str, place: str) -> str | None:
        if typed.lower() in self._kept:
            return typed.lower()
        names = {task.id: [task.name, task.title] for task in self.assignment.tasks}
        names |= {task.id: [task.title] for task in self.assignment.written}
        number = number_in(typed)
        # A spreadsheet saves 1.10 as 1.1, and in some countries as 1,1.
        alike = [id for id in names if number and number_in(id) == number]
        if len(alike) > 1 and not typed.endswith("0"):
            raise GradingError(
                f"{place}: a spreadsheet cannot tell {alike[0]} from {alike[1]}. "
                f"Write Task {alike[0]} or Task {alike[1]}."
            )
        exact = [id for id in names if typed in (id, names[id][0])]
        loose = [id for id in [*names, *self.extras] if _key(id) == _key(typed)]
        loose += [id for id in names if _key(typed) in map(_key, names[id])]
        return next(iter(exact + alike + loose), self._renamed.get(_key(typed)))

    def _refuse_an_accident(self, typed: str, points: float, place: str) -> None:
        """A bonus or a penalty may have any name. A part adds to everybody's maximum."""
        is_declared = any(not task.added for task in self.assignment.written)
        is_numbered_like_a_task = re.fullmatch(r"\d+\.\d+", _key(typed)) and typed[0].isalpha()
        if is_numbered_like_a_task or (points and (is_declared or self._misspelt(typed))):
            self.named(typed, place)

    def _misspelt(self, typed: str) -> str | None:
        """Find the part whose name it nearly is."""
        ours = _key(typed)
        for name in [*self.extras, *(task.name for task in self.assignment.tasks)]:
            other = _key(name)
            is_close = difflib.SequenceMatcher(a=ours, b=other).ratio() >= MISSPELT
            is_numbered_apart = _numbering(typed) != _numbering(name)
            ends_alike = ours.rstrip("s")[-1:] == other.rstrip("s")[-1:]
            is_alike = (is_close and ends_alike) or sorted(ours) == sorted(other)
            if is_alike and len(other) > 3 and not is_numbered_apart:
                return name
        return None

    def _remedy(self, typed: str) -> str:
        if meant := self._misspelt(typed):
            return f"Did you mean {meant!r}?"
        ids = ", ".join([*(task.id for task in self.assignment.tasks), *self.extras])
        return (
            f"It has {ids}. For a part that you mark yourself, add ll.written_task to the "
            "solutions; for a bonus or a penalty, give a max_score of 0."
        )


def as_typed(id: str, assignment: Assignment) -> str:
    """Write an id so that no spreadsheet can turn it into another's, as 1.10 becomes 1.1."""
    ids = [task.id for task in assignment.tasks] + [task.id for task in assignment.written]
    twins = [each for each in ids if number_in(id) and number_in(each) == number_in(id)]
    return f"Task {id}" if len(twins) > 1 else id


def _numbering(name: str) -> list[str]:
    """Find what tells "plot a", "plot ii" and "plot3" apart."""
    return re.findall(r"\d+|(?<= )(?:[a-z]|[ivx]+)$", name.casefold())


def _key(name: str) -> str:
    """Reduce a name to what matters in it.

    >>> [_key(name) for name in ("q2", "Q 2", "Question 2.", "Task 1.4", "1,4", "Write-up")]
    ['2', '2', '2', '1.4', '1.4', 'writeup']
    """
    bare = LABEL.sub("", name.casefold().strip())
    return re.sub(r"[^\w.]|_|\.(?!\d)", "", re.sub(r"(?<=\d)[-,_ ](?=\d)", ".", bare)) or name
