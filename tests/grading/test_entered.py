"""The instructor's own marks reach the totals and the feedback, and survive regrading."""

import pytest
from handins import page, rows_of, write_files

CLASS = {
    "ann_1_11_hw.ipynb": 1,
    "bo_2_12_hw.ipynb": 4,
    "bo_3_13_hw.ipynb": 4,
    "cy_4_14_hw.pdf": "%PDF",
}
HEADINGS = "student,student_id,assignment,task,score,max_score,comment\n"


@pytest.fixture
def enter(grade_scores, tmp_path):
    def run(*rows):
        write_files(tmp_path, {"out/marks.csv": HEADINGS + "\n".join(rows)})
        return grade_scores(CLASS)

    return run


def totals(folder):
    return [f"{row['score']}/{row['max_score']}" for row in rows_of(folder / "out/grades.csv")]


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [
        ([], "1/4 4/4 4/4 /"),
        (["ann,,,1.2,1.5,,"], "2.5/4 4/4 4/4 /"),
        (['Ann,,hw,b,"1,5",3,'], "2.5/4 4/4 4/4 /"),
        (["bo,3,,1.1,0,,"], "1/4 4/4 3/4 /"),
        ([",2,,,2,,"], "1/4 2/4 4/4 /"),
        (["ann,,,letter,5,6,", "bo,2,,Letter,6,,"], "6/10 10/10 4/10 /"),
        (["bo,2,,late,-1,0,"], "1/4 3/4 4/4 /"),
        (["cy,,,,3,,"], "1/4 4/4 4/4 3/4"),
        (["ann,,,,,,Good try."], "1/4 4/4 4/4 /"),
    ],
)
def test_each_kind_of_row(enter, tmp_path, rows, wanted):
    assert enter(*rows)[0] == 0
    assert totals(tmp_path) == wanted.split()


def test_the_file_is_made_once_and_then_only_read(grade_scores, tmp_path):
    grade_scores(CLASS)
    marks = tmp_path / "out/marks.csv"
    assert [row["student_id"] for row in rows_of(marks)] == list("1234")
    # As a spreadsheet saves it where the decimal mark is a comma.
    typed = marks.read_text().replace(",", ";") + "ann;1;hw;letter;4,5;6;Très <b>bien</b>\n"
    marks.write_text(typed, encoding="cp1252")
    for score in (1, 4):
        grade_scores({**CLASS, "ann_1_11_hw.ipynb": score})
        assert totals(tmp_path)[0] == f"{score + 4.5}/10"
    assert marks.read_text(encoding="cp1252") == typed

    out = tmp_path / "out"
    ann, bo, *_ = rows_of(out / "grades.csv")
    feedback = page(out / ann["feedback"]).text
    assert "8.5 of 10 points" in feedback
    assert "Très <b>bien</b>" in feedback
    assert "Très" not in page(out / bo["feedback"]).text
    assert bo["detail"] == "No mark yet for letter."
    tasks = [row["score"] for row in rows_of(out / "tasks.csv") if row["student"] == "ann"]
    assert tasks == ["1", "3", "4.5"]
    assert [link.text for link in page(out / "class.html")("a")] == [
        "ann",
        "bo (2)",
        "bo (3)",
        "cy",
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["anne,,,,1,,"], "Did you mean 'ann'?"),
        (["bo,,,,1,,"], "Give the student_id"),
        (["ann,2,,,1,,"], "no submission is from 'ann 2'"),
        (["ann,,,1.3,1,,"], "has no task '1.3'"),
        (["ann,,hw2,,1,,"], "no exercises 'hw2'"),
        (["ann,,,1.1,2,,"], "from 0 to 1"),
        (["ann,,,1.1,1,5,"], "out of 1, not 5"),
        (["ann,,,,B+,,"], "'B+' is not a number"),
        (["ann,,,a,1,,", "ann,,,1.1,0,,"], "an earlier line"),
        (["ann,,,letter,1,5,", "bo,2,,letter,1,6,"], "one max_score"),
        (["ann,,,,1,,Good, but late"], "too many cells"),
        (["ann,,,,3,,", "ann,,,late,-1,0,"], "no room for a bonus or a penalty"),
        (["cy,,,1.1,1,,"], "could not be graded"),
    ],
)
def test_a_row_that_makes_no_sense_stops_the_run(enter, tmp_path, rows, message):
    status, said = enter(*rows)
    assert status == 2
    assert f"marks.csv, line {len(rows) + 1}" in said
    assert message in said
    assert not (tmp_path / "out/grades.csv").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("student,score,score\nann,1,2", "two columns called 'score'"),
        ("student,score,,comment\nann,,2,Good.", "too many cells"),
        ("student,mark\nann,1", "has a column 'mark'"),
    ],
)
def test_no_mark_is_passed_over_for_standing_in_a_strange_column(
    grade_scores, tmp_path, text, message
):
    write_files(tmp_path, {"out/marks.csv": text})
    status, said = grade_scores(CLASS)
    assert status == 2
    assert message in said


def test_a_name_from_a_mac_is_the_name_as_typed(grade_scores, tmp_path):
    write_files(tmp_path, {"out/marks.csv": "Student,Task,Score,Max score\nZoë  Ng,letter,2,3"})
    grade_scores({"Zoe\u0308 Ng.ipynb": 1})
    assert totals(tmp_path) == ["3/7"]


@pytest.fixture
def merge(grade_scores, tmp_path):
    def run(*files):
        write_files(tmp_path, {f"ta{n}.csv": HEADINGS + rows for n, rows in enumerate(files)})
        return grade_scores(CLASS, *(f"--marks={tmp_path}/ta{n}.csv" for n in range(len(files))))

    return run


def test_several_files_merge_whatever_the_spelling(merge, tmp_path):
    write_files(tmp_path, {"out/marks.csv": f"{HEADINGS}ann,,,,0,,"})
    first = "ann,,,Q2,6,6,Good.\nann,,,Task 1.2,1,3,"
    status, said = merge(first, "bo,2,,q2,5,6,\nbo,3,,Q 2,0,,", first)
    assert (status, totals(tmp_path)) == (0, ["8/10", "9/10", "4/10", "/"])
    assert "marks.csv has marks, but was NOT read" in said
    assert "add a part, q2, out of 6" in said
    assert page(next((tmp_path / "out/feedback").glob("ann*"))).text.count("Good.") == 1


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ("Ann,,,Essay,4,,", ["clash", "ta1.csv, line 2 gives ann 4", "ta0.csv, line 2 gives 5"]),
        ("bo,2,,esay,4,6,", ["Did you mean 'essay'?"]),
        ("bo,2,,Task 1.4,1,1,", ["has no task 'Task 1.4'"]),
        ("bo,2,,Q1.2,1,6,", ["out of 3, not 6"]),
    ],
)
def test_a_clash_or_an_accidental_part_stops_the_run(merge, second, words):
    status, said = merge("ann,,,essay,5,6,", second)
    assert status == 2
    assert [each for each in words if each not in said] == []


def test_parts_that_are_numbered_apart_are_not_taken_for_typos(merge, tmp_path):
    merge("ann,,,discussion i,1,1,\nann,,,discussion ii,1,1,\nann,,,plotA,1,1,\nann,,,plotB,1,1,")
    assert totals(tmp_path)[0] == "5/8"


def test_a_mark_below_the_automatic_one_needs_a_look(enter, tmp_path):
    enter("ann,,,1.2,1,,", "bo,2,,1.2,1,,", "bo,3,,,2,,")
    assert [row.text for row in page(tmp_path / "out/class.html").table.select("td + td + td")][
        :2
    ] == [
        "You gave 1 for 1.2, below its automatic 3.",
        "You gave a total of 2, below the 4 that its parts come to.",
    ]
