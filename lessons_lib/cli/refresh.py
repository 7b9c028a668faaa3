"""For authors: run lessons from top to bottom and store their outputs."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("notebooks", nargs="+", type=Path, metavar="NOTEBOOK")


def run(options: argparse.Namespace) -> int:
    from ..publishing.stored_outputs import refresh

    for path in options.notebooks:
        refresh(path)
        print(f"Refreshed {path}")
    return 0
