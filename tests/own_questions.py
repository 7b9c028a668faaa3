"""An instructor's own course, with a few questions whose answers a test can know."""

from handins import Prose, write_files

SOURCE = '''
from lessons_lib.questions import Choice, Number, Picture, Written, question

from .tools import printout


@question("calculate", section=1)
def share(rng):
    """A share of <b>beds</b> & wards."""
    beds = int(rng.integers(10, 40))
    return Number(
        f"Of 100 beds, {beds} are free. What share is free?",
        answer=beds / 100,
        decimals=2,
        unit="proportion",
        mistakes=[(1 - beds / 100, "That is the share *taken*.")],
        worked=f"Divide {beds} by 100.",
    )


@question("plot", section="Trends")
def trend(rng):
    """A trend."""
    top = int(rng.integers(2, 999))
    return Choice(
        [
            "<script>alert(1)</script> ]]> & $5 or $6",
            printout("<a>   <b>"),
            Picture(lambda ax: ax.plot([0, top]), f'A line from 0 to "{top}".'),
        ],
        right="Up, with p < 0.05",
        wrong=[("`Down`", "It is not falling."), ("> Flat", "It is not level.")],
        worked=f"It ends at {top}.",
    )


@question("interpret")
def explain(rng):
    """An explanation."""
    return Written("Explain a ward.", worked="It has beds.", points=["Beds.", "Nurses."])
'''
FILES = {
    "course.toml": 'lessons = ["01", "wards.ipynb"]\n',
    "wards.ipynb": [Prose("# Wards\n\n## 1. Beds\n\n## 2. More (optional)\n\n### Trends"), "1"],
    "questions/wards_exam.py": SOURCE,
}


def own_course(folder, **changed):
    """Write it, and give the path of its course file."""
    return write_files(folder, FILES | changed) / "course.toml"
