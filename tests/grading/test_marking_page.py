"""The marking page, worked in a real browser."""

import base64
import csv
import io
from dataclasses import replace

import pytest
from browser import new_page
from PIL import Image
from playwright.sync_api import expect

from lessons_lib.grading.batch.marking_page import Attempt, Question, Script, marking_page
from lessons_lib.grading.batch.sheets import Sheet

RUBRIC = [*((f"Point {number}", 1) for number in range(1, 12)), ("Claims a cause", -0.5)]
HEADING = "student,student_id,assignment,task,score,max_score,comment"


def figure():
    file = io.BytesIO()
    Image.linear_gradient("L").save(file, "png")
    return output({"image/png": base64.b64encode(file.getvalue()).decode()})


def output(data):
    outputs = [{"output_type": "display_data", "data": data}]
    return {"cell_type": "code", "source": "show()", "outputs": outputs}


def script(number, text=None, *cells, **changes):
    name, text = f"Zoë {number:03}", text or rf"Answer {number} is $\frac{{1}}{{2}}$."
    attempt = Attempt(f"zoe{number}.ipynb", [{"cell_type": "markdown", "source": text}, *cells])
    return replace(Script(name, f"00{7000 + number}", name, [attempt]), **changes)


def question(scripts, task="1.10", rubric=RUBRIC, points=11):
    return Question("01", task, "A letter", points, rubric, "Write.", "A model.", scripts)


def test_the_page_is_streamed_and_always_the_same():
    scripts = (script(number) for number in range(3))
    for piece in marking_page([question(scripts)], "class"):
        if "Answer 0" in piece:
            break
    assert len(list(scripts)) == 2
    first, second = ("".join(marking_page([question([script(1)])], "class")) for _ in range(2))
    assert first == second


class Marker:
    """Somebody at the page, who agrees to whatever it asks unless told otherwise."""

    def __init__(self, page, folder):
        self.page, self.folder = page, folder
        self.agrees, self.dialogs, self.errors, self.requests = True, [], [], []
        page.on("dialog", self.answer)
        page.on("pageerror", lambda error: self.errors.append(error))
        page.on("console", lambda message: self.errors.append(message.text))  # such as the CSP's
        page.on("request", lambda request: self.requests.append(request.url))

    def answer(self, dialog):
        self.dialogs.append(dialog.type)
        dialog.accept() if self.agrees else dialog.dismiss()

    def open(self, *questions, key="class"):
        path = self.folder / "marking.html"
        path.write_text("".join(marking_page(questions, key)), encoding="utf-8")
        self.page.goto(path.as_uri())

    def type(self, keys):
        self.page.keyboard.type(keys)

    def reads(self, name):
        return self.page.inner_text(f"#{name}")

    @property
    def score(self):
        return self.page.input_value("#score")

    def save(self):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name="Save marks").click()
        download.value.save_as(path := self.folder / "saved.csv")
        assert path.read_bytes().startswith(f"\ufeff{HEADING}\r\n".encode())
        return [[cell.text for cell in row] for row in Sheet.read(path).rows[1:]]

    def load(self, content):
        self.page.evaluate("document.getElementById('message').textContent = ''")
        file = {"name": "marks.csv", "mimeType": "text/csv", "buffer": content}
        self.page.set_input_files("#file", file)
        expect(self.page.locator("#message")).not_to_be_empty()
        return self.reads("message")


@pytest.fixture
def marker(browser, tmp_path):
    with new_page(browser) as page:
        marker = Marker(page, tmp_path)
        yield marker
    assert marker.errors == []
    fetched = {url for url in marker.requests if not url.startswith("data:")}
    assert fetched == {(tmp_path / "marking.html").as_uri()}


@pytest.mark.slow
@pytest.mark.xdist_group("marking page")  # so that they share one browser
class TestInABrowser:
    def test_300_answers_are_marked_by_keyboard_and_survive_a_reload(self, marker):
        page, picture = marker.page, figure()
        marker.open(question(script(number, None, picture) for number in range(300)))
        assert (marker.reads("count"), marker.score) == ("0 of 300 marked", "")
        assert marker.reads("words") == "3 words"
        expect(page.locator("#answer mfrac")).to_be_visible()
        expect(page.locator("#answer img")).to_have_js_property("naturalWidth", 256)

        marker.type('1220qwcFine, "jfz 1".\nGo on.')
        page.keyboard.press("Escape")
        page.keyboard.press("Alt+z")
        page.keyboard.press("Control+x")
        assert marker.score == "2.5"
        marker.type("jzjfxjs12\n")
        assert "from 0 to 11" in marker.reads("invalid")
        marker.type("7,5\ns3")
        page.keyboard.press("Escape")
        marker.type("jc=1+1")
        page.reload()
        assert marker.dialogs == ["beforeunload"]
        assert marker.reads("name") == "Zoë 004 (007004)"
        assert marker.reads("count") == "3 of 300 marked"
        assert marker.reads("unsaved") == "4 changes not saved to a file"

        first, zero, typed, commented = marker.save()
        assert first[:6] == ["Zoë 000", "007000", "01", "1.10", "2.5", "11"]
        assert first[6].splitlines() == [
            "Earned (1): Point 1",
            *(f"Not earned (1): Point {number}" for number in range(2, 10)),
            *("Earned (1): Point 10", "Earned (1): Point 11", "Deducted (0.5): Claims a cause"),
            *('Fine, "jfz 1".', "Go on."),
        ]
        assert (zero[4], zero[6].count("Not earned")) == ("0", 11)
        assert (typed[4:], commented[4:]) == (["7.5", "11", ""], ["", "11", "'=1+1"])
        page.reload()
        assert (marker.reads("unsaved"), len(marker.dialogs)) == ("Nothing unsaved", 1)

        marker.type("fn" * 297)
        assert marker.reads("message") == "Every answer to this question is marked."
        page.reload()
        assert marker.reads("count") == "300 of 300 marked"
        scores = [row[4] for row in marker.save()]
        assert scores == ["2.5", "0", "11", "7.5", *["11"] * 296]

    def test_markup_does_nothing(self, marker):
        markup = (
            "</template></script><script>alert(1)</script><img src=x.png onerror=alert(1)>'\""
            "<style>body { display: none }</style><iframe src=y.html></iframe>"
        )
        svg = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="alert(1)">'
        cells = [
            output({"text/html": markup, "application/javascript": "alert(1)"}),
            output({"image/svg+xml": f'{svg}<image href="z.png"/></svg>'}),
            output({"text/latex": rf"$\text{{{markup}}}$ $\href{{javascript:alert(1)}}{{a}}$"}),
            output({"text/markdown": "[a](javascript:alert(1)) ![](w.png) \ud800" + "W" * 9000}),
            None,
        ]
        hostile = script(0, markup, *cells, student=markup, label=markup, comment=markup)
        hostile.attempts.append(Attempt(markup, cells, markup))
        marker.open(Question(markup, markup, markup, 1, [(markup, 1)], markup, markup, [hostile]))
        page = marker.page
        page.get_by_text("Another notebook").click()
        assert marker.reads("name").startswith(markup)
        expect(page.locator("#answer img").first).to_have_js_property("naturalWidth", 9)
        assert page.locator("main :is(script, style, iframe, a, svg, [href])").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == 1400
        page.get_by_role("button", name="Full marks").click()
        assert marker.save()[0][0] == markup
        assert marker.dialogs == []

    def test_hidden_names_stay_hidden(self, marker):
        page, scripts = marker.page, [script(number) for number in range(20)]
        marker.open(question(scripts), question(scripts, "2", [("Too long", -2)], 3))
        page.get_by_label("Question", exact=True).select_option(index=1)
        page.get_by_label("Hide names").check()
        page.get_by_role("button", name="Student 1: unmarked").click()
        page.get_by_label("Too long").check()
        page.reload()
        assert (marker.reads("name"), marker.score) == ("Student 1", "1")
        seen = page.inner_text("body") + page.inner_html("nav")
        assert [word for word in ("Zoë", "zoe", "0070") if word in seen] == []
        order = []
        for _ in range(5):
            order.append(int(marker.reads("answer").split()[1]))
            page.keyboard.press("ArrowRight")
        assert order != sorted(order)
        (row,) = marker.save()
        assert (row[0], row[3]) == (f"Zoë {order[0]:03}", "2")

    def test_marks_stay_with_their_students_after_a_regrade(self, marker):
        marker.open(question([script(1), script(2), script(3)]))
        marker.type("12js4\njs5")  # the last is still being typed
        marker.open(question([script(0), script(1), script(2, "New."), script(3)], "1.10", RUBRIC))
        assert (marker.reads("name"), marker.score) == ("Zoë 003 (007003)", "5")
        assert marker.reads("count") == "2 of 4 marked, 1 to check"
        marker.type("nn")
        assert "answer has changed" in marker.reads("changed")
        marker.type("a")
        assert (marker.reads("count"), marker.score) == ("3 of 4 marked", "4")

        marker.open(question([script(1)], rubric=[("New", 1), ("Point 2", 3), ("Point 1", 1)]))
        assert "rubric or the points have changed" in marker.reads("changed")
        assert marker.reads("out-of") == "of 11 (the rubric gives 4)"
        assert marker.score == "2"
        marker.open(question([script(1)]), key="another class")
        assert marker.score == ""

    def test_a_score_from_a_marks_file_is_saved_only_if_changed(self, marker):
        marker.open(question([script(0, score=4, comment="Good."), script(1, score=0), script(2)]))
        assert (marker.reads("count"), marker.reads("name")[:7]) == ("2 of 3 marked", "Zoë 002")
        marker.type("kks5\n")
        assert "two different scores stop the grader" in marker.reads("filed")
        assert [row[4:] for row in marker.save()] == [["5", "11", "Good."]]
        assert "Keep your earlier marks files" in marker.reads("message")
        marker.type("x")
        assert (marker.score, marker.reads("filed")) == ("4", "A marks file gives this 4.")
        assert marker.save() == []

    def test_marks_move_to_another_computer_by_way_of_a_spreadsheet(self, marker):
        scripts = [script(0), script(1)]
        marker.open(question(scripts))
        marker.type("fwjs3\nc-1; sorry")
        rows, file = marker.save(), io.StringIO()
        mangled = [[r[0], int(r[1]), 1, "1,1", r[4].replace(".", ","), *r[5:]] for r in rows]
        stranger = ["Nobody", "", "01", "1.10", "1", "11", ""]
        csv.writer(file, delimiter=";").writerows([HEADING.split(","), *mangled, stranger])
        content = file.getvalue().encode("cp1252")

        marker.open(question(scripts), key="elsewhere")
        marker.type("z")
        assert "not a marks file" in marker.load(b"name,grade\nAda,1")
        marker.agrees = False
        assert "Kept 1 of this browser's that differed. Skipped 1 row" in marker.load(content)
        assert (marker.score, marker.reads("count")) == ("0", "2 of 2 marked")
        marker.agrees = True
        assert "Replaced 1" in marker.load(content)
        assert marker.page.get_by_label("Claims a cause").is_checked()
        assert marker.reads("unsaved") == "Nothing unsaved"
        assert marker.save() == rows

    def test_two_tabs_share_their_marks(self, marker):
        marker.open(question([script(0), script(1)]))
        with marker.page.expect_popup() as opened:
            marker.page.evaluate("void open(location)")
        expect(opened.value.locator("#count")).to_have_text("0 of 2 marked")
        opened.value.keyboard.type("jf")
        marker.type("z")
        for tab in (marker.page, opened.value):
            expect(tab.locator("#count")).to_have_text("2 of 2 marked")

    @pytest.mark.parametrize(
        "fault",
        [
            "Storage.prototype.setItem = () => { throw Error('full') }",
            "Object.defineProperty(window, 'localStorage', { get() { throw Error('off') } })",
        ],
        ids=["full", "off"],
    )
    def test_without_storage_it_says_so_and_still_saves(self, marker, fault):
        marker.page.add_init_script(fault)
        marker.open(question([script(0)]))
        marker.type("f")
        assert marker.page.is_visible("#trouble")
        assert marker.save()[0][4] == "11"
