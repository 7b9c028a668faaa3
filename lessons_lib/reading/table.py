"""`read_table`: from a file to a DataFrame, with no silent guess on the way."""

import re
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..stats.basics.errors import DataError, DataWarning, listing
from ..stats.inputs import record_doubts
from . import labelled, workbook
from .columns import Column, PlainColumn
from .decoding import decode
from .delimited import read_text
from .grid import Rows
from .layout import Body, find_table, named_columns
from .numbers import COMMA, POINT
from .options import Options
from .regular_text import PlainNumbers
from .remarks import Remarks
from .source import read_source
from .summaries import Columns, summary_rows


def read_table(
    path: Any,
    *,
    sheet: str | None = None,
    header: int | None = None,
    skip: Any = (),
    missing: Any = (),
    keep: Any = (),
    text: Any = (),
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    value_labels: bool = True,
) -> pd.DataFrame:
    """Read a text, Excel, OpenDocument, Stata, SPSS or SAS file. Start with no options.

    path          A path, an open file, bytes, or an ipywidgets.FileUpload.
    sheet         The name of the sheet, in a workbook with several tables.
    header        The row with the columns' names, counting from 1 as a spreadsheet does; 0 if none.
    skip          The numbers of rows to leave out.
    missing       Further values that mean "missing": a list, or a dict with a list for each column.
    keep          Words to take as real values, such as "NA" for North America, and the numbers
                  of rows to take as data.
    text          Columns to read as text, with their capitals as written.
    decimal       "." or ",".
    separator     The character between cells.
    encoding      How letters are stored, such as "cp1250".
    value_labels  False gives the codes of a Stata, SPSS or SAS file in place of their labels.

    Everything that was changed or left out is listed in the result's `.attrs["notes"]`. One
    warning lists what was guessed, and each column that was left as text for a doubtful cell.
    Such a column is an error only if a model is asked to use it.

    >>> table = read_table(b"My study\\n\\ndose;died\\n1,5;Yes\\n2;no\\nn/a;yes\\n")
    >>> table
       dose died
    0   1.5  yes
    1   2.0   no
    2   NaN  yes
    >>> table.attrs["notes"][-1]
    "In 'died', read 'Yes' as 'yes'."
    """
    options, remarks = Options(header, skip, missing, keep, text, decimal), Remarks()
    source = read_source(path)
    if options.skip:
        remarks.note(f"Left out row {listing(options.skip)}, as asked.")
    doubtful_letters = ""
    if workbook.is_workbook(source.content):
        body = find_table(workbook.read_sheet(source.content, sheet, remarks), options, remarks)
    elif sheet is not None:
        raise DataError("This file is not a workbook, and has no sheets. Leave out sheet=.")
    elif labelled.format_of(source.content):
        body = labelled.read_body(source, encoding, value_labels, options, remarks)
    else:
        content, doubtful_letters = decode(source.content, encoding, remarks)
        body, remarks = read_text(content, separator, options, remarks)
        if doubtful_letters and re.search(doubtful_letters, "".join(body.names)):
            raise DataError(remarks.encodings)  # not even the columns' names can be made out

    columns = _columns(body, options, about_names := Remarks())
    if columns and (summaries := summary_rows(columns, body.rows, options, remarks)):
        body = replace(body, rows=np.setdiff1d(body.rows, summaries))
        columns = _columns(body, options, about_names := Remarks())
    remarks.notes += about_names.notes
    mark = _usual_mark(columns, body.grid.separator)
    values = {each.name: each.read(mark, doubtful_letters, remarks) for each in columns}
    if body.grid.separator == COMMA and not decimal:
        _remark_on_choices(columns, values, options, remarks)
    table = _as_table(values, body.rows, remarks)
    table.attrs.update(file=source.name, shape=table.shape, notes=remarks.notes)
    explained = {
        each.column: (each.cell, f"{each} {remarks.remedies([each], options)}")
        for each in remarks.doubts
    }
    record_doubts(table, explained)
    if message := remarks.warning(options):
        warnings.warn(message, DataWarning, stacklevel=2)
    return table


def _columns(body: Body, options: Options, remarks: Remarks) -> Columns:
    named = named_columns(body, options, remarks)
    options.refuse_unknown_columns(named)
    as_text = {*options.text, *body.categorical}
    return [
        PlainColumn(name, cells)
        if isinstance(cells, PlainNumbers)
        else Column(name, cells, name in as_text, body.rows, options)
        for name, cells in named.items()
    ]


def _usual_mark(columns: Columns, separator: str) -> str | None:
    """Is 1.234 about one, or about a thousand? The other columns may show what this file does."""
    numeric = [each for each in columns if each.numeric]
    certain = {mark for each in numeric if len(marks := each.marks()) == 1 for mark in marks}
    if not certain and separator == COMMA:
        # Between commas a point is a decimal mark, but a quoted "1,234" could still be either.
        return None if any(each.has(COMMA) for each in numeric) else POINT
    return certain.pop() if len(certain) == 1 else None


def _remark_on_choices(
    columns: Columns, values: dict[str, Any], options: Options, remarks: Remarks
) -> None:
    numeric = [x for x in columns if isinstance(x, Column) and values[x.name].dtype == float]
    if names := [each.name for each in numeric if each.may_list_choices()]:
        remarks.guess(
            f"In {listing(names)}, took the commas as decimal marks. If a cell such as '1,3' lists "
            f"several choices, pass {options.adding('text', names)}."
        )


def _as_table(columns: dict[str, Any], rows: Rows, remarks: Remarks) -> pd.DataFrame:
    empty = np.ones(len(rows), dtype=bool)
    for values in columns.values():
        empty[empty] = pd.isna(values[empty])
    if empty.all():
        raise DataError("Every value in the file is missing.")
    if empty.any():
        remarks.note(f"Left out row {listing(rows[empty])}, in which every value is missing.")
        columns = {name: values[~empty] for name, values in columns.items()}
    return pd.DataFrame({name: _whole_if_possible(each) for name, each in columns.items()})


def _whole_if_possible(values: Any) -> Any:
    whole = values.dtype == float and ((values == values.round()) & (abs(values) < 2**53)).all()
    return values.astype("int64") if whole else values
