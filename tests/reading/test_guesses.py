"""Where the layout is not certain, the likeliest is taken, and a warning says how to undo that."""

import re

import pytest
from saving import BODY, CLEAN, HEADER, ROWS, TEXT, as_workbook, read, read_and_listen, same

GUESSES = {
    "units": (f"{HEADER}\nyears,ng/ml,,\n{BODY}", r"row 2.*header=2.*keep=\[2\]"),
    "one unit": (f"{HEADER}\n,ng/ml,,\n{BODY}", "more of the header"),
    "survey header": (f"{HEADER}\n,,Response,Response\n{BODY}", "more of the header"),
    "survey header with an answer": (f"{HEADER}\n,,family,Response\n{BODY}", "more of the header"),
    "a line under the names": (f"{HEADER}\n----,-----,----,----\n{BODY}", "row 2"),
    "questions": (as_workbook([ROWS[0], ["Age?", "psa", "Who?", "Dead?"], *ROWS[1:]]), "row 2"),
    "total": (f"{TEXT}Total,,,\n", r"row 8.*'Total'.*keep=\[8\]"),
    "mean and spread": (f"{TEXT}Mean,244.2,,\nSD,534.6,,\n", "row 8.*\n.*row 9"),
    "unlabelled total": (f"{TEXT}323,1220.9,,\n", "totals"),
    "unlabelled count, set apart": (f"{TEXT},,,\n,5,,\n", "row 9"),
    "source line": (f"{TEXT}Source: clinic,,,\n", "row 8"),
    "a database's last line": (f"{TEXT}(6 rows)\n", "note in row 8"),
    "wide title": (f"My,study,of,men\n\n{TEXT}", "title.*header=1"),
}


@pytest.mark.parametrize("guess", GUESSES)
def test_the_likeliest_layout_is_taken_and_told(guess):
    content, message = GUESSES[guess]
    table, warning = read_and_listen(content)
    same(table, CLEAN)
    assert re.search(message, warning)
    assert set(warning.splitlines()) <= set(table.attrs["notes"])


@pytest.mark.parametrize(
    "content",
    [
        BODY,
        "a,no\nb,yes\na,yes\nb,no",
        "   1   0   31   2.50\n   2   1   45   3.10\n",
        '18.0   8   307.0\t"a car"\n15.0   8   350.0\t"another old car"\n',
        "1,2,3\n4,5,6\n7,8,9\n",
        "2019,3.5\n2020,2.5\n2021,3.1\n",
        "1990,2001\n1985,1999\n1972,2010\n",
        "Ann,2000\nBo,3500\nCy,1200\n",
        "5,,,\n1,2,3,4\n5,6,7,8\n",
        "lost,2,3,a\n1,2,3,a\n5,6,7,b\n",
        "2024-03-01,P001\n2024-03-02,P002\n2024-03-05,P003\n",
    ],
)
def test_a_file_with_no_header_loses_no_row(content):
    table, warning = read_and_listen(content)
    assert len(table) == len(content.splitlines())
    assert list(table) == [f"column {place + 1}" for place in range(table.shape[1])]
    assert "no header" in warning


@pytest.mark.parametrize(
    "content",
    [
        "2022,2023\n3.5,4.1\n2.5,4.4\n",
        "country,2000\nPeru,3.5\nPeru,2.5\nChad,1.5\nChad,1.5\n",
        "0,1,2\n5.5,1,3\n2.5,0,4\n",
        "id,1,2,3\n7,1,2,3\n8,3,3,1\n",
        "id,50,100,200\n7,0.1,0.2,0.4\n8,0.3,0.3,0.9\n",
        "smoker,sex\nsmoker,f\nnon-smoker,m\nsmoker,m\nsmoker,f\n",
    ],
)
def test_names_that_could_pass_for_data(content):
    assert ",".join(read_and_listen(content)[0]) == content.splitlines()[0]


def test_names_in_a_comment_as_numpy_writes_them():
    table, warning = read_and_listen("# dose died\n1.5 0\n2.5 1\n")
    assert table.to_dict("list") == {"dose": [1.5, 2.5], "died": [0, 1]}
    assert "comment in row 1" in warning


def test_a_row_that_only_sounds_like_a_summary_is_kept():
    table, warning = read_and_listen("operation,age\nhip,60\nankle,80\nTotal knee,70\n")
    assert table["age"].tolist() == [60, 80, 70]
    assert "skip=[4]" in warning


def test_a_summary_is_known_by_its_numbers():
    for foot in ("Mean age,39", "\nSD,8"):
        assert read_and_listen(f"sex,age\nM,33\nF,45\n{foot}")[0]["age"].tolist() == [33, 45]
    assert len(read_and_listen("a,b\n" + "33,1\n45,0\n" * 4 + "39,0.5")[0]) == 8


def test_a_row_that_was_left_out_can_be_kept():
    assert read(f"{TEXT}323,1220.9,,\n", keep=[8])["age"].iloc[-1] == 323
    assert len(read(f"{HEADER}\n,,Response,Response\n{BODY}", keep=[2])) == 7


def test_a_first_subject_with_no_numbers_is_no_header():
    assert len(read("name,town,age\nAnn,Ely,\nBo,Rye,40\nCy,Hove,50\nDi,Bath,60\n")) == 4


def test_rows_that_stop_before_an_empty_last_cell():
    table, warning = read_and_listen("id,age,note\n1,30,moved\n2,40\n3,50\n4,60,ill\n")
    assert table["age"].tolist() == [30, 40, 50, 60]
    assert table["note"].isna().tolist() == [False, True, True, False]
    assert "Row 3 and 4 stops" in warning


def test_ditto_marks_make_valid_csv_that_hides_a_row():
    table, warning = read_and_listen('ward,age,bed\nA,30,x\nA,40,"\nA,50,"\nB,60,y\n')
    assert len(table) == 3
    assert "look like rows" in warning


def test_the_data_sheet_is_told_from_its_codebook():
    codebook = [["name", "meaning"], *([name, "what it is"] for name in CLEAN)]
    table, warning = read_and_listen(as_workbook(codebook, ROWS + ROWS[1:] * 4))
    assert table.shape == (30, 4)
    assert "sheet='part 1'" in warning


def test_several_more_rows_of_header_above_words_alone():
    content = "class,age,died\nd,d,d\n,,target\n" + "first,adult,no\ncrew,child,yes\n" * 15
    assert len(read_and_listen(content)[0]) == 30


@pytest.mark.parametrize(
    ("header", "columns"),
    [("age\tnote", ["column 1", "age"]), ("id\tage", ["id", "age"])],
    ids=["R's row names and an empty column", "a separator at each line's end"],
)
def test_a_cell_too_many_that_is_always_empty(header, columns):
    table, warning = read_and_listen(f"{header}\n1\t31\t\n2\t45\t\n3\t27\t\n")
    assert (list(table), table["age"].tolist()) == (columns, [31, 45, 27])
    assert "right name" in warning


def test_numbers_that_may_be_codes():
    assert "several choices" in read_and_listen('a,b\n"1,2",1\n3,2\n"2,4",3\n')[1]
    assert "zeros matter" in read_and_listen("a,b\n01,1\n1,2\n")[1]
