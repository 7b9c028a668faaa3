"""Practice in a notebook. It uses only what ipywidgets 7, on Colab, has too."""

import secrets
from collections.abc import Sequence
from functools import partial
from html import escape
from pathlib import Path
from random import Random
from typing import Any

import ipywidgets as widgets

from ..errors import CommandError
from ..locations import COURSE
from ..publishing.course_file import read_course
from ..publishing.signposts import plain
from ..stats.basics.errors import DataError
from ..stills import LIVE_ONLY, PRACTICE, pointer_to
from .bank import WRITTEN_KINDS, Question, lessons_called, questions_on
from .forms import Choice, Number, Written
from .judging import Verdict, judge_number
from .variants import LETTERS, Variant

STILL = "Run this cell for practice questions."
GAP = 3  # how many questions come before a missed one returns
LOOKS = {
    "right": ("✓ Right.", "#009E73"),
    "wrong": ("✗ Not yet.", "#D55E00"),
    "unread": ("", "#888888"),
}
WIDTH = {"width": "100%", "max_width": "820px"}


def practice(*lessons: str | int, optional: bool = False, seed: int | None = None) -> "Practice":
    """Ask questions on some lessons, with fresh numbers every time.

    Put the call on the last line of a cell. A question that you miss comes back a little later.

    Parameters
    ----------
    *lessons
        Their numbers or names, such as "02". Several give a mixed review; none, the whole course.
    optional
        Whether to begin with the questions on optional sections included. A tick box changes it.
    seed
        Give one to get the same questions again, for example to show them to a class.

    Returns
    -------
    Practice
        The widget.
    """
    names = [n for each in lessons for n in (each if isinstance(each, list | tuple) else [each])]
    try:
        course = read_course(COURSE)
        questions = [
            q for each in lessons_called(course, names) for q in questions_on(course, each)
        ]
    except CommandError as error:
        raise DataError(str(error)) from None
    return Practice(questions, optional, secrets.randbits(64) if seed is None else seed)


class Practice:
    """One question at a time, with feedback on each answer."""

    question: Question
    variant: Variant

    def __init__(self, questions: Sequence[Question], optional: bool, seed: int) -> None:
        self.questions, self.random = questions, Random(str(seed))
        self.waiting: list[Question] = []
        self.tried = self.right = 0
        self.is_counted = False  # only the first answer to a question counts
        self.is_entered, self.last_checked = False, ""

        self.caption, self.ask, self.feedback, self.worked = (_text() for _ in range(4))
        self.options = [_text() for _ in LETTERS]
        self.letters = [_button(x, partial(self.choose, n), "3em") for n, x in enumerate(LETTERS)]
        self.rows = [widgets.HBox(row) for row in zip(self.letters, self.options, strict=True)]
        # On a slow line, an update for each key could still be on its way when Enter arrives.
        self.typed = widgets.Text(description="Your answer", continuous_update=False)
        self.typed.on_msg(self._enter_pressed)
        self.typed.observe(self._text_arrived, names="value")
        self.number_row = widgets.HBox([self.typed, _button("Check", self.check)])
        draft = "Write your answer here, or on paper. It is not saved."
        self.essay = widgets.Textarea(placeholder=draft, rows=5, layout={"width": "98%"})
        # JupyterLab follows a link in Markdown without reloading, but that takes an Output widget,
        # which ipywidgets 7 may fail to show.
        is_new = not widgets.__version__.startswith("7.")
        self.link = widgets.Output() if is_new else widgets.HTML()
        self.own_marks = [
            _button("I made every point", partial(self.mark_own, True)),
            _button("Ask me again later", partial(self.mark_own, False)),
        ]
        self.reveal = _button("Show the answer", self.give_up)
        self.onward = _button("Next question", self.next)
        self.optional = widgets.Checkbox(
            optional, description="Optional sections too", indent=False
        )
        self.optional.observe(lambda _: self.waiting.clear(), names="value")
        _show(self.optional, any(each.is_optional for each in questions))

        buttons = [*self.own_marks, self.reveal, self.onward, self.optional]
        self.widget = widgets.VBox(
            [
                *(self.caption, self.ask, *self.rows, self.number_row, self.essay),
                *(self.feedback, self.worked, self.link),
                widgets.HBox(buttons, layout={"flex_flow": "row wrap"}),
            ],
            layout=WIDTH,
        )
        self.next()

    def next(self) -> None:
        """Show the next question."""
        if not self.waiting:
            wanted = [
                each for each in self.questions if self.optional.value or not each.is_optional
            ]
            self.waiting = sorted(wanted or self.questions, key=self._place_in_round)
        question = self.waiting.pop(0)
        try:
            variant = question.variant(self.random.getrandbits(64))
            self.ask.value = _block(variant.ask())
        except Exception as error:  # Jupyter would hide it, and the button would seem dead
            for part in (*self.rows, self.number_row, self.essay, *self.own_marks):
                _show(part, False)
            self.ask.value, self.worked.value, self.reveal.disabled = "", "", True
            self._say(Verdict("unread", escape(f"{error}. Go on to the next question.")))
            return
        self.question, self.variant, self.is_counted = question, variant, False
        options = variant.answers if isinstance(variant.form, Choice) else []
        for place, row in enumerate(self.rows):
            _show(row, place < len(options))
            self.letters[place].button_style = ""
        for text, option in zip(self.options, options, strict=False):
            text.value = _block(option.text, "padding:4px 0 0 6px")
        _show(self.number_row, isinstance(variant.form, Number))
        _show(self.essay, isinstance(variant.form, Written))
        self.is_entered, self.last_checked = False, ""
        self.typed.value = self.essay.value = self.feedback.value = ""
        self._show_working(False)
        self._write_caption()

    def choose(self, place: int) -> None:
        """Answer with an option."""
        option = self.variant.answers[place]
        self.letters[place].button_style = "success" if option.is_right else "warning"
        self._answered(Verdict("right" if option.is_right else "wrong", option.feedback))

    def check(self) -> None:
        """Answer with the number that has been typed."""
        self.last_checked = self.typed.value
        self._answered(judge_number(self.typed.value, self.variant))

    def give_up(self) -> None:
        """Show the worked answer. Unless it is a written one, that counts as a miss."""
        if not isinstance(self.variant.form, Written):
            self._count(False)
        self._show_working(True)

    def mark_own(self, is_right: bool) -> None:
        """Take the student's word for how a written answer went, and go on."""
        self._count(is_right)
        self.next()

    def _enter_pressed(self, *_: object) -> None:
        """The browser reports Enter first, and then any text that it has not sent yet."""
        self.is_entered = True
        if self.typed.value != self.last_checked:
            self.check()

    def _text_arrived(self, _change: object) -> None:
        if self.is_entered:
            self.is_entered = False
            self.check()

    def _place_in_round(self, question: Question) -> float:
        """The order is random, but written answers wait until the student has warmed up."""
        return self.random.uniform(0.5 if question.kind in WRITTEN_KINDS else 0, 1)

    def _answered(self, verdict: Verdict) -> None:
        self._say(verdict)
        if verdict.state != "unread":
            self._count(verdict.state == "right")
        if verdict.state == "right":
            self._show_working(True)

    def _count(self, is_right: bool) -> None:
        if not self.is_counted:
            self.is_counted, self.tried, self.right = True, self.tried + 1, self.right + is_right
            if not is_right:
                self.waiting.insert(GAP, self.question)
            self._write_caption()

    def _say(self, verdict: Verdict) -> None:
        heading, colour = LOOKS[verdict.state]
        look = f"border-left:5px solid {colour};padding:0.3em 0.8em"
        self.feedback.value = _block(
            f'<div role="alert"><b>{heading}</b> {verdict.feedback}</div>', look
        )

    def _write_caption(self) -> None:
        tally = f" · {self.right} of {self.tried} right at the first try" * bool(self.tried)
        self.caption.value = _block(f"<b>{escape(self.question.caption)}</b>{tally}")

    def _show_working(self, is_shown: bool) -> None:
        where, address = self.question.taught_in, _address_of(self.question)
        working = self.variant.worked()
        if address and isinstance(self.link, widgets.Output):
            link = {"text/markdown": f"Taught in [{plain(where)}]({address})"}
            output = {"output_type": "display_data", "data": link, "metadata": {}}
            self.link.outputs = (output,) if is_shown else ()
        else:
            working += f"<p>Taught in {escape(where)}</p>"
        self.worked.value = _block(working) if is_shown else ""
        self.reveal.disabled = is_shown
        for button in self.own_marks:
            _show(button, is_shown and isinstance(self.variant.form, Written))

    def __repr__(self) -> str:
        return f"<{len(self.questions)} practice questions, which need a notebook to show them>"

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        lessons = list(dict.fromkeys(each.lesson.name for each in self.questions))
        return {"text/plain": STILL} | pointer_to(self.widget), {LIVE_ONLY: True, PRACTICE: lessons}


def _address_of(question: Question) -> str | None:
    """In Colab a notebook has no neighbours, so there the section is only named."""
    for folder in ("../notebooks/", "notebooks/", ""):
        if Path(folder, question.lesson.path.name).is_file():
            return question.address(folder, on_site=False)
    return None


def _text() -> widgets.HTML:
    return widgets.HTML(layout={"min_width": "0"})  # so that a wide table scrolls


def _block(html: str, style: str = "") -> str:
    html = html.replace("<p>", '<p style="margin:0.5em 0">')  # JupyterLab leaves no gaps
    return (
        f'<div class="tex2jax_ignore" style="font-size:14px;line-height:1.5;{style}">{html}</div>'
    )


def _button(words: str, action: Any, width: str = "auto") -> widgets.Button:
    button = widgets.Button(description=words, layout={"width": width, "flex": "none"})
    button.on_click(lambda _: action())
    return button


def _show(widget: widgets.DOMWidget, is_shown: bool) -> None:
    widget.layout.display = None if is_shown else "none"
