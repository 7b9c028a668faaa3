"""Build the course as a static web site, with no solutions in it."""

import argparse
from pathlib import Path

from ..locations import COURSE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=COURSE / "site", metavar="DIR", help="default: site"
    )


def run(options: argparse.Namespace) -> int:
    from ..publishing import website

    folder = options.folder.expanduser()
    website.check_ready(COURSE, folder)
    print("Building the site.", flush=True)
    print(website.publish(COURSE, folder))
    print(f"Open {(folder / 'index.html').resolve().as_uri()}")
    return 0
