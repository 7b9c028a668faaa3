"""Find a student's written answers, by comparing their notebook with the one handed out.

Cell ids and metadata do not survive every editor, so cells are known by their words.
"""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from ..notebooks import Notebook
from ..tasks import Assignment, Cell

OPENING, FEWEST_ADDED, FEWEST_ELSEWHERE = 4, 3, 15  # words
ELSEWHERE = "Nothing is in the place for this answer. These cells are from elsewhere."


@dataclass(frozen=True)
class Answer:
    cells: list[dict[str, Any]]
    remark: str = ""  # for the marker, if these may not be the answer

    @property
    def is_found(self) -> bool:
        return bool(self.cells) and not self.remark

    @property
    def prose(self) -> str:
        return "\n".join(text_of(cell) for cell in self.cells if not _is_code(cell))


def answers_in(notebook: Notebook, assignment: Assignment) -> dict[str, Answer]:
    """Give the answer to each written task: whatever the student put between its neighbours."""
    if not assignment.written:
        return {}
    ours, cells = [cell for cell in assignment.cells if cell.role != "solution"], notebook.cells
    known = {tuple(_words(cell.handed_out)) for cell in ours}
    landmarks = _landmarks(cells, ours)

    def is_changed(place: int) -> bool:
        text = text_of(cells[place])
        return bool(text.strip()) and tuple(_words(text)) not in known

    places = {}
    for task in assignment.written:
        room = next(place for place, cell in enumerate(ours) if cell.task == task.id) - 1
        places[task.id] = _places_round(room, ours, cells, landmarks)
    answers = {}
    for id, near in places.items():
        room = next(place for place, cell in enumerate(ours) if cell.task == id) - 1
        is_plotted = ours[room].kind == "code"
        if any(is_changed(p) and (is_plotted or not _is_code(cells[p])) for p in near):
            answers[id] = Answer([cells[p] for p in near if is_changed(p) or _is_code(cells[p])])
            continue
        taken = {*landmarks, *(place for others in places.values() for place in others)}
        stray = [
            place
            for place, cell in enumerate(cells)
            if place not in taken and is_changed(place) and _could_be_an_answer(cell, is_plotted)
        ]
        edited = [place for place, mine in landmarks.items() if room - 1 <= mine <= room]
        nearby = list(filter(is_changed, [*near, *edited]))
        remark = ELSEWHERE if stray else "Only these cells were changed." if nearby else ""
        answers[id] = Answer([cells[place] for place in sorted({*nearby, *stray})], remark)
    return answers


def prompt_and_guidance(assignment: Assignment, id: str) -> tuple[str, str]:
    """Give the prose that sets a written task, and the solution that goes with it."""
    end = next(place for place, cell in enumerate(assignment.cells) if cell.task == id)
    start = max((p + 1 for p in range(end) if assignment.cells[p].role == "task"), default=0)
    headings = (p for p in range(start, end) if re.match(r"#+ ", _prose(assignment.cells[p])))
    section = assignment.cells[max(headings, default=start) : end]
    guidance = [
        f"```python\n{cell.source}\n```" if cell.kind == "code" else cell.source
        for cell in section
        if cell.role == "solution"
    ]
    return "\n\n".join(filter(None, map(_prose, section))), "\n\n".join(guidance)


def text_of(cell: dict[str, Any]) -> str:
    source = cell.get("source") or ""
    return "".join(map(str, source)) if isinstance(source, list) else str(source)


def _landmarks(cells: list[dict[str, Any]], ours: list[Cell]) -> dict[int, int]:
    """Map their place to ours, for each check and each piece of prose that can be recognised."""
    theirs = [_words(text_of(cell)) for cell in cells]
    wording = [_words(cell.handed_out) for cell in ours]
    likenesses = []
    for mine, (cell, words) in enumerate(zip(ours, wording, strict=True)):
        if wording.count(words) > 1 or not words or (cell.kind == "code" and not cell.task):
            continue
        for place, other in enumerate(theirs):
            shared = len({*words} & {*other})
            likeness = shared / len({*words, *other})
            opens_alike = other[:OPENING] == words[:OPENING] and 2 * shared >= len({*words})
            is_reworded = (opens_alike or likeness >= 0.5) and not _is_code(cells[place])
            if other == words or (is_reworded and not cell.task):
                likenesses.append((-likeness - (other == words), place, mine))
    found: dict[int, int] = {}
    for _, place, mine in sorted(likenesses):
        if place not in found and mine not in found.values():
            found[place] = mine
    return found


def _places_round(
    room: int, ours: list[Cell], cells: list[dict[str, Any]], landmarks: dict[int, int]
) -> list[int]:
    """List the places in their notebook that lie round the cell that we left for an answer."""
    question = max((p for p in range(room) if ours[p].task or _prose(ours[p])), default=-1)
    check, found = room + 1, []
    # Below the check, unless that is where the next task's answer goes.
    may_run_on = not any(cell.task for cell in ours[check + 1 : check + 3]) or (
        check + 1 in landmarks.values()
    )
    for place, cell in enumerate(cells):
        if place in landmarks:
            mine = landmarks[place]
            if mine == room or (mine == question and _was_typed_into(cell, ours[mine])):
                found.append(place)
            continue
        above = landmarks.get(max((p for p in landmarks if p < place), default=-1), -1)
        below = landmarks.get(min((p for p in landmarks if p > place), default=-1), len(ours))
        runs_on = above == check and may_run_on and not _is_code(cell)
        if above <= room <= below or above in (question, room) or below == check or runs_on:
            found.append(place)
    return found


def _was_typed_into(cell: dict[str, Any], ours: Cell) -> bool:
    """Were words added to the question? An earlier release's wording would lack some as well."""
    now, before = Counter(_words(text_of(cell))), Counter(_words(ours.handed_out))
    return (now - before).total() >= FEWEST_ADDED > (before - now).total()


def _could_be_an_answer(cell: dict[str, Any], is_plotted: bool) -> bool:
    if _is_code(cell):
        return is_plotted and "'image/" in str(cell.get("outputs"))
    return len(_words(text_of(cell))) >= FEWEST_ELSEWHERE or "![" in text_of(cell)


def _prose(cell: Cell) -> str:
    return cell.source if cell.kind != "code" and cell.role == "given" else ""


def _is_code(cell: dict[str, Any]) -> bool:
    return cell.get("cell_type") == "code"


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
