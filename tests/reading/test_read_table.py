"""The same table, saved in many ways, must come back the same or be refused with the reason."""

import csv
import datetime
import io
import zipfile

import ipywidgets as widgets
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from uploads import send

import lessons_lib as ll
from lessons_lib.data.datasets import HERE
from lessons_lib.reading import delimited, source, workbook

CLEAN = pd.DataFrame(
    {
        "age": [61, 47, 55, 70, 38, 52],
        "psa": [1.4, 0.25, 1200.5, np.nan, 6.0, 12.75],
        "help": ["None", "family", "None", "night nurse", "family", "family"],
        "died": ["no", "yes", "no", "yes", "no", "yes"],
    }
)
TEXT = CLEAN.to_csv(index=False, lineterminator="\n")
EUROPEAN = CLEAN.to_csv(index=False, lineterminator="\n", sep=";", decimal=",")
HEADER, BODY = TEXT.split("\n", 1)


def read(file, **options):
    return ll.read_table(file.encode() if isinstance(file, str) else file, **options)


def same(ours, theirs):
    pd.testing.assert_frame_equal(ours, theirs, check_dtype=False)


def column(*cells, separator=";", **options):
    lines = [
        f"{row}{separator}{cell}" for row, cell in zip("abcdefghijklmnop", cells, strict=False)
    ]
    return read("\n".join([f"id{separator}x", *lines]), **options)["x"].tolist()


def as_workbook(*sheets, change=lambda sheet: None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets, start=1):
        sheet = book.create_sheet(f"part {number}")
        for row in rows:
            sheet.append(row)
    change(sheet)
    book.save(file)
    return file.getvalue()


ROWS = [list(CLEAN), *CLEAN.astype(object).where(CLEAN.notna(), None).to_numpy().tolist()]
FORMS = {
    "plain": TEXT,
    **{
        encoding: TEXT.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "Excel's Unicode text": TEXT.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old Mac line ends": TEXT.replace("\n", "\r"),
    "bars": TEXT.replace(",", "|"),
    "semicolons and points": TEXT.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": CLEAN.to_csv(index=False, decimal=","),
    "thousands": TEXT.replace("1200.5", '"1,200.5"'),
    "European thousands": EUROPEAN.replace("1200,5", "1.200,5"),
    "French thousands": EUROPEAN.replace("1200,5", "1\u202f200,5"),
    "all quoted": CLEAN.to_csv(index=False, quoting=csv.QUOTE_ALL),
    "sep line": f"sep=;\n{EUROPEAN}",
    "title": f"My study\n\n{TEXT}",
    "padded title": f"My study,,,\n,,,\n{TEXT}",
    "titles with commas": f"Study, 2024\nWard 3, first floor\nDraft, second\n{EUROPEAN}",
    "details of export": f"Exported,2024-01-05\nRows,6\n\n{TEXT}",
    "names of groups": f"about,blood,care,\n{TEXT}",
    "footnote": f"{TEXT}\nSource: the ward's book\n",
    "empty rows": TEXT.replace("\n", "\n,,,\n  \n"),
    "a row of dashes": f"{HEADER}\n-,-,-,-\n{BODY}",
    "empty columns": "".join(f",{line.replace(',', ',,', 1)},\n" for line in TEXT.splitlines()),
    "spaces": TEXT.replace(",", " ,\xa0").replace("night nurse", "night  nurse"),
    "capitals": TEXT.replace("yes", "Yes", 1).replace("yes", "YES", 1).replace("fam", "Fam", 1),
    "repeated header": TEXT.replace("70,", f"{HEADER}\n70,"),
    **{
        f"missing as {word}": TEXT.replace("70,,", f"70,{word},")
        for word in ("NA", "n/a", "#N/A", "NaN", "null", ".", "-", "?", "Missing", "unknown")
    },
    "workbook": as_workbook(ROWS),
    "workbook with margins": as_workbook([["Title"], [], *([None, *row] for row in ROWS)]),
    "workbook with a cover sheet": as_workbook([["Read me"], ["first"]], ROWS),
    "workbook of text": as_workbook([line.split(";") for line in EUROPEAN.splitlines()]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_table(form):
    table = read(FORMS[form])
    same(table, CLEAN)
    assert [kind.kind for kind in table.dtypes[:2]] == ["i", "f"]


@pytest.mark.parametrize("name", ll.datasets().index)
def test_the_bundled_files_read_as_pandas_reads_them(name):
    clean = ll.load(name).table
    table = ll.read_table(HERE / "files" / f"{name}.csv")
    same(table, clean)
    assert table.attrs == {"file": f"{name}.csv", "shape": table.shape, "notes": []}
    same(read(clean.to_csv(sep=";", decimal=",", index=False).encode("utf-16")), clean)


def test_the_untidy_example_is_the_bundled_data_set():
    table = ll.read_table(ll.example_file("prostate")).drop(columns="patient")
    for name in ("capsule_involved", "penetrated"):
        table[name] = table[name].map({"no": 0, "yes": 1})
    same(table, ll.load("prostate").table)
    with pytest.raises(ll.DataError, match=r"no example file 'up'.*'north'"):
        ll.example_file("up")


def test_every_change_is_noted():
    text = "Title\ndose;share;drug;spare\n1,5;10%;Left;\nn/a;20%;left;\n2;30%;left;\n\nA note\n"
    notes = " ".join(read(text).attrs["notes"])
    for change in ("row 2", "A note", "'spare'", "'n/a'", "commas", "'%'", "'Left' as 'left'"):
        assert change in notes


# Each has its message, and then options that settle it with the table that they give.
DOUBTS = {
    "typo": (TEXT.replace("70", "7O"), r"Row 5 has '7O' in the column 'age'", None),
    "typo under a title": ("Title\n\n" + TEXT.replace("70", "7O"), "Row 7 has '7O'", None),
    "typo after a gap": (TEXT.replace("70", "\n7O"), "Row 6 has '7O'", None),
    "own word": (TEXT.replace("70,,", "70,lost,"), r"missing=\['lost'\]", {"missing": "lost"}),
    "None among numbers": (TEXT.replace("70,,", "70,None,"), "Row 5", {"missing": {"psa": "None"}}),
    "error": (TEXT.replace("70,,", "70,#REF!,"), "spreadsheet's error", {"missing": ["#REF!"]}),
    "infinity": (TEXT.replace("1.4", "inf"), "Row 2 has 'inf'", None),
    "overflow": (TEXT.replace("1.4", "1e999"), "Row 2 has '1e999'", None),
    "one point among commas": (EUROPEAN.replace("1,4", "1.4"), "Row 2 has '1.4'", None),
    "a slip that looks like thousands": (EUROPEAN.replace("1,4", "1.400"), "1.4 or 1400", None),
    "mixed units": (TEXT.replace("1.4", "1.4%"), "same unit", None),
    "units": (f"{HEADER}\nyears,ng/ml,,\n{BODY}", r"skip=\[2\]", {"skip": 2}),
    "total": (f"{TEXT}Total,,,\n", r"summary.*skip=\[8\]", {"skip": [8]}),
    "unlabelled total": (f"{TEXT}323,1220.9,,\n", r"totals.*skip=\[8\]", {"skip": [8]}),
    "long row": (TEXT.replace("1.4", "1,4"), "Row 2 has 5 cells", None),
    "long row, trailing commas": (TEXT.replace("\n", ",\n").replace("1.4", "1,4"), "Row 2", None),
    "short row": (TEXT.replace("70,,", "70,"), "Row 5 has 3 cells", None),
    "open quote": (TEXT.replace("yes", '"yes', 1), "Row 3 opens a quotation", None),
    "open quote in the middle": (TEXT.replace("fam", '"fam', 1), "Row 3", None),
    "no header": (BODY, "header=0", None),
    "no header, all words": ("a,no\nb,yes\na,yes\nb,no", "header=0", None),
    "survey header": (f"{HEADER}\n,,Response,Response\n{BODY}", "more of the header", {"skip": 2}),
    "named mean": ("sex,age\nM,33\nF,45\nMean age,39", r"summary.*skip=\[4\]", None),
    "spread, set apart": ("sex,age\nM,33\nF,45\n\nSD,8", r"summary.*skip=\[5\]", None),
    "source line": (f"{TEXT}Source: clinic,,,\n", r"note.*skip=\[8\]", {"skip": 8}),
    "unlabelled means": ("a,b\n" + "33,1\n45,0\n" * 4 + "\n39,0.5", "averages", None),
    "wide title": (f"My,study,of,men\n\n{TEXT}", "row 1 or row 3", {"header": 3}),
    "title over words": ("My study,May\n\ndose,died\nlow,yes\nhigh,no\nlow,no", "header=3", None),
    "spaces between cells": (CLEAN.to_csv(sep=" ", index=False), 'separator=" "', None),
    "two tables": (as_workbook([["a", "b"], [1, 2]], ROWS), "sheet=", {"sheet": "part 2"}),
    "formula": (as_workbook([["a", "b"], [1, "=A2+1"]]), "B2 holds a formula", None),
    "number turned into a date": (
        as_workbook([["a", "b"], [1, 2.5], [2, datetime.datetime(2024, 5, 1)], [3, 4.5]]),
        "Row 3 has '2024-05-01'",
        None,
    ),
    "stray byte": ("é,è\n1,2\n".encode() + b"3,\xe9\n", "Row 3 is not valid utf-8", None),
    "empty": (" \n,,\n", "empty", None),
    "nothing at all": (b"", "empty", None),
    "only a header": (HEADER, "no rows", None),
    "old Excel": (b"\xd0\xcf\x11\xe0" + bytes(99), r"\.xls", None),
    "cut workbook": (as_workbook(ROWS)[:900], "damaged", None),
    "JSON": (CLEAN.to_json(), "JSON", None),
    "binary": (np.random.default_rng(0).bytes(3000), "not text", None),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_a_doubt_is_named_and_can_be_settled(doubt):
    content, message, options = DOUBTS[doubt]
    with pytest.raises(ll.DataError, match=message):
        read(content)
    if options:
        same(read(content, **options), CLEAN)


def test_headers_and_separators_on_request():
    same(read(BODY, header=0).set_axis(list(CLEAN), axis="columns"), CLEAN)
    assert list(read("id,2019\na,5\n", header=1)) == ["id", "2019"]
    assert read("a  b\n1  2\n", separator=" ").to_dict("list") == {"a": [1], "b": [2]}
    assert list(read(CLEAN.to_csv())) == ["column 1", *CLEAN]
    assert read("part,n\nhip,1\nTotal,2\n", keep="Total")["part"].tolist() == ["hip", "Total"]


def test_what_other_programs_export():
    assert list(read("a,Done?,Done?\n1,yes,no\n")) == ["a", "Done?", "Done? (column 3)"]
    from_r = read("a,b\n1,5,x\n2,7,y\n3,9,x\n")
    assert from_r.to_dict("list") == {"column 1": [1, 2, 3], "a": [5, 7, 9], "b": [*"xyx"]}
    details = "Exported by,Ann,\nProject,Diet,\nage,smoker,died\n33,yes,yes\n40,no,yes\n"
    assert list(read(details)) == ["age", "smoker", "died"]
    assert "read '007' as 7" in read("id,a\n007,1\n12,2\n").attrs["notes"][0]


def test_a_thousand_or_one_and_a_bit():
    for cells in (["1.234", "2.500"], ["1,234", "2,500"]):
        with pytest.raises(ll.DataError, match=r"Row 2 .* decimal="):
            column(*cells)
    assert column("1.234", "2.500", decimal=".") == [1.234, 2.5]
    assert column("1.234", "2.500", decimal=",") == [1234, 2500]
    assert column("1.234", "2.500", separator=",") == [1.234, 2.5]
    assert column("1,234", "0,500") == [1.234, 0.5]
    assert read("a;b\n1.234;0,5\n")["a"].tolist() == [1234]
    assert read(as_workbook([["a", "b"], [1.234, "0,5"]]))["a"].tolist() == [1.234]
    with pytest.raises(ll.DataError, match="decimal="):
        column('"1,234"', "7", separator=",")


def test_numbers_as_people_write_them():
    assert column("−2", "+3", "1e3", ".5", "１２") == [-2, 3, 1000, 0.5, 12]
    assert column("$5", "-$1,200.50") == [5, -1200.5]
    assert column("12345678901234567", "12345678901234568")[1] == "12345678901234568"
    assert column("01", "2", "3+", text="x") == ["01", "2", "3+"]
    assert np.isnan(column("999,0", "70,5", missing=[999])[0])
    assert read("a,b\n999,999\n1,2", missing={"a": [999]}).isna().sum().tolist() == [1, 0]


def test_labels_that_only_look_missing_or_misspelled():
    for labels in (["+", "-"], ["Na", "K"], ["AA", "Aa", "aa"], ["AaBb", "AABB"], ["None", "nil"]):
        assert column(*labels) == labels
    assert column("M", "m", "M", "F") == ["M", "M", "M", "F"]
    assert column("Left", "left", text=["x"]) == ["Left", "left"]
    with pytest.raises(ll.DataError, match=r"Row 3 has 'NA'.*keep="):
        column("EU", "NA", "AS")
    assert column("EU", "NA", "AS", keep=["NA"])[1] == "NA"
    assert pd.isna(column("EU", "NA", "AS", missing=["NA"])[1])


def test_many_numbers_outvoted_by_one_word_are_still_numbers():
    with pytest.raises(ll.DataError, match=r"'<0\.1'"):
        read("a,b\n" + "".join(f"{n},{n}\n{n},<0.1\n{n},<0.1\n" for n in range(20)))


WORDS = {
    "cp1252": ["Größe", "café", "élève", "año", "blå", "kg/m²", "°C", "µg", "€"],
    "cp1250": ["příští", "wzrost ciała", "nő", "věk"],
    "cp1254": ["yaş", "ağırlık"],
    "cp1257": ["amžius", "ūgis"],
    "cp1251": ["возраст", "да", "ИМТ", "рН"],
    "cp1253": ["ηλικία"],
    "cp1255": ["גיל"],
    "cp1256": ["العمر"],
    "cp932": ["年齢", "はい", "男", "女", "有"],
    "cp950": ["男", "否"],
    "gbk": ["年龄", "性别", "男", "体重"],
    "cp949": ["나이"],
    "mac_roman": ["Größe", "café", "año"],
    "cp850": ["Größe", "café", "año"],
}


@pytest.mark.parametrize("page", WORDS)
def test_a_code_page_is_read_rightly_or_asked_about(page):
    for word in [*WORDS[page], " ".join(WORDS[page])]:
        content = f"id;{word}\n1;2\n".encode(page)
        assert list(read(content, encoding=page)) == ["id", word]
        try:
            name = read(content).columns[1]
        except ll.DataError as error:
            name = word if "encoding=" in str(error) else str(error)
        assert name == word


def test_the_usual_western_file_needs_no_question_and_a_doubtful_one_shows_the_choice():
    assert list(read("Größe (m²);café\n1;2\n".encode("cp1252"))) == ["Größe (m²)", "café"]
    with pytest.raises(ll.DataError, match=r"'élève' with encoding=\"cp1252\".*'élčve'"):
        read("id;élève\n1;2\n".encode("cp1252"))


def test_what_a_spreadsheet_shows_is_what_is_read():
    rows = [["ward", "ill"], ["A", True], [None, False], ["B", True]]
    table = read(as_workbook(rows, change=lambda sheet: sheet.merge_cells("A2:A3")))
    assert table.to_dict("list") == {"ward": ["A", "A", "B"], "ill": ["true", "false", "true"]}


def test_a_calculated_formula_gives_its_value():
    original, changed = zipfile.ZipFile(io.BytesIO(DOUBTS["formula"][0])), io.BytesIO()
    with zipfile.ZipFile(changed, "w") as archive:
        for name in original.namelist():
            xml = original.read(name).replace(b"<v />", b"<v>2</v>")
            archive.writestr(name, xml.replace(b"<v></v>", b"<v>2</v>"))
    assert read(changed.getvalue())["b"].tolist() == [2]


def test_paths_files_and_uploads(tmp_path):
    path = tmp_path / "my données (2).CSV"
    path.write_text(TEXT)
    upload = widgets.FileUpload()
    with pytest.raises(ll.DataError, match="Upload one file"):
        ll.read_table(upload)
    send(upload, "up.csv", TEXT.encode())
    for each in (path, str(path), f'"{path}"', io.StringIO(TEXT), upload):
        same(ll.read_table(each), CLEAN)
    for wrong, message in [
        (tmp_path / "my données.csv", r"Did you mean 'my données \(2\).CSV'"),
        (tmp_path, "is a folder"),
        ("C:\new\table.csv", "with an r before it"),
        ("https://example.org/a.csv", "Download"),
        (None, "needs a file"),
    ]:
        with pytest.raises(ll.DataError, match=message):
            ll.read_table(wrong)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"decimal": ";"}, "decimal must"),
        ({"separator": ";;"}, "one character"),
        ({"encoding": "klingon"}, "no encoding"),
        ({"header": 99}, "row 99 is empty"),
        ({"skip": [0]}, "at least 1"),
        ({"text": "Age"}, "no column 'Age'"),
        ({"sheet": "a"}, "no sheets"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ll.DataError, match=message):
        read(TEXT, **options)


def test_a_file_past_a_limit_is_refused_before_it_is_read(tmp_path, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(source.MOST_BYTES + 1)
    with pytest.raises(ll.DataError, match="more than 100,000,000 bytes"):
        ll.read_table(tmp_path / "big.csv")
    with pytest.raises(ll.DataError, match="more than 5,000,000 cells"):
        read(b"1,2\n" * (delimited.MOST_CELLS // 2 + 1))
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(ll.DataError, match="unpacked"):
        read(FORMS["workbook"])


numbers = st.one_of(st.integers(-(10**9), 10**9), st.floats(-1e6, 1e6), st.just(np.nan))
words = st.sampled_from(["a, b", 'say "so"', "x;y", "None", "<b>", "$x$", "żółć", "1 a day"])


@given(
    st.lists(st.tuples(numbers, numbers, words), max_size=8),
    st.sampled_from([(",", "."), (",", ","), (";", ","), (";", "."), ("\t", "."), ("\t", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["", "A title\n", "Made on, or about, Monday\n\n"]),
)
def test_whatever_pandas_writes_comes_back(rows, marks, encoding, title):
    table = pd.DataFrame([(0.5, 2.25, "plain"), *rows], columns=["a", "b, in kg", "c"])
    table = table.assign(d=range(len(table)), e="same", f=1)
    text = title + table.to_csv(index=False, sep=marks[0], decimal=marks[1])
    same(read(text.encode(encoding)), table)


@given(st.lists(st.sampled_from([*',;\t"\n\r 1.-%a\0é', "NA", "sep=", "\n1,2"]), max_size=25))
def test_nonsense_never_crashes_the_reader(pieces):
    for encoding in ("utf-8", "cp1252"):
        try:
            table = read("".join(pieces).encode(encoding))
        except ll.DataError:
            continue
        assert len(table)
