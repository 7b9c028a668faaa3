"""One small table, the programs that save it, and ways to read it that also check for warnings."""

import io
import tempfile
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import xlwt

import lessons_lib as ll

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


def read_and_listen(file, **options):
    """The table, and the one warning that came with it, or ""."""
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", ll.DataWarning)
        table = ll.read_table(file.encode() if isinstance(file, str) else file, **options)
    assert len(heard) <= 1
    return table, str(heard[0].message) if heard else ""


def read(file, **options):
    table, warning = read_and_listen(file, **options)
    assert warning == ""
    return table


def same(ours, theirs):
    pd.testing.assert_frame_equal(ours, theirs, check_dtype=False)


def one_column(*cells, separator=";"):
    ids = zip("abcdefghijklmnop", cells, strict=False)
    return "\n".join([f"id{separator}x", *(f"{row}{separator}{cell}" for row, cell in ids)])


def rows_of(table):
    return [list(table), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]


ROWS = rows_of(CLEAN)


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


def as_xls(*sheets, change=lambda sheet: None):
    book, file = xlwt.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets, start=1):
        sheet = book.add_sheet(f"part {number}", cell_overwrite_ok=True)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value)
    change(sheet)
    book.save(file)
    return file.getvalue()


def as_ods(table, **options):
    file = io.BytesIO()
    table.to_excel(file, engine="odf", **{"index": False} | options)
    return file.getvalue()


def as_stata(table, **options):
    file = io.BytesIO()
    table.to_stata(file, write_index=False, **options)
    return file.getvalue()


def by_pyreadstat(kind, table, **options):
    with tempfile.TemporaryDirectory() as folder:
        getattr(pyreadstat, f"write_{kind}")(table, path := Path(folder, "table"), **options)
        return path.read_bytes()
