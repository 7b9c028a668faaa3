"""Copies are pointed out, and a class that merely makes the same mistakes is left in peace."""

import numpy as np
import pytest
from handins import Prose, answered, rows_of, solutions_for

from lessons_lib.grading.batch.likeness import Trait, alike, traits_of
from lessons_lib.grading.verdicts import Verdict

TASKS = 8


def honest_class(size, rng):
    """Three in ten answers are wrong: a few in popular ways, and many in rare ones."""
    return [
        frozenset(
            Trait(f"wrong value for {task}", f"{task} {rng.zipf(1.5)}", 0.01)
            for task in range(TASKS)
            if rng.random() < 0.3
        )
        for _ in range(size)
    ]


@pytest.mark.parametrize("size", [10, 30, 300])
def test_few_honest_classes_have_a_pair_listed(size):
    rng = np.random.default_rng(size)
    assert sum(any(alike(honest_class(size, rng), TASKS)) for _ in range(100)) <= 10


@pytest.mark.parametrize("size", [10, 30, 300])
def test_a_copy_of_three_odd_values_is_found(size):
    copied = frozenset(Trait(f"wrong value for {task}", "odd" * task, 0.01) for task in (1, 2, 3))
    students = [copied, copied, *honest_class(size - 2, np.random.default_rng(0))]
    assert [pair[:2] for pair in alike(students, TASKS)] == [(0, 1)]


def test_the_solutions_own_code_is_nothing_unusual():
    assignment = solutions_for().assignment
    verdicts = [Verdict(task.id, "correct") for task in assignment.tasks]
    assert traits_of(answered(), {}, verdicts, assignment) == frozenset()


def test_the_same_essay_is_listed_for_the_marker_alone_and_costs_nothing(lessons, tmp_path):
    set_up, question = 'import lessons_lib as ll\ncheck = ll.exercises("hw")', Prose("Why? " * 20)
    essay = "Odds have no ceiling, so they can be doubled for ever, whereas a risk stops at one."
    files = {
        "solutions/hw.ipynb": [
            set_up,
            question,
            Prose("Here."),
            '# Task\nll.written_task("1", title="W", points=2)',
        ]
    }
    texts = [essay, essay.upper(), "No ceiling.", "No ceiling.", f"{question} A", f"{question} B"]
    files |= {f"in/s{n}.ipynb": [set_up, question, Prose(text)] for n, text in enumerate(texts)}
    files["out/marks.csv"] = "student,task,score\ns0,1,2\n"
    lessons("grade in --out out --solutions solutions", files)
    rows = rows_of(tmp_path / "out/grades.csv")
    assert ["Identical" in row["detail"] for row in rows] == [True, True, *[False] * 4]
    assert rows[0]["score"] == "2"
    assert "Identical" not in (tmp_path / "out" / rows[0]["feedback"]).read_text(encoding="utf-8")
