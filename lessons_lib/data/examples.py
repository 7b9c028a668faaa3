"""Files that are as untidy as real ones, to practise on."""

from pathlib import Path

from ..stats.basics.errors import DataError, listing

FOLDER = Path(__file__).parent / "untidy"


def example_file(name: str) -> Path:
    """The path of a practice file, for `read_table`.

    "prostate" is the bundled data set of that name, as a spreadsheet might have saved it.
    "north", "south", "east" and "west" are the simulated hospitals of the exercises to lesson 10.

    >>> example_file("prostate").name
    'prostate.csv'
    """
    files = {path.stem: path for path in sorted(FOLDER.glob("*.csv"))}
    if not isinstance(name, str) or name not in files:
        raise DataError(f"There is no example file {name!r}. Choose from {listing(files)}.")
    return files[name]
