"""One variant of a question, in HTML. Every outlet shows and marks it from this."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass

import mistune
import numpy as np

from .forms import Choice, Form, Number, Span, Text, Written
from .pictures import Picture

LETTERS = "ABCDEFGH"
# A tag in the text stays text, so that p < 0.05 and R's <none> are shown as they are typed.
_markdown = mistune.create_markdown(escape=True, plugins=["table"])
# Canvas and Moodle keep no style sheet, so what is needed to read a question is in its tags.
STYLES = {
    "<table>": '<table border="1" style="border-collapse:collapse;margin:8px 0">',
    "<td>": '<td style="padding:3px 8px">',
    ' style="text-align:': ' style="padding:3px 8px;text-align:',
    "<pre>": '<pre style="overflow-x:auto;white-space:pre;line-height:1.3">',
}


@dataclass(frozen=True)
class Answer:
    """An answer that is foreseen: an option, or a number."""

    text: str
    feedback: str  # empty for the right answer
    is_right: bool
    span: Span | None = None


@dataclass(frozen=True)
class Variant:
    """What a question's function returned, with its answers in the order that they are shown."""

    form: Form
    answers: list[Answer]

    @classmethod
    def of(cls, form: Form, rng: np.random.Generator) -> "Variant":
        """Shuffle the options of a choice, or list the right number and then the wrong ones."""
        if isinstance(form, Choice):
            options = [Answer(inline(form.right), "", True)]
            options += [Answer(inline(text), inline(why), False) for text, why in form.wrong]
            return cls(form, [options[place] for place in rng.permutation(len(options))])
        if isinstance(form, Number):
            right = Answer(form.written(form.answer), "", True, form.span(form.answer))
            wrong = (
                Answer(form.written(v), inline(w), False, form.span(v)) for v, w in form.mistakes
            )
            return cls(form, [right, *wrong])
        return cls(form, [])

    @property
    def parts(self) -> list[str | Picture]:
        """The paragraphs and pictures of the question."""
        return [self.form.ask] if isinstance(self.form.ask, str) else list(self.form.ask)

    @property
    def pictures(self) -> list[Picture]:
        return [part for part in self.parts if isinstance(part, Picture)]

    @property
    def sort(self) -> str:
        """The name of its form: "Choice", "Number" or "Written"."""
        return type(self.form).__name__

    @property
    def marks(self) -> int:
        return len(self.form.points) if isinstance(self.form, Written) else 1

    @property
    def wording(self) -> tuple[str, ...]:
        """What tells it from another variant. The order of the options does not."""
        parts = (part if isinstance(part, str) else part.alt for part in self.parts)
        return (*parts, *sorted(each.text for each in self.answers))

    def ask(self, address_of: Callable[[Picture], str] = Picture.embedded) -> str:
        """Write the question. `address_of` says where a picture will be found."""
        blocks = [
            html(part) if isinstance(part, str) else part.tag(address_of(part))
            for part in self.parts
        ]
        if isinstance(self.form, Number):
            blocks.append(f"<p><em>{self.form.instruction}</em></p>")
        return "".join(blocks)

    def worked(self) -> str:
        """Write the right answer and its working, or the model answer and its marking points."""
        working = html(self.form.worked)
        if isinstance(self.form, Written):
            points = "".join(f"<li>{inline(point)}</li>" for point in self.form.points)
            return (
                f"<p><b>A model answer.</b></p>{working}"
                f"<p><b>One mark for each point:</b></p><ul>{points}</ul>"
            )
        right = next(each for each in self.answers if each.is_right)
        return f"<p><b>Answer:</b> {right.text}</p>{working}"


def html(text: Text) -> str:
    """Turn paragraphs of Markdown, which may be indented as they are in the source, into HTML.

    >>> html("Is *p* < 0.05?")
    '<p>Is <em>p</em> &lt; 0.05?</p>'
    """
    paragraphs = [text] if isinstance(text, str) else text
    made = "".join(str(_markdown(_unwrapped(each))).strip() for each in paragraphs)
    for tag, styled in STYLES.items():
        made = made.replace(tag, styled)
    return made


def inline(text: str) -> str:
    """Turn a line of Markdown into HTML. "> 5" and "1." begin no quotation and no list.

    >>> inline("> 5, in `age`")
    '&gt; 5, in <code>age</code>'
    """
    guarded = str(_markdown(f"x {' '.join(text.split())}"))
    return guarded.strip().removeprefix("<p>x").removesuffix("</p>").lstrip()


def _unwrapped(paragraph: str) -> str:
    """A sum that is broken before a plus sign must not turn into a list."""
    text = inspect.cleandoc(paragraph)
    return text if "```" in text else re.sub(r"(?<=\S)\n\+ ", " + ", text)
