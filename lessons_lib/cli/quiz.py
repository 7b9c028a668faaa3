"""For instructors: make a quiz for Canvas, Moodle or paper, with many variants of each question."""

import argparse
import secrets
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import CommandError
from ..files import digest, digest_of, is_free, write_whole
from ..locations import COURSE
from .own_course import add_course_file

if TYPE_CHECKING:
    from ..questions.quiz import Quiz

MOST_VARIANTS = 1000
HARD_TO_GUESS = 10  # characters in a seed
OUT = {"canvas": "quiz.zip", "moodle": "quiz.xml", "paper": "quiz"}
NEXT_STEPS = {
    "canvas": "In Canvas, choose Settings > Import Course Content > QTI .zip file. This has not "
    "been tried on a live Canvas, which drops a bad file in silence, so preview the quiz.",
    "moodle": "In Moodle, import it into the question bank as Moodle XML, then add one random "
    "question from each category. This has not been tried on a live Moodle: preview the quiz.",
    "paper": "Open a paper or its key in a browser, and print it.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("lessons", nargs="*", metavar="NN", help="lessons, or a path such as core (default: all)")
    about = "default: paper; Blackboard and Brightspace are not supported"
    add("--format", choices=OUT, default="paper", help=about)
    about = "of each question; on paper, the number of versions (default: 10, or 2 on paper)"
    add("--variants", type=variants, metavar="N", help=about)
    about = "any text; the same seed gives the same quiz, so keep it private (default: a new one)"
    add("--seed", metavar="S", help=about)
    add("--out", type=Path, metavar="PATH", help=f"default: {', '.join(OUT.values())}")
    about = "only these, in this order"
    add("--questions", nargs="+", action="extend", default=[], metavar="NAME", help=about)
    add("--no-optional", action="store_true", help="leave out questions on optional sections")
    add("--no-written", action="store_true", help="leave out questions that a person must mark")
    add("--list", action="store_true", help="list the questions, and make nothing")
    add("--title", help="default: the course's title and the lessons")
    add("--site", default="", metavar="URL", help="your site, for worked answers to link to")
    add_course_file(parser)


def variants(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= MOST_VARIANTS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {MOST_VARIANTS}")
    return int(text)


def run(options: argparse.Namespace) -> int:
    from ..publishing.course_file import read_course
    from ..questions.quiz import Quiz, choose, draw

    if options.site and not options.site.startswith(("https://", "http://")):
        raise CommandError("--site needs a whole address, beginning with https://.")
    out = (options.out or Path(OUT[options.format])).expanduser()
    if out.exists() and out.is_dir() != (options.format == "paper"):
        wanted = "folder" if options.format == "paper" else "file"
        raise CommandError(f"{out} is not a {wanted}. Give --out the name of a {wanted}.")
    course = read_course(COURSE, options.course)
    questions = [
        each
        for each in choose(course, options.lessons, options.questions)
        if not (options.no_optional and each.is_optional)
        and not (options.no_written and each.variant(0).sort == "Written")
    ]
    if options.list:
        width = max((len(each.id) for each in questions), default=0)
        for each in questions:
            optional = " (optional)" * each.is_optional
            print(f"{each.id:<{width}}  {each.kind:<9}  {each.title}{optional}")
        return 0

    seed = options.seed or secrets.token_hex(8)
    count = options.variants or (2 if options.format == "paper" else 10)
    labels = ", ".join(dict.fromkeys(each.lesson.label for each in questions))
    title = options.title or f"{course.title}: quiz on {labels}"
    quiz = Quiz(" ".join(title.split()), draw(questions, seed, count), options.site)
    _write(quiz, options.format, out)
    print(
        f"Wrote {out}. Questions: {len(questions)}. Variants of each: {count}. Marks: {quiz.marks}."
    )
    _report_on(quiz)
    if not options.seed:
        print(f"To make the same quiz again, add --seed {seed}. Keep that from students.")
    elif len(seed) < HARD_TO_GUESS:
        print(
            "Students could guess so short a seed, and make the key. For marks, use a longer one."
        )
    print(NEXT_STEPS[options.format])
    return 0


def _write(quiz: "Quiz", format: str, out: Path) -> None:
    """An earlier quiz is never replaced, since its key may be the only one."""
    from ..questions import canvas, moodle, paper

    if format == "paper":
        files = {out / name: content for name, content in paper.as_papers(quiz).items()}
        earlier = [path for pattern in paper.OURS for path in out.glob(pattern)]
    else:
        files = {out: canvas.as_canvas(quiz) if format == "canvas" else moodle.as_moodle(quiz)}
        earlier = [] if is_free(out) else [out]
    for path in sorted(earlier):
        if path not in files or digest_of(path) != digest(files[path]):
            raise CommandError(
                f"{path} is there already, and is not part of this quiz. Nothing was written. "
                "Give another --out, or delete the earlier quiz."
            )
    for path, content in files.items():
        write_whole(path, content)


def _report_on(quiz: "Quiz") -> None:
    if written := sum(each[0].sort == "Written" for each in quiz.variants.values()):
        print(f"Written, for you to mark: {written}. To leave them out, add --no-written.")
    if optional := sum(each.is_optional for each in quiz.variants):
        print(f"On optional sections: {optional}. To leave them out, add --no-optional.")
    for question, drawn in quiz.variants.items():
        if (different := len({each.wording for each in drawn})) < len(drawn):
            print(f"{question.id} repeats itself. Different variants: {different}.")
