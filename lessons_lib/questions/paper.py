"""A quiz as pages to print: a paper and a key for each version."""

from .quiz import Quiz
from .variants import LETTERS

OURS = ("paper-*.html", "key-*.html", "all-papers.html")


def as_papers(quiz: Quiz) -> dict[str, bytes]:
    """Give the content of each file, by its name. Each holds its own pictures."""
    versions = {
        number: list(zip(quiz.variants, variants, strict=True))
        for number, variants in enumerate(zip(*quiz.variants.values(), strict=True), start=1)
    }

    def page(name: str, *numbers: int) -> bytes:
        chosen = {number: versions[number] for number in numbers}
        return quiz.fill(f"{name}.html", versions=chosen, letters=LETTERS)

    digits = len(str(len(versions)))
    files = {
        f"{name}-{number:0{digits}}.html": page(name, number)
        for number in versions
        for name in ("paper", "key")
    }
    return files | {"all-papers.html": page("paper", *versions)} if len(versions) > 1 else files
