"""The practice pages of the site, with their variants made in advance."""

import json
import zipfile
from collections.abc import Callable, Sequence
from html import escape
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from ..files import digest, write_whole, zipped
from ..locations import PACKAGE
from ..publishing.course_file import QUESTIONS, Course, Lesson
from ..publishing.signposts import title_of
from .bank import Question, questions_on
from .forms import Number
from .judging import LARGE, MESSAGES
from .pictures import Picture
from .variants import Variant

VARIANTS = 20
LIBRARIES = ("matplotlib", "mistune", "numpy", "scipy", "scikit-learn", "statsmodels")
PAGE = """\
# {title}

{opening} A question that you miss comes back with new numbers, here and on your next visit. \
The record of that stays in this browser.

<div class="practice" data-lessons="{lessons}">
<noscript>The questions need JavaScript. In a notebook, run <code>ll.practice()</code>.</noscript>
</div>
<link rel="stylesheet" href="../_static/practice/practice.css">
<script src="../_static/practice/practice.js"></script>
"""


def practice_pages(
    course: Course, lessons: Sequence[Lesson], cache: Path, say: Callable[[str], object]
) -> dict[str, bytes]:
    """Give a page for each lesson that has questions, a mixed review, and what they load."""
    files: dict[str, bytes] = {}
    scripts = {}
    for lesson in (each for each in lessons if course.questions_on(each, handed_out=True)):
        kept = cache / "practice" / lesson.name / f"{_digest_for(course, lesson)}.zip"
        if not kept.is_file():
            say(f"Making the practice questions on {lesson.name}.")
            for older in kept.parent.glob("*.zip"):
                older.unlink()
            write_whole(kept, zipped(_variants_of(course, lesson)))
        with zipfile.ZipFile(kept) as archive:
            files |= {f"static/practice/{name}": archive.read(name) for name in archive.namelist()}
            scripts[lesson.label] = archive.namelist()[0]
        title = title_of(lesson)
        opening = f"These questions are on [{title}](../{quote(lesson.place)})."
        files[f"practice/{lesson.name}.md"] = _page(
            f"Practice: {title}", opening, {lesson.label: scripts[lesson.label]}
        )
    if scripts:
        opening = "Tick the lessons that you have read, and get questions on them in a mixed order."
        files["practice/review.md"] = _page("Mixed review", opening, scripts)
        for name in ("practice.css", "practice.js"):
            files[f"static/practice/{name}"] = Path(__file__).with_name(name).read_bytes()
    return files


def for_the_page(variant: Variant, address_of: Callable[[Picture], str]) -> dict[str, object]:
    """Give all that the page needs to show a variant and to judge an answer to it."""
    form = variant.form
    answers = [
        {"text": each.text, "feedback": each.feedback, "isRight": each.is_right}
        | ({"low": each.span.low, "high": each.span.high} if each.span else {})
        for each in variant.answers
    ]
    facts = {"sort": variant.sort, "ask": variant.ask(address_of), "worked": variant.worked()}
    if isinstance(form, Number):
        return facts | {
            "answers": answers,
            "unit": form.unit,
            "isLarge": bool(abs(form.answer) >= LARGE),
        }
    return facts | {"answers": answers}


def _variants_of(course: Course, lesson: Lesson) -> dict[str, bytes]:
    """A script that holds them, and then their pictures. A page on disk may not fetch JSON."""
    pictures: dict[str, bytes] = {}

    def address_of(picture: Picture) -> str:
        pictures[picture.file_name] = picture.png
        return f"../_static/practice/{picture.file_name}"

    def described(question: Question) -> dict[str, object]:
        variants = question.variants("site", VARIANTS)
        for variant in variants:
            question.draw_pictures(variant)
        return {
            "id": question.id,
            "caption": question.caption,
            "isOptional": question.is_optional,
            "taughtIn": question.taught_in,
            "address": question.address("../notebooks/", on_site=True),
            "variants": [for_the_page(each, address_of) for each in variants],
        }

    questions = list(map(described, questions_on(course, lesson, handed_out=True)))
    bank = json.dumps({"questions": questions, "messages": MESSAGES}, separators=(",", ":"))
    script = f"document.currentScript.bank = {bank};\n".encode()
    return {f"{digest(script)[:12]}.js": script} | pictures


def _page(title: str, opening: str, scripts: dict[str, str]) -> bytes:
    lessons = escape(json.dumps(list(scripts.items())))
    return PAGE.format(title=title, opening=opening, lessons=lessons).encode()


def _digest_for(course: Course, lesson: Lesson) -> str:
    """It changes with anything that a lesson's variants may depend on."""
    sources = [lesson.path, *course.questions_on(lesson, handed_out=True)]
    sources += sorted([*(course.clone / QUESTIONS).glob("*/*.py"), *PACKAGE.rglob("*.py")])
    sources += sorted(path for path in course.files.values() if path.suffix == ".py")
    versions = " ".join([lesson.label, *map(version, LIBRARIES)])
    return digest(b"".join([versions.encode(), *map(Path.read_bytes, sources)]))[:16]
