"""An exported gradebook comes back with the marks in it, and nothing that could undo others."""

import csv
import io

import pytest
from handins import page, rows_of, write_files
from hypothesis import given
from hypothesis import strategies as st

from lessons_lib.cli import main
from lessons_lib.grading.batch.sheets import Sheet

WHEN = "attempt_2026-10-01-10-00-00"
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,HW 1 (71),HW 10 (72),Current Score\n"
    ",,,,,Manual Posting,,\n"
    "    Points Possible,,,,,10.00,5.00,(read only)\n"
    '"Lée, Ann",7,007,alee,A,{},1.50,30.00\n'
    '"Ng, Bo",8,008,bng,A,{},EX,\n'
    '"Oz, Cy",9,009,coz,A,,,\n'
)
# Other columns would undo marks that were entered since the export.
TO_CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,HW 1 (71)\n"
    ",,,,,Manual Posting\n"
    "    Points Possible,,,,,10.00\n"
    '"Lée, Ann",7,007,alee,A,{}\n'
    '"Ng, Bo",8,008,bng,A,{}\n'
    '"Oz, Cy",9,009,coz,A,\n'
)
FROM_CANVAS = ["leeann_7_1_hw.ipynb", "ngbo_LATE_8_2_hw.ipynb", "rexdi_10_3_hw.ipynb"]
FROM_MOODLE = [
    f"{who}_assignsubmission_file/hw.ipynb" for who in ("Ann Lée_7", "Bo Ng_8", "Di Rex_10")
]
WORKSHEET = '\ufeffIdentifier,"Full name",Group,Status,Grade,"Maximum Grade","Feedback comments"\n'
# Each has Ann with 4 of 4, Bo with 1, Cy who handed in nothing, and Di who is not enrolled.
EXPORTS = {
    "Canvas": (CANVAS, "utf-8", FROM_CANVAS, ["10", "2.5"]),
    "Canvas, with a decimal comma": (
        "\ufeffStudent;ID;Section;HW 1 (71)\r\n    Points Possible;;;10,00\r\n"
        "Lée, Ann;7;A;{}\r\nNg, Bo;8;A;{}\r\nOz, Cy;9;A;\r\n",
        "utf-8",
        FROM_CANVAS,
        ["10", "2,5"],
    ),
    "Canvas, saved by Excel, for plain files": (
        CANVAS.replace("\n", "\r\n"),
        "cp1252",
        ["Ann_Lee.ipynb", "BNG.ipynb", "di.ipynb"],
        ["10", "2.5"],
    ),
    "Canvas, with its columns moved": (
        "ID,Section,Student,HW 1 (71)\n,,\xa0 Points\xa0Possible,10\n"
        "7,A,Ann Lée,{}\n8,A,Bo Ng,{}\n9,A,Cy Oz,\n",
        "utf-8",
        FROM_CANVAS,
        ["10", "2.5"],
    ),
    "Moodle's worksheet": (
        f'{WORKSHEET}"Participant 7","Ann Lée",,Submitted,{{}},100.00,"Two\n""lines"""\n'
        '"Participant 8","Bo Ng",,Submitted,{},100.00,\n'
        '"Participant 9","Cy Oz",,"No submission",,100.00,\n',
        "utf-8",
        FROM_MOODLE,
        ["100", "25"],
    ),
    "Moodle's export": (
        '"First name","Last name","ID number","Email address","Assignment: HW 1 (Real)",'
        '"Assignment: HW 1 (Percentage)","Last downloaded from this course"\n'
        "Ann,Lée,,a@example.org,{},-,1\nBo,Ng,,b@example.org,{},-,1\nCy,Oz,,c@example.org,-,-,1",
        "utf-8",
        FROM_MOODLE,
        ["4", "1"],
    ),
    "Blackboard": (
        '\ufeff"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Last Access"\t'
        '"HW 1 [Total Pts: 8 Score] |123"\r\n"Lée"\t"Ann"\t"a_lee"\t"007"\t""\t"{}"\r\n'
        '"Ng"\t"Bo"\t"bng"\t"008"\t""\t"{}"\r\n"Oz"\t"Cy"\t"coz"\t"009"\t""\t""\r\n',
        "utf-16-le",
        [f"HW 1_{who}_{WHEN}_hw.ipynb" for who in ("a_lee", "bng", "di")],
        ["8", "2"],
    ),
    "Brightspace": (
        "OrgDefinedId,Username,Last Name,First Name,"
        "HW 1 Points Grade <Numeric MaxPoints:6 Weight:10>,End-of-Line Indicator\r\n"
        "#007,#alee,Lée,Ann,{},#\r\n#008,#bng,Ng,Bo,{},#\r\n#009,#coz,Oz,Cy,,#\r\n",
        "utf-8",
        [
            f"{n}-500 - {who} - Oct 10, 2026 1022 AM/hw.ipynb"
            for n, who in enumerate(["Ann Lée", "Bo Ng", "Di Rex"], start=101)
        ],
        ["6", "1.5"],
    ),
}


@pytest.fixture
def fill(grade_scores, tmp_path):
    def run(export, scores, column="hw 1", encoding="utf-8"):
        (tmp_path / "e.csv").write_bytes(export.encode(encoding))
        status, said = grade_scores(scores, "--gradebook", tmp_path / "e.csv", "--column", column)
        assert (tmp_path / "e.csv").read_bytes() == export.encode(encoding)
        written = tmp_path / "out/gradebook.csv"
        assert written.exists() == (status == 0)
        return (None if status else written.read_bytes().decode(encoding)), said

    return run


@pytest.mark.parametrize("platform", EXPORTS)
def test_an_export_comes_back_with_its_marks(fill, tmp_path, platform):
    export, encoding, files, marks = EXPORTS[platform]
    scores = dict(zip(files, [4, 1, 4], strict=True))
    written, said = fill(export.format("", ""), scores, encoding=encoding)
    if "HW 10" in export:
        export = TO_CANVAS.replace("\n", "\r\n" if "\r" in export else "\n")
    assert written == export.format(*marks)
    for text in (said, page(tmp_path / "out/class.html").text):
        absent, unknown = (text.partition(why)[2].split("\n")[0] for why in ("No subm", "no row"))
        assert "Cy" in absent
        assert "di" in unknown.lower()
        assert ("NOT scaled" in text) == (platform == "Moodle's export")


def test_every_member_of_a_moodle_group_gets_its_mark(fill):
    rows = [(4, "Ann Lee", "Team B"), (8, "Bo Ng", "Team A"), (9, "Cy Oz", "Team A")]
    export = WORKSHEET + "".join(f"Participant {n},{a},{b},,{{}},4.00,\n" for n, a, b in rows)
    written, _ = fill(export.format("", "", ""), {"Team A_4_assignsubmission_file/hw.ipynb": 1})
    assert written == export.format("", 1, 1)


@pytest.mark.parametrize(
    ("before", "scores", "after", "words"),
    [
        ("EX", {"leeann_7_1_a.ipynb": 4}, "EX", "Excused or not assigned"),
        ("3.00", {"leeann_7_1_a.ipynb": 4}, "10", "replaced (1): Lée, Ann (7): 3.00"),
        ("", {"leeann_7_1_a.ipynb": 4, "leeann_7_5_a-1.ipynb": 1}, "10", "Needs a look: 2"),
        ("", {"leeann_7_1_a.ipynb": "damaged"}, "", "No mark for hw"),
        ("", {"anon_7_1_a.ipynb": 4}, "", "matching no row, or several (1): anon"),
        ("", {"ann lee.ipynb": 4, "alee.ipynb": 1}, "", "Matched by several"),
        ("", {"lee.ipynb": 4}, "", "matching no row, or several (1): lee"),
    ],
)
def test_a_mark_is_written_only_where_it_surely_belongs(fill, before, scores, after, words):
    written, said = fill(CANVAS.format(before, ""), {**scores, "ngbo_8_2_hw.ipynb": 4})
    assert written == TO_CANVAS.format(after, 10)
    assert words in said


def test_a_number_in_a_plain_name_is_not_taken_for_an_id(fill):
    scores = {"Ann Lee.ipynb": 4, "Bo Ng.ipynb": 4, "smith_9_10_hw.ipynb": 1}
    written, said = fill(CANVAS.format("", ""), scores)
    assert written == TO_CANVAS.format(10, 10)
    assert "matching no row, or several (1): smith" in said


def test_a_second_copy_under_another_name_is_pointed_out(grade_scores):
    said = grade_scores({"Ann Lee.ipynb": 4, "Ann Lee (1).ipynb": 1, "Bo (2).ipynb": 1})[1]
    assert "In doubt: Ann Lee (1) may be a second copy" in said


@pytest.mark.parametrize(
    ("column", "handed_in", "wanted"),
    [
        ("HW 2", ["ann/1", "bo/1", "cy/1", "ann/2"], ["0", "", ""]),
        ("Week 2", ["ann/1", "bo/1", "cy/1", "ann/2"], None),
        ("HW 2", ["ann/1"], None),
        ("Week 2", ["ann/1"], ["1", "", ""]),
    ],
)
def test_a_column_never_takes_another_assignments_marks(
    tmp_path, monkeypatch, capsys, column, handed_in, wanted
):
    def homework(n):
        task = f'll.value_task("1", "x{n}", title="X", answer=1, hints=["Hm."])'
        return [
            "import lessons_lib as ll",
            f"x{n} = ...",
            f"# Solution\nx{n} = 1",
            f"# Task\n{task}",
        ]

    monkeypatch.chdir(tmp_path)
    files = {f"solutions/hw{n}.ipynb": homework(n) for n in "12"}
    files |= {f"submissions/{name}.ipynb": [f"x{name[-1]} = {name[-1]}"] for name in handed_in}
    write_files(tmp_path, {**files, "e.csv": f"Name,{column}\nann,\nbo,\ncy,\n"})
    command = "grade submissions --out out --solutions solutions --gradebook e.csv --column"
    assert main([*command.split(), column]) == (0 if wanted else 2)
    if wanted:
        assert [row[column] for row in rows_of(tmp_path / "out/gradebook.csv")] == wanted
    else:
        assert "--assignment" in capsys.readouterr().err


def test_a_name_that_fits_two_rows_fills_neither(fill):
    export = CANVAS.replace("Oz, Cy", "Lee, Ann")
    written, _ = fill(export.format("", ""), {"Ann Lee.ipynb": 4, "Bo Ng.ipynb": 4})
    assert written == TO_CANVAS.replace("Oz, Cy", "Lee, Ann").format("", 10)


@pytest.mark.parametrize(
    ("export", "column", "message"),
    [
        (CANVAS, "HW", "Choose from: HW 1; HW 10."),
        (CANVAS.replace("HW 10", "HW 1"), "HW 1", "Choose from: HW 1 (71); HW 1 (72)."),
        (CANVAS, "Current Score", "does not take marks"),
        (CANVAS.replace("10.00", "ten"), "HW 1", "gives 'ten' as the points"),
        (CANVAS, "ID", "no column for 'ID'"),
        (CANVAS + "Rex,10\n", "HW 1", "line 7, is cut short"),
        ("Nom,HW 1\nAnn,\n", "HW 1", "no column of names"),
        ("PK\x03\x04", "HW 1", "save it as CSV"),
        ("\n", "HW 1", "is empty"),
    ],
)
def test_a_wrong_file_or_column_is_refused_before_grading(fill, export, column, message):
    written, said = fill(export, {"leeann_7_1_a.ipynb": 4}, column)
    assert written is None
    assert message in said
    assert "notebook/s" not in said


@given(
    st.lists(st.lists(st.text('é"\n,;\t 1', max_size=4), min_size=2, max_size=2), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_changing_a_cell_is_what_the_csv_module_would_do(tmp_path_factory, rows, comma, quoting):
    def as_csv(mark):
        buffer = io.StringIO()
        table = [["a", "b", "c"], *([first, mark, last] for first, last in rows)]
        csv.writer(buffer, delimiter=comma, quoting=quoting).writerows(table)
        return buffer.getvalue().encode()

    path = tmp_path_factory.getbasetemp() / "sheet.csv"
    path.write_bytes(as_csv("0"))
    sheet = Sheet.read(path)
    assert sheet.with_cells({row[1]: "2,5" for row in sheet.rows[1:]}) == as_csv("2,5")


@pytest.mark.parametrize(
    ("platform", "wanted"), [("Canvas", ["12.5", "0"]), ("Moodle's worksheet", ["100", "0"])]
)
def test_marks_stay_within_what_the_service_takes(fill, tmp_path, platform, wanted):
    export, _, files, _ = EXPORTS[platform]
    write_files(
        tmp_path, {"out/marks.csv": "student_id,task,score,max_score\n7,bonus,1,0\n8,late,-5,0"}
    )
    written, said = fill(export.format("", ""), dict(zip(files[:2], [4, 1], strict=True)))
    assert written == (TO_CANVAS if platform == "Canvas" else export).format(*wanted)
    assert "Below 0, so entered as 0 (1)" in said
    assert (
        ("BEFORE feedback.zip" in said) == ("cut to the maximum" in said) == (platform != "Canvas")
    )


@pytest.mark.parametrize(
    ("headings", "dropped"),
    [
        ("Notes,Student,ID,Section,Old (2),HW 1 (1),Override Score", [0, 4, 6]),
        ("Username,Last Access,Old [Total Pts: 5] |2,HW 1 [Total Pts: 4] |1", [2]),
        ("Username,HW 1 Points Grade,Old Points Grade <Numeric>,End-of-Line Indicator", [2]),
    ],
)
def test_no_column_is_left_that_could_undo_a_newer_mark(fill, headings, dropped):
    export = f"{headings}\n{','.join(['ann'] * len(headings.split(',')))}\n"
    written, _ = fill(export, {"ann.ipynb": 4})
    kept = [each for place, each in enumerate(headings.split(",")) if place not in dropped]
    assert list(csv.reader(io.StringIO(written))) == [
        kept,
        ["4" if "HW 1" in heading else "ann" for heading in kept],
    ]
