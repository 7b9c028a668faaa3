"""Build the course as a static web site, with no solutions in it."""

import argparse
from functools import partial
from pathlib import Path

from ..locations import COURSE
from .arguments import add_number

MOST_SETTINGS = 2000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=COURSE / "site", metavar="DIR", help="default: site"
    )
    parser.add_argument(
        "--through", metavar="NN", help="the last lesson to include (default: all of them)"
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
        help="where recorded explorers are kept for the next build (default: .site-cache)",
    )


def run(options: argparse.Namespace) -> int:
    from ..publishing import contents, website
    from ..publishing.replay.cache import recordings

    say, folder = partial(print, flush=True), options.folder.expanduser()
    website.check_ready(COURSE, folder)
    lessons = contents.lessons_up_to(COURSE, options.through)
    cache, most = options.cache.expanduser(), int(options.settings)
    recorded = {} if options.stills else recordings(lessons, cache, most, say)
    say("Building the site.")
    choices = website.Choices(options.through, not options.no_guides, recorded)
    say(website.publish(COURSE, folder, choices))
    say(f"Open {(folder / 'index.html').resolve().as_uri()}")
    return 0
