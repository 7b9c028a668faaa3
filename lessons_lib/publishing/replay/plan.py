"""Find the explorers of a lesson without running it."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from ...stills import is_explorer

NUMBER = re.compile(r"(?<![\w.])[-−]?\d+(?:\.\d+)?")


@dataclass(frozen=True)
class Plan:
    lesson: Path
    number: int  # among the lesson's explorers, from 1
    code: list[str]  # the lesson's code cells, as far as the explorer's own
    named: list[float]  # every number that the lesson or its guide mentions beside it

    @property
    def name(self) -> str:
        return explorer_name(self.lesson, self.number)


def explorer_name(lesson: Path, number: int) -> str:
    return f"{lesson.stem}-{number}"


def plans_for(lesson: Path) -> list[Plan]:
    cells = json.loads(lesson.read_bytes())["cells"]
    prose = ["".join(cell["source"]) if cell["cell_type"] == "markdown" else "" for cell in cells]
    guide = _guide_sections(lesson.parents[1] / "docs" / "teaching" / f"{lesson.stem}.md")
    plans: list[Plan] = []
    for at, cell in enumerate(cells):
        for _ in filter(is_explorer, cell.get("outputs", [])):
            code = [
                "".join(each["source"]) for each in cells[: at + 1] if each["cell_type"] == "code"
            ]
            words = [*prose[max(0, at - 1) : at + 2], *guide[len(plans) : len(plans) + 1]]
            plans.append(Plan(lesson, len(plans) + 1, code, numbers_in(" ".join(words))))
    return plans


def numbers_in(text: str) -> list[float]:
    """The distinct numbers in `text`, in order of size.

    >>> numbers_in("Drag x2 to -0.7, and then from 1 to 0.25.")
    [-0.7, 0.25, 1.0]
    """
    return sorted({float(each.replace("−", "-")) for each in NUMBER.findall(text)})


def _guide_sections(guide: Path) -> list[str]:
    """The part of an instructor's guide about each explorer, in the lesson's order."""
    text = guide.read_text(encoding="utf-8") if guide.is_file() else ""
    explorers = text.partition("\n## Explorer")[2].partition("\n## ")[0]
    return [section.partition("\n")[2] for section in explorers.split("\n### ")[1:]]
