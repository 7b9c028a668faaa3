"""Point out answers that are identical, and too unusual for chance. No mark is ever changed."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from ...files import digest
from ..notebooks import mentions
from ..tasks import Assignment
from ..verdicts import Verdict
from .written import Answer

# How many pairs in a whole class may be expected to be as much alike by chance.
PAIRS_BY_CHANCE = 0.01
FEW, MANY = 5, 30  # what more than FEW share may be a common source; what MANY share is ignored
FEWEST_IN_COMMENT, FEWEST_IN_SENTENCE, FEWEST_IN_ANSWER = 4, 12, 15  # words
CERTAIN = 1e-12


class Trait(NamedTuple):
    """Something in one student's work that neither the handout nor the solution has."""

    what: str  # finishes "the same ..."
    content: str  # as a digest
    chance: float  # a generous guess at the chance that one other student writes it unaided


def traits_of(
    code: list[str], answers: Mapping[str, Answer], verdicts: list[Verdict], assignment: Assignment
) -> frozenset[Trait]:
    ours = "\n".join(cell.source for cell in assignment.cells)
    found = [*_in_code(code, verdicts, assignment, ours)]
    handed_out = _plain(" ".join(each.source for each in assignment.cells if each.role == "given"))
    for id, answer in answers.items():
        sentences = map(_plain, re.split(r"[.?!]\s|\n", answer.prose if answer.is_found else ""))
        own = [each for each in sentences if each not in handed_out]
        if len(" ".join(own).split()) >= FEWEST_IN_ANSWER:
            found.append((f"answer to {id}", " ".join(own), CERTAIN))
        long = (each for each in own if len(each.split()) >= FEWEST_IN_SENTENCE)
        found += [(f"sentences in {id}", each, 1e-4) for each in long]
    # One cell may answer several tasks, and counts once.
    by_text = {(text, chance): what for what, text, chance in reversed(found)}
    return frozenset(
        Trait(what, digest(text.encode(errors="replace"))[:16], chance)
        for (text, chance), what in by_text.items()
    )


def alike(traits: Sequence[frozenset[Trait]], tasks: int) -> Iterator[tuple[int, int, list[str]]]:
    """Give the places of each two students who have too much in common, and what that is."""
    holders = defaultdict(list)
    for student, theirs in enumerate(traits):
        for trait in theirs:
            holders[trait].append(student)
    groups = Counter((trait.what, len(students)) for trait, students in holders.items())
    pairs, shared = math.comb(len(traits), 2), defaultdict(list)
    for trait, students in holders.items():
        if 1 < len(students) < MANY or (len(students) > 1 and trait.chance == CERTAIN):
            # The share of all pairs in this class that agree on something at least as rare.
            sizes = range(2, len(students) + 1)
            chance = min(1, sum(groups[trait.what, n] * math.comb(n, 2) for n in sizes) / pairs)
            if len(students) <= FEW or trait.chance == CERTAIN:
                chance = min(chance, trait.chance)
            for pair in combinations(students, 2):
                shared[pair].append((chance, trait.what))
    for (one, other), found in sorted(shared.items()):
        ways = math.comb(max(tasks, len(found)), len(found))  # any of the tasks might have agreed
        if pairs * ways * math.prod(chance for chance, _ in found) < PAIRS_BY_CHANCE:
            yield one, other, sorted({what for _, what in found})


def _in_code(
    code: list[str], verdicts: list[Verdict], assignment: Assignment, ours: str
) -> Iterator[tuple[str, str, float]]:
    known, known_words = set(_code_lines(ours.splitlines())), _plain(ours)
    for task, verdict in zip(assignment.tasks, verdicts, strict=True):
        if verdict.state == "not attempted":
            continue
        text = "\n".join(source for source in code if mentions(source, task))
        lines = re.sub(r'(?s)""".*?"""', "", text).splitlines()
        own = "\n".join(line for line in _code_lines(lines) if line not in known)
        # One slip may spoil several values, so a value counts only along with the code for it.
        chance = 0.5 ** (len(re.findall(r"\w+|\S", own)) / 5)
        value = verdict.evidence.get("You gave", "") if verdict.cause == "other wrong value" else ""
        if own and re.search(r"[1-9]\d\d", value.replace(".", "")):  # 0.5 is anybody's guess
            yield f"wrong value for {task.id}", f"{own} {value}", min(chance, 0.01)
        elif own and task.kind != "choice":
            yield f"code for {task.id}", own, chance
        for comment in map(_plain, re.findall(r"#([^=(\n]*)$", text, re.MULTILINE)):
            if len(comment.split()) >= FEWEST_IN_COMMENT and comment not in known_words:
                yield "comments", comment, max(0.1 ** len(comment.split()), 1e-8)


def _code_lines(lines: Iterable[str]) -> list[str]:
    return list(filter(None, ("".join(line.partition("#")[0].split()) for line in lines)))


def _plain(text: str) -> str:
    return " ".join(re.findall(r"\w+", text.casefold()))
