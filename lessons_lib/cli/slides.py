"""For instructors: make slides from a notebook of your own."""

import argparse
from pathlib import Path

from ..errors import CommandError
from ..files import is_free, write_whole


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("notebook", type=Path, metavar="NOTEBOOK", help="saved with its outputs")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="a new notebook")
    parser.add_argument(
        "--full-text", action="store_true", help="ignore slide tags, and show all words and code"
    )


def run(options: argparse.Namespace) -> int:
    from ..publishing.slides import slides_of

    if options.out.suffix != ".ipynb":
        raise CommandError("--out must name an .ipynb file.")
    if not is_free(options.out):
        raise CommandError(f"{options.out} exists already. Delete it, or choose another name.")
    write_whole(options.out, slides_of(options.notebook, options.full_text))
    print(f"Wrote {options.out}. Open it in JupyterLab and press the Toggle Deck button.")
    return 0
