"""Build the course as a static web site, with no solutions in it."""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..locations import COURSE
from .arguments import add_number
from .own_course import add_course_file, report_on

MOST_SETTINGS = 2000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=COURSE / "site", metavar="DIR", help="default: site"
    )
    add_course_file(parser)
    parser.add_argument(
        "--through",
        metavar="NN",
        help="the last lesson to include: by number, or in the order of --course (default: all)",
    )
    parser.add_argument(
        "--no-guides", action="store_true", help="leave out the instructor's guides"
    )
    parser.add_argument(
        "--stills", action="store_true", help="run no lesson, and show explorers as still pictures"
    )
    add_number(parser, "--settings", MOST_SETTINGS, "N", "how many to record for each explorer")
    parser.add_argument(
        "--cache",
        type=Path,
        default=COURSE / ".site-cache",
        metavar="DIR",
        help="where explorers and questions are kept for the next build (default: .site-cache)",
    )


def run(options: argparse.Namespace) -> int:
    from ..publishing import website
    from ..publishing.replay.cache import recordings
    from ..questions.site_pages import practice_pages

    say, folder = partial(print, flush=True), options.folder.expanduser()
    website.check_ready(COURSE, folder)
    choices = website.Choices(options.through, not options.no_guides, course_file=options.course)
    contents = website.contents_of(COURSE, choices)
    report_on(contents)
    lessons = [each.path for each in contents.lessons if not each.is_homework]
    cache, most = options.cache.expanduser(), int(options.settings)
    recorded = {} if options.stills else recordings(lessons, cache, most, say)
    practice = practice_pages(contents.course, contents.lessons, cache, say)
    say("Building the site.")
    choices = replace(choices, recordings=recorded, practice=practice)
    say(website.publish(COURSE, folder, choices, say))
    say(f"Open {(folder / 'index.html').resolve().as_uri()}")
    return 0
