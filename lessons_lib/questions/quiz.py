"""Choose the questions of a quiz, and draw their variants."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from ..errors import CommandError
from ..progress import progress_bar
from ..publishing.course_file import QUESTIONS, Course
from ..templates import templates_beside
from .bank import Question, lessons_called, questions_on
from .variants import Variant

MOST_IN_ALL = 10_000  # variants
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Quiz:
    """The same number of variants of each of some questions. It does not hold the seed."""

    title: str
    variants: dict[Question, list[Variant]]
    site: str = ""  # the address of the course's web site

    @property
    def marks(self) -> int:
        """The most that a student can score, on the first variants."""
        return sum(each[0].marks for each in self.variants.values())

    def worked(self, question: Question, variant: Variant) -> str:
        """Write a worked answer, and say where it is taught."""
        where = escape(question.taught_in)
        if self.site:
            address = question.address(f"{self.site.rstrip('/')}/notebooks/", on_site=True)
            where = f'<a href="{escape(address)}">{where}</a>'
        return f"{variant.worked()}<p><em>Taught in {where}</em></p>"

    def fill(self, template: str, **facts: object) -> bytes:
        """Fill in a template for this quiz."""
        text = templates_beside(__file__).get_template(template).render(facts, quiz=self)
        if stray := NOT_IN_XML.search(text):  # an importer would drop the whole file
            before = text[max(0, stray.start() - 40) : stray.start()]
            raise CommandError(
                f"The text has the character {stray[0]!r} after {before!r}. Take it out: it may "
                "come from a backslash in a question."
            )
        return text.encode()


def choose(course: Course, lessons: Sequence[str], names: Sequence[str] = ()) -> list[Question]:
    """Take every question on the lessons or, if there are `names`, those in that order."""
    placed = {file for each in course.known for file in course.questions_on(each)}
    for file in sorted({*(course.file.parent / QUESTIONS).glob("[!.]*.py")} - placed):
        if b"@question" in file.read_bytes():
            raise CommandError(f"{file}: begin its name with a lesson's, as in 02_{file.name}.")
    if names and not lessons and all("." in name for name in names):
        lessons = [name.rpartition(".")[0] for name in names]
    available = [q for each in lessons_called(course, lessons) for q in questions_on(course, each)]
    chosen = [] if names else available
    for name in names:
        found = [each for each in available if name in (each.id, each.name)]
        if len(found) != 1:
            ids = [each.id for each in found or available]
            close = ids if found else difflib.get_close_matches(name, ids, n=1, cutoff=0.5)
            hint = f" Did you mean {' or '.join(close)}?" * bool(close)
            raise CommandError(f"{name!r} names no single question here.{hint} See --list.")
        chosen += found
    return list(dict.fromkeys(chosen))


def draw(questions: Sequence[Question], seed: str, count: int) -> dict[Question, list[Variant]]:
    """Draw `count` variants of each question, with their pictures."""
    if not questions:
        raise CommandError("No questions are left. See --list.")
    if (total := count * len(questions)) > MOST_IN_ALL:
        raise CommandError(
            f"{count:,} variants of {len(questions)} questions make {total:,}, and the limit is "
            f"{MOST_IN_ALL:,}. Ask for {MOST_IN_ALL // len(questions)} of each, or fewer questions."
        )
    drawn = {}
    with progress_bar(total, "variants") as progress:
        for question in questions:
            drawn[question] = question.variants(f"quiz/{seed}", count)
            for variant in drawn[question]:
                question.draw_pictures(variant)
                progress.update(1)
    return drawn
