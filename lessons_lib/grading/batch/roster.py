"""Find a student's row in a list of the class. In doubt there is none, lest a mark go astray."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from ..errors import GradingError
from ..personal import is_same_number
from .platforms import MOODLE, PLATFORMS, Platform
from .sheets import Cell, Sheet
from .submissions import Submission, Who

IDENTIFYING = re.compile(
    r"((first|last|full|sur|user|student) ?)?name|student|e-?mail( address)?|login|identifier"
    r"|student[ _](number|no\.?)"
    r"|(sis (user|login) |student[ _]|orgdefined|integration )?id( number)?",
    re.IGNORECASE,
)
PART_OF_A_NAME = re.compile(r"(first|last|sur) ?name", re.IGNORECASE)
NUMBERING = re.compile(r"id$|number|matric|\b(no|nr)\b|username|login|mail", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Person:
    cells: Mapping[str, str]  # by heading

    def __str__(self) -> str:
        name, *others = self.names
        return f"{name} ({others[0]})" if others else name

    @property
    def names(self) -> list[str]:
        """The name first, and then any username, address or id."""
        texts = [" ".join(self._among(PART_OF_A_NAME)).strip(), *self._whole]
        name = next((text for text in texts if text and not re.search(r"\d", text)), "")
        return list(dict.fromkeys(filter(None, [name, *texts])))

    @cached_property
    def numbers(self) -> list[str]:
        """Whatever could be their student number."""
        texts = (text for heading, text in self.cells.items() if NUMBERING.search(heading))
        return [text.partition("@")[0] for text in texts if re.search(r"^[^@]*\d", text)]

    def has_number(self, number: str) -> bool:
        return any(is_same_number(number, each) for each in self.numbers)

    @cached_property
    def known_as(self) -> list[list[str]]:
        """The words of each name, username, address and id."""
        texts = [" ".join(self._among(PART_OF_A_NAME)), *self._whole]
        texts += [text.partition("@")[0] for text in texts if "@" in text]
        return [words for text in texts if (words := words_of(text))]

    @cached_property
    def words(self) -> set[str]:
        return {word for words in self.known_as for word in words}

    @property
    def _whole(self) -> list[str]:
        return [
            text
            for heading, text in self.cells.items()
            if text and IDENTIFYING.fullmatch(heading) and not PART_OF_A_NAME.fullmatch(heading)
        ]

    def _among(self, pattern: re.Pattern[str]) -> list[str]:
        return [text for heading, text in self.cells.items() if pattern.fullmatch(heading)]


class Roster:
    """A list of the class, such as an exported gradebook."""

    def __init__(self, path: Path) -> None:
        self.path, self.sheet = path, Sheet.read(path)
        headings = self.sheet.headings
        self.platform = next(
            (p for p in PLATFORMS if any(re.fullmatch(p.telltale, each) for each in headings)), None
        )
        if not any(map(IDENTIFYING.fullmatch, headings)):
            raise GradingError(
                f"{path} has no column of names, usernames or ids. Export it in English."
            )
        self.people: dict[Person, list[Cell]] = {}
        self.points_possible: list[Cell] = []  # a row of Canvas's
        for row in self.sheet.rows[1:]:
            person = Person(dict(zip_longest(headings, (cell.text for cell in row), fillvalue="")))
            if any(cell.text.split() == ["Points", "Possible"] for cell in row):
                self.points_possible = row
            elif person.known_as:
                self.people[person] = row
        self._found: dict[Who, list[Person]] = {}

    def rows_of_all(self, submissions: Sequence[Submission]) -> dict[Who, list[Person]]:
        """Find the rows of a whole class, once."""
        students = {each.who: each for each in submissions}
        if self._found.keys() != students.keys():
            # Among plain names, what looks like an id may be anything, such as a year.
            is_download = 2 * sum(s.platform is not None for s in students.values()) > len(students)
            platform, people = self.platform if is_download else None, list(self.people)
            self._found = {who: _rows_of(s, people, platform) for who, s in students.items()}
        return self._found

    def name_and_id(self, person: Person) -> Who:
        """Give the id too, if it lasts from week to week or is needed to tell namesakes apart."""
        name, *others = person.names
        if self.platform and self.platform is not MOODLE and self.platform.ids in person.cells:
            return name, person.cells[self.platform.ids]
        lasting = [each for each in others if each != person.cells.get(MOODLE.ids)] or others
        return name, lasting[0] if lasting and self._namesakes[name] > 1 else ""

    @cached_property
    def _namesakes(self) -> Counter[str]:
        return Counter(person.names[0] for person in self.people)


def _rows_of(who: Submission, people: Sequence[Person], platform: Platform | None) -> list[Person]:
    """One row, or all the rows of a group."""
    if platform and who.platform is platform and people and platform.ids in people[0].cells:
        if platform is MOODLE:
            return _in_worksheet(who, people)
        id = "" if who.student == "anon" else who.student_id.casefold()
        return _only([each for each in people if id and each.cells[platform.ids].casefold() == id])
    words = words_of(who.student)
    by_name = [
        each
        for each in people
        if any(
            sorted(words) == sorted(known) or (len(words) == 1 and words[0] in run_together(known))
            for known in each.known_as
        )
    ]
    # Brightspace may put a username or a number beside the name.
    by_more = [
        each
        for each in people
        if set(words) <= each.words and any(set(known) <= set(words) for known in each.known_as)
    ]
    return _only(by_name or by_more)


def _in_worksheet(who: Submission, people: Sequence[Person]) -> list[Person]:
    found = [p for p in people if re.findall(r"\d+", p.cells[MOODLE.ids]) == [who.student_id]]
    if "Group" not in people[0].cells:
        return _only(found)
    # A group's work may carry the group's number, and that may be somebody's own as well.
    named = words_of(who.prefix.partition("_")[0])
    if members := [each for each in people if words_of(each.cells["Group"]) == named]:
        return members
    is_blind = named[-1:] == ["participant"]
    return _only(
        [each for each in found if is_blind or set(named[-1:]) <= each.words - {who.student_id}]
    )


def _only(people: list[Person]) -> list[Person]:
    return people if len(people) == 1 else []


def run_together(words: list[str]) -> set[str]:
    """Spell a name as Canvas might, without spaces, whichever of its words begins the surname.

    >>> sorted(run_together(["ann", "lee"]))
    ['annlee', 'leeann']
    """
    return {"".join(words[first:] + words[:first]) for first in range(len(words))}


def words_of(text: str) -> list[str]:
    """
    >>> words_of("O'Neil, Zoë-Ann")
    ['oneil', 'zoe', 'ann']
    """
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", re.sub("['’\u0300-\u036f]", "", letters))
