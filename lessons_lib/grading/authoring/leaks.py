"""Look for answers among what students would be handed. A leak is refused, never mended."""

import inspect
import re
from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any

from nbformat import NotebookNode

from ..attempts import attempt
from ..notebooks import mentions
from ..tasks import Cell, Rules, Task
from ..values import leaves
from ..verdicts import judge_variable, passes
from .roles import doubts, is_tagged, role_of
from .solutions import Solutions
from .trial import Binding

LABEL = r"(?:(?:model|sample|worked|correct) )?(?:solutions?|answers?(?: key)?)(?: (?:to )?\S*\d)?"
LABELLED_PROSE = re.compile(rf"(?:^|[.?!] )\W*{LABEL}[ \t]*(?:[:.=]|[-–—] |$)", re.I | re.M)
LABELLED_CODE = re.compile(
    rf"#[# ]*(?:{LABEL}[ \t]*(?:[:.#]|$)|begin (?:solution|hidden))", re.I | re.M
)
TELLING_PROSE = re.compile(
    r"\bthe (?:(?:correct|right) (?:answer|option|choice)|answer) is:? "
    r"(?:[(\"'`][a-l][)\"'`]|[a-l](?:\.|$)|[-−]?\d*\.\d|[-−]?\d+(?:\.|$))"
    r"|\b(?:TA|instructor|grader|marker|teacher)s?(?:'s?)? only\b(?=[ \t]*(?:[):.\]]|$))",
    re.I | re.M,
)
MARKUP = re.compile(r"</?\w+[^<>]*>|\*+|\b_+|_+\b")
ROOM_TO_WRITE = re.compile(r"\b(?:your|here|below|double-click|to ?do|sentences?|posted)\b", re.I)
ROOM_TO_CODE = re.compile(r"\.\.\.|NotImplementedError|\bpass\b|(?:=|return) None")
OPTION = re.compile(r"(?<!\S)\(([a-m])\)|^[- ]*([a-m])[.)] ", re.MULTILINE)
DECIMAL = re.compile(r"(?<![\d.])(\d*\.(\d+))( ?\\?%)?")
REMEDY = (
    "Begin the cell with `# Solution` or `**Solution.**`; or, if it is harmless, tag it `given`."
)
SHORTEST_COPY, MOST_SOUGHT = 12, 10  # characters of code; numbers of one answer


def leaks(solutions: Solutions) -> list[str]:
    """A line for each place that may give an answer away."""
    cells, assignment = solutions.notebook.cells, solutions.assignment
    given = {
        number: cell
        for number, cell in enumerate(cells, start=1)
        if role_of(cell) == "given" and not is_tagged(cell)
    }
    found = [(number, label) for number, cell in given.items() if (label := _label_in(cell))]
    found += [
        (number, "it stands under a heading for an answer.")
        for number, cell in given.items()
        if number - 1 in given and _is_under_an_answer_heading(given[number - 1], cell)
    ]
    found += [
        (each.cell, f"`{each.name}` is a working answer to {task.id}.")
        for each in solutions.given
        for task in assignment.tasks
        if each.cell in given and _answers(each, task)
    ]
    texts = {f"cell {number}": cell.source for number, cell in given.items()}
    lines = [f"cell {number}: {reason}" for number, reason in doubts(cells)]
    lines += [f"cell {number}: {reason} {REMEDY}" for number, reason in dict(found).items()]
    lines += _copies(solutions, texts | solutions.modules)
    if assignment.marked:
        lines += [*_figures(solutions, texts), *_options_left_out(solutions)]
    return lines


def _label_in(cell: NotebookNode) -> str | None:
    """A label such as "Answer:" with something after it, and not just room for the student's."""
    is_code = cell.cell_type == "code"
    text = cell.source if is_code else MARKUP.sub("", cell.source)
    for label in (LABELLED_CODE if is_code else LABELLED_PROSE).finditer(text):
        if not (_is_room_to_code(label) if is_code else _is_room_to_write(label)):
            return f"{label[0].strip('.?! ').strip()!r} looks like the start of an answer."
    if telling := TELLING_PROSE.search(text):
        return f"{telling[0]!r} does not look meant for students."
    return None


def _is_under_an_answer_heading(above: NotebookNode, cell: NotebookNode) -> bool:
    """The heading may also stand over room to write, or be followed by the next question."""
    is_prose = cell.cell_type == "markdown" and re.match(r"[^\W\d_]", cell.source)
    is_headed = above.cell_type == "markdown" and re.fullmatch(
        rf"#+ *{LABEL}\W*", above.source.strip(), re.IGNORECASE
    )
    return bool(is_prose and is_headed) and not _is_a_prompt(cell.source)


def is_room_to_write(cell: Cell) -> bool:
    """Is this a cell that only invites an answer, such as "*Your answer here.*"?"""
    text = MARKUP.sub("", cell.source).strip()
    invites = re.search(
        r"\b(?:your (?:answer|response)|(?:type|write)\b.*\bhere|double-click)", text, re.I
    )
    return (
        cell.kind == "markdown"
        and cell.role == "given"
        and len(text.split()) < 12
        and bool(invites)
    )


def _is_room_to_code(label: re.Match[str]) -> bool:
    is_a_starter = ROOM_TO_CODE.search(label.string) and "answer" in label[0].lower()
    return bool(is_a_starter) or not re.search(r"\w", label.string.replace(label[0], ""))


def _is_room_to_write(label: re.Match[str]) -> bool:
    return _is_a_prompt(label.string[label.end() :])


def _is_a_prompt(text: str) -> bool:
    first_line = text.strip().partition("\n")[0]
    asks = len(first_line.split()) < 15 and ROOM_TO_WRITE.search(first_line)
    return bool(asks) or not re.search(r"\w", first_line)


def _answers(given: Binding, task: Task) -> bool:
    if task.kind != "function":
        return given.name == task.name and judge_variable(task, given.held).state == "correct"
    if not inspect.isfunction(given.function):
        return False
    if given.name != task.name:
        # Only a likely copy is called, and not one that merely uses the student's function.
        code, wanted = given.function.__code__, list(task.visible[0].inputs)
        is_alike = task.name in given.name or list(code.co_varnames[: len(wanted)]) == wanted
        if not is_alike or task.name in code.co_names or given.name != given.function.__name__:
            return False
    cases = task.visible + task.hidden
    return all(passes(task, case, attempt(given.function, case.inputs, Rules())) for case in cases)


def _copies(solutions: Solutions, texts: dict[str, str]) -> Iterator[str]:
    """A solution's own lines, in prose, in a comment or in a module."""
    starters = [cell.source for cell in solutions.notebook.cells if role_of(cell) == "given"]
    for cell in solutions.notebook.cells:
        if cell.cell_type != "code" or role_of(cell) != "solution":
            continue
        lines = {_squashed(line.partition("#")[0]) for line in cell.source.splitlines()} - {""}
        for task in solutions.assignment.tasks:
            starter = next((each for each in starters if mentions(each, task)), "")
            is_telling = len("".join(lines - set(map(_squashed, starter.splitlines()))))
            if mentions(cell.source, task) and is_telling >= SHORTEST_COPY:
                for place, text in texts.items():
                    if lines <= {_squashed(line.strip("#> ")) for line in text.splitlines()}:
                        yield f"{place}: it repeats the solution to {task.id}. Take that out."


def _squashed(line: str) -> str:
    return "".join(line.partition("#")[0].split())


def _figures(solutions: Solutions, texts: dict[str, str]) -> Iterator[str]:
    """A value that is for marks, rounded in the text or shown by another task."""
    tasks = solutions.assignment.public().tasks
    for task in tasks:
        said = [task.title, task.takeaway, task.advice, *task.hints]
        said += [mistake.message for mistake in task.mistakes]
        texts = texts | {f"task {task.id}": " ".join(said)}
    examples = {
        f"{abs(leaf):.8g}": task.id
        for task in tasks
        for case in task.visible
        for leaf in leaves(case.wanted)
        if isinstance(leaf, float)
    }
    for task in solutions.assignment.tasks:
        for figure in _telling_numbers(task):
            if shown_by := examples.get(f"{figure:.8g}"):
                yield f"task {shown_by}: a visible case shows the answer to {task.id}. Use another."
            for place, text in texts.items():
                for found in DECIMAL.finditer(text):
                    is_precise = len(found[1].replace(".", "").lstrip("0")) >= 3
                    meant = [figure, 100 * figure] if found[3] else [figure]
                    if is_precise and float(found[1]) in [round(x, len(found[2])) for x in meant]:
                        yield f"{place}: {found[0]} looks like the answer to {task.id}. Reword it."


def _options_left_out(solutions: Solutions) -> Iterator[str]:
    """`check` would refuse the last letter, and so show that it is not the answer."""
    options_of, question = {task.id: task.options for task in solutions.assignment.tasks}, ""
    for cell in solutions.assignment.cells:
        if cell.role == "given" and cell.kind == "markdown":
            question = cell.source
        elif cell.role == "task":
            options = options_of.get(cell.task)
            offered = "".join(map("".join, OPTION.findall(MARKUP.sub("", question))))
            if options and offered.startswith(options + (extra := ascii_lowercase[len(options)])):
                yield f"the question that begins {question[:30]!r} needs {extra} in its why_not."
            question = ""


def _telling_numbers(task: Task) -> list[Any]:
    """A round number, such as 0.25, may well be in the text for another reason."""
    numbers = leaves(task.visible[0].wanted) if task.kind == "value" else []
    telling = [abs(n) for n in numbers if isinstance(n, float) and float(f"{n:.3g}") != n]
    return telling if len(telling) <= MOST_SOUGHT else []
