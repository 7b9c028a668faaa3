"""Join the grades of several weeks into one table of students by assignment."""

import argparse
from pathlib import Path

from ..errors import CommandError
from ..files import is_free, spare_name, write_whole


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders", type=Path, nargs="+", metavar="DIR", help="the --out of each `lessons grade`"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="CSV")


def run(options: argparse.Namespace) -> int:
    from ..grading.batch.sheets import as_csv
    from ..grading.batch.table import Table

    table = Table()
    for folder in options.folders:
        if not (folder / "students.csv").is_file():
            raise CommandError(f"{folder} has no students.csv. Run `lessons grade` into it again.")
        for conflict in table.add(folder / "students.csv"):
            print(conflict)
    content, out = as_csv(table.headings, table.rows()).encode(errors="replace"), options.out
    if not is_free(out) and out.read_bytes() != content:  # somebody may have typed into it
        out = spare_name(out, "-2", "-")
    if is_free(out):
        write_whole(out, content)
    gaps = sum(row[-2] > 0 for row in table.rows())
    print(f"Students: {len(table.cells)}. With work missing: {gaps}. The table is in {out}.")
    return 0
