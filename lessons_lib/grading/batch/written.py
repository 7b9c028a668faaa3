"""Find a student's written answers, by comparing their notebook with the one handed out.

Cell ids and metadata do not survive every editor, so cells are known by their words.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from ..notebooks import Notebook
from ..tasks import Assignment, Cell

Words: TypeAlias = tuple[str, ...]

OPENING, FEWEST_ADDED, SHORT_QUESTION = 4, 3, 30  # words
MOST_QUESTION_CELLS = 3
ELSEWHERE = "No answer is in the usual place. It may be in one of these cells."
DRAWS = re.compile(r"plot|plt\.|hist|scatter")


@dataclass(frozen=True)
class Answer:
    cells: list[dict[str, Any]]
    remark: str = ""  # for the marker, if these may not be the answer
    others: list[dict[str, Any]] = field(default_factory=list)  # then, their other written answers

    @property
    def is_found(self) -> bool:
        return bool(self.cells) and not self.remark

    @property
    def prose(self) -> str:
        return "\n".join(text_of(cell) for cell in self.cells if not _is_code(cell))


class Room(NamedTuple):
    """Where a written task is, among the cells that were handed out."""

    question: list[int]  # the cells just above that can be recognised
    answer: int
    check: int


def answers_in(notebook: Notebook, assignment: Assignment) -> dict[str, Answer]:
    """Give the answer to each written task: whatever the student put between its neighbours."""
    if not assignment.written:
        return {}
    ours, cells = [cell for cell in assignment.cells if cell.role != "solution"], notebook.cells
    known = Counter(_words(cell.handed_out) for cell in ours)
    signposts = {
        place: words
        for place, cell in enumerate(ours)
        if (words := _words(cell.handed_out)) and known[words] == 1 and (cell.task or _prose(cell))
    }
    landmarks = _landmarks(cells, ours, signposts)
    rooms = {
        cell.task: Room(_question_above(place - 1, ours, signposts), place - 1, place)
        for place, cell in enumerate(ours)
        if cell.task in {task.id for task in assignment.written}
    }
    changed = {
        place
        for place, cell in enumerate(cells)
        if text_of(cell).strip() and (_words(text_of(cell)) not in known or cell.get("attachments"))
    }
    claims = {place: _tasks_at(place, cells, ours, landmarks, rooms) for place in range(len(cells))}
    answers = {}
    for id, room in rooms.items():
        near, is_plotted = [p for p in claims if id in claims[p]], ours[room.answer].kind == "code"
        if any(place in changed and (is_plotted or not _is_code(cells[place])) for place in near):
            shown = [cells[p] for p in near if p in changed or _has_figure(cells[p])]
            # The words come first, and not after a screenful of working.
            start = 0 if is_plotted else list(map(_is_code, shown)).index(False)
            answers[id] = Answer(shown[start:] + shown[:start])
            continue
        stray = [
            cells[place]
            for place in sorted(changed)
            if (
                place in near
                or (not claims[place] and _could_be_an_answer(cells[place], is_plotted))
            )
            and (place not in landmarks or _was_typed_into(cells[place], ours[landmarks[place]]))
        ]
        others = [cells[p] for p in sorted(changed) if claims[p] and id not in claims[p]]
        answers[id] = Answer(stray, ELSEWHERE * bool(stray), others)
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


def _question_above(answer: int, ours: list[Cell], signposts: dict[int, Words]) -> list[int]:
    """Go up as far as a heading. If there is no question, the check above must do."""
    found: list[int] = []
    for place in sorted((each for each in signposts if each < answer), reverse=True):
        if found and (ours[place].task or len(found) == MOST_QUESTION_CELLS):
            break
        found.append(place)
        if ours[place].task or ours[place].source.startswith("#"):
            break
    return found


def _landmarks(
    cells: list[dict[str, Any]], ours: list[Cell], signposts: dict[int, Words]
) -> dict[int, int]:
    """Map their place to ours, for each check and each piece of prose that can be recognised."""
    by_words = {words: mine for mine, words in signposts.items()}
    theirs = [_words(text_of(cell)) for cell in cells]
    found = {place: by_words[words] for place, words in enumerate(theirs) if words in by_words}
    likenesses = []
    for mine, words in signposts.items():
        for place, other in enumerate(theirs):
            shared = len({*words} & {*other})
            likeness = shared / len({*words, *other})
            opens_alike = other[: len(words)][:OPENING] == words[:OPENING]
            is_reworded = likeness >= 0.5 or (opens_alike and 2 * shared >= len({*words}))
            if is_reworded and not (ours[mine].task or _is_code(cells[place])):
                likenesses.append((-likeness, place, mine))
    for _, place, mine in sorted(likenesses):
        if place not in found and mine not in found.values():
            found[place] = mine
    return found


def _tasks_at(
    place: int,
    cells: list[dict[str, Any]],
    ours: list[Cell],
    landmarks: dict[int, int],
    rooms: dict[str, Room],
) -> list[str]:
    """List the written tasks that this cell of theirs may answer. Usually there is one or none."""
    if (mine := landmarks.get(place)) is not None:
        is_typed_into = not ours[mine].task and _was_typed_into(cells[place], ours[mine])
        return [
            id
            for id, room in rooms.items()
            if mine == room.answer or (mine in room.question and is_typed_into)
        ]
    above = landmarks.get(max((p for p in landmarks if p < place), default=-1), -1)
    below = landmarks.get(min((p for p in landmarks if p > place), default=-1), len(ours))
    present = set(landmarks.values())
    beside = [
        id
        for id, room in rooms.items()
        if above in (*room.question, room.answer)
        or below in (room.answer, room.check)
        or (above < room.answer < below and not {*room.question, room.check} & present)
    ]
    just_below = [id for id, room in rooms.items() if above == room.check]
    return beside or ([] if _is_code(cells[place]) else just_below)


def _was_typed_into(cell: dict[str, Any], ours: Cell) -> bool:
    """Were words added to the question? An earlier release's wording would lack some as well."""
    now, before = Counter(_words(text_of(cell))), Counter(_words(ours.handed_out))
    if before.total() < SHORT_QUESTION:  # an answer may use nearly the same words
        return bool(now - before)
    return (now - before).total() >= FEWEST_ADDED > (before - now).total()


def _could_be_an_answer(cell: dict[str, Any], is_plotted: bool) -> bool:
    draws = _has_figure(cell) or DRAWS.search(text_of(cell))
    return not _is_code(cell) or bool(is_plotted and draws)


def _has_figure(cell: dict[str, Any]) -> bool:
    return "'image/" in str(cell.get("outputs"))


def _prose(cell: Cell) -> str:
    return cell.source if cell.kind != "code" and cell.role == "given" else ""


def _is_code(cell: dict[str, Any]) -> bool:
    return cell.get("cell_type") == "code"


def _words(text: str) -> Words:
    """Split a text, leaving out Markdown's own signs. In an answer, "-" or "<" may be the point."""
    return tuple(re.findall(r"[^\W_]+|[^\w\s*#`'\"().,:]", text.casefold()))
