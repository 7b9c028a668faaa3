"""Find the questions on some lessons, and draw variants of them from a seed."""

import hashlib
import importlib.util
import re
import sys
import traceback
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TypeVar
from urllib.parse import quote

import numpy as np

from ..errors import CommandError
from ..publishing.course_file import QUESTIONS, Course, Lesson, find, lesson_called
from ..publishing.links import read_notebook, text_of
from .forms import Form, Redraw
from .variants import Variant

Maker = TypeVar("Maker", bound=Callable[[np.random.Generator], Form])
WRITTEN_KINDS = ("interpret", "derive", "criticise")
KINDS = {
    "output": "Read the output",
    "calculate": "Calculate",
    "sentence": "Choose the true sentence",
    "plot": "Read the plot",
    "flaw": "Find the flaw",
    "method": "Choose the method",
    **{kind: kind.capitalize() for kind in WRITTEN_KINDS},
}
MOST_DRAWS = 500  # for one variant
MOST_REPEATS = 20  # after which a variant may be the same as an earlier one


def question(kind: str, *, section: int | str | None = None) -> Callable[[Maker], Maker]:
    """Mark a function as a question.

    The function takes a numpy Generator, and returns a `Choice`, a `Number` or a `Written`. Its
    name is the question's name, and the first line of its docstring is the title.

    Parameters
    ----------
    kind
        "output", "calculate", "sentence", "plot", "flaw" or "method"; or, for a written answer,
        "interpret", "derive" or "criticise".
    section
        The number of the section that teaches it, or the words of a heading in the lesson.

    Returns
    -------
    A decorator, which leaves the function callable as it was.
    """
    if kind not in KINDS:
        raise ValueError(f"Write @question(KIND), where KIND is one of {', '.join(KINDS)}.")

    def mark(function: Maker) -> Maker:
        vars(function).update(kind=kind, section=section)
        return function

    return mark


@dataclass(frozen=True)
class Section:
    """A heading in a lesson."""

    heading: str
    number: int | None  # of the numbered section that it is, or is in
    is_optional: bool

    def is_called(self, name: int | str | None) -> bool:
        """Tell whether it has that number, or those words."""
        words = self.heading.removesuffix(" (optional)")
        return name is not None and name in (self.number, self.heading, words)


@dataclass(frozen=True)
class Question:
    """A function of the bank, with the place in the course that it belongs to."""

    lesson: Lesson
    name: str
    title: str
    kind: str
    section: Section | None
    make: Callable[[np.random.Generator], Form]
    file: Path

    @property
    def id(self) -> str:
        return f"{self.lesson.label}.{self.name}"

    @property
    def is_optional(self) -> bool:
        return bool(self.section and self.section.is_optional)

    @property
    def caption(self) -> str:
        """What stands above it in practice. The title could give the answer away."""
        optional = " · from an optional section" * self.is_optional
        return f"Lesson {self.lesson.label} · {KINDS[self.kind]}{optional}"

    @property
    def taught_in(self) -> str:
        """Name the section that teaches it."""
        if not self.section:
            return f"lesson {self.lesson.label}"
        number = f", section {self.section.number}" * bool(self.section.number)
        words = re.sub(r"^\d+\. |[`*$]", "", self.section.heading)
        return f"lesson {self.lesson.label}{number}: {words}"

    def address(self, folder: str, on_site: bool) -> str:
        """Give the address of that section, from the address of the folder of lessons."""
        anchor = re.sub(r"[`*]", "", self.section.heading) if self.section else ""
        if on_site:  # Sphinx respells a heading in ASCII, and drops a leading number
            anchor = unicodedata.normalize("NFKD", anchor).encode("ascii", "ignore").decode()
            anchor = re.sub(r"^[^a-z]+|-$", "", re.sub(r"[^a-z0-9]+", "-", anchor.lower()))
        page = quote(self.lesson.name) + (".html" if on_site else ".ipynb")
        return f"{folder}{page}#{quote(anchor.replace(' ', '-'))}".removesuffix("#")

    def variant(self, seed: object) -> Variant:
        """Draw the variant for a seed. No other question has any bearing on it."""
        key = hashlib.sha256(f"{seed}/{self.id}".encode(errors="replace")).digest()
        rng = np.random.default_rng(int.from_bytes(key))
        for _ in range(MOST_DRAWS):
            try:
                form = self.make(rng)
                if not isinstance(form, Form):
                    raise TypeError("It must return a Choice, a Number or a Written.")
                return Variant.of(form, rng)
            except Redraw as redraw:
                reason = redraw
            except Exception as error:
                raise _fault_in(self.file, error, f"The question {self.id}") from error
        raise CommandError(f"{self.id} made no fair variant in {MOST_DRAWS} draws: {reason}.")

    def variants(self, seed: object, count: int) -> list[Variant]:
        """Draw variants, which differ as far as the question allows. More leave these the same."""
        drawn, seen, repeats_allowed = [], set(), MOST_REPEATS
        for number in range(count):
            for attempt in range(repeats_allowed):
                variant = self.variant(f"{seed}/{number}/{attempt}")
                if variant.wording not in seen:
                    break
            else:
                repeats_allowed = 1  # it has run out
            seen.add(variant.wording)
            drawn.append(variant)
        return drawn

    def draw_pictures(self, variant: Variant) -> list[bytes]:
        """Draw a variant's pictures now, so that a fault in one is traced to its line."""
        try:
            return [each.png for each in variant.pictures]
        except Exception as error:
            raise _fault_in(self.file, error, f"The picture in {self.id}") from error


def lessons_called(course: Course, names: Sequence[str | int]) -> list[Lesson]:
    """Look up lessons, or paths such as "core". With no names, take all that have questions."""
    having = [each for each in course.lessons if course.questions_on(each)]
    chosen = [] if names else having
    for name in map(str, names):
        if path := course.paths.get(name):
            chosen += filter(course.questions_on, path)
            continue
        lesson = find(name, course.lessons) or lesson_called(name, course.known)
        if not course.questions_on(lesson):
            others = ", ".join(each.label for each in having) or "none"
            raise CommandError(f"{lesson.name} has no questions. Lessons that do: {others}.")
        chosen.append(lesson)
    if not chosen:
        raise CommandError("None of these lessons has questions.")
    return list(dict.fromkeys(chosen))


def questions_on(course: Course, lesson: Lesson, handed_out: bool = False) -> list[Question]:
    """Load a lesson's questions, or those that are `handed_out`, in the order written."""
    if (course.clone / lesson.place).is_file():  # an edited copy of one of ours keeps its number
        lesson = replace(lesson, is_own=False)
    sections, found = list(_sections(lesson)), {}
    for file in course.questions_on(lesson, handed_out):
        module = _module(file, course.clone / QUESTIONS, file.read_bytes())
        for name, make in vars(module).items():
            if getattr(make, "__module__", None) != module.__name__ or not hasattr(make, "kind"):
                continue
            if name in found:
                raise CommandError(f"{file}: {lesson.name} has a question {name} already.")
            title = (make.__doc__ or name).strip().partition("\n")[0].removesuffix(".")
            section = next((each for each in sections if each.is_called(make.section)), None)
            # Ours go on working in a lesson whose headings an instructor has changed.
            if make.section and not section and file.parent != course.clone / QUESTIONS:
                raise CommandError(f"{file}: {lesson.name} has no section {make.section!r}.")
            found[name] = Question(lesson, name, title, make.kind, section, make, file)
    return list(found.values())


@cache
def _module(file: Path, bank: Path, source: bytes) -> ModuleType:
    """Run a file as part of a package that spans its folder and the bank, for `from .tools`."""
    folders = [str(bank), str(file.parent)]
    package = f"_questions_{hashlib.sha256(repr(folders).encode()).hexdigest()[:8]}"
    sys.modules.setdefault(package, ModuleType(package)).__path__ = folders
    spec = importlib.util.spec_from_file_location(f"{package}.{file.stem.replace('.', '_')}", file)
    assert spec
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        exec(compile(source, file, "exec"), vars(module))
    except Exception as error:
        raise _fault_in(file, error, "The file") from error
    return module


def _fault_in(file: Path, error: Exception, what: str) -> CommandError:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(file)]
    where = f"{file}{lines[-1] if lines else ''}"
    return CommandError(f"{where}: {what} failed with {type(error).__name__}: {error}")


def _sections(lesson: Lesson) -> Iterator[Section]:
    cells = read_notebook(lesson.path)["cells"] if lesson.path.is_file() else []
    prose = "\n".join(text_of(cell) for cell in cells if cell["cell_type"] == "markdown")
    enclosing: dict[int, str] = {}
    for marks, heading in re.findall(r"(?m)^(#+) +(.*\S)", re.sub(r"(?s)```.*?```", "", prose)):
        enclosing = {level: words for level, words in enclosing.items() if level < len(marks)}
        enclosing[len(marks)] = heading
        number = re.match(r"(\d+)\. ", enclosing.get(2, ""))
        is_optional = any(words.endswith("(optional)") for words in enclosing.values())
        yield Section(heading, int(number[1]) if number else None, is_optional)
