"""The guides and the glossary keep up with the lessons."""

import re

import nbformat
import pytest
from support import LESSONS, ROOT, stem

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=stem)
# In bold, but not terms.
SIGNPOSTS = {"now try", "in the example", "the intercept", "the slope", "step", "repeat"}


def source_of(path, kind):
    return "\n\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == kind)


@each_lesson
def test_the_guide_follows_the_sections_and_covers_each_explorer(path):
    guide = (ROOT / "docs" / "teaching" / f"{path.stem}.md").read_text(encoding="utf-8")
    sections = re.findall(r"^## (\d+\. .*) · minute (\d+)$", source_of(path, "markdown"), re.M)
    planned = re.findall(r"^\| (\d+) \| (\d+\. [^|]*) \|", guide, re.M)
    assert [(title, minute) for minute, title in planned] == sections
    assert guide.count("**Ask first:**") == source_of(path, "code").count("ll.explorers.")


@each_lesson
def test_each_term_in_bold_is_in_the_glossary(path):
    def in_bold(text):
        return {phrase.lower() for phrase in re.findall(r"\*\*(.+?)\*\*", text)}

    entries = " | ".join(in_bold((ROOT / "docs" / "glossary.md").read_text(encoding="utf-8")))
    terms = {
        phrase
        for phrase in in_bold(source_of(path, "markdown")) - SIGNPOSTS
        if len(phrase.split()) <= 4 and not re.search(r"[.?:]$|[→+]", phrase)
    }
    assert terms
    assert [
        term for term in terms if term.removesuffix("es").removesuffix("s") not in entries
    ] == []
