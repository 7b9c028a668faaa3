"""Build the course as a static web site, with no solutions in it."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from ..errors import CommandError
from ..locations import COURSE

RECORD = ".site.json"
TOOLS = ("sphinx", "myst_nb", "furo", "sphinx-mathjax-offline")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=COURSE / "site", metavar="DIR", help="default: site"
    )


def run(options: argparse.Namespace) -> int:
    from ..publishing import contents
    from ..publishing.mirror import mirror
    from ..publishing.website import build_site

    folder = options.folder.expanduser()
    contents.require_clone(COURSE)
    contents.refuse_the_course_itself(folder, COURSE)
    if missing := [tool for tool in TOOLS if find_spec(tool) is None]:
        raise CommandError(
            f"This needs {', '.join(missing)}. Use `python course.py site`, or run "
            '`pip install -e ".[site]"` in the clone.'
        )
    print("Building the site.", flush=True)
    print(mirror(build_site(COURSE), folder, RECORD))
    print(f"Open {(folder / 'index.html').resolve().as_uri()}")
    return 0
