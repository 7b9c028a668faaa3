"""What the reader has to tell the user: what it did, what it guessed, and what it left open."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from ..stats.basics.errors import counted, joined, listing
from .options import Options


class Trouble(Enum):
    NOT_A_NUMBER = auto()
    SPREADSHEET_ERROR = auto()
    DECIMAL_MARK = auto()
    PERHAPS_A_CODE = auto()
    ENCODING = auto()


@dataclass(frozen=True)
class Doubt:
    """Why a column was left as text."""

    trouble: Trouble
    column: str
    row: int
    cell: str
    reason: str
    perhaps_missing: list[str]
    at_an_end: bool  # of the table, where a row may be a heading or a note

    def __str__(self) -> str:
        cell = repr(self.cell[:60])
        return f"Row {self.row} has {cell} in the column {self.column!r}, {self.reason}."


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)  # everything that was done
    guesses: list[str] = field(default_factory=list)  # the notes that deserve a warning
    doubts: list[Doubt] = field(default_factory=list)
    encodings: str = ""  # how to choose one, if it is in doubt
    from_labels: set[str] = field(default_factory=set)  # columns whose words are value labels

    def note(self, text: str) -> None:
        self.notes.append(text)

    def guess(self, text: str) -> None:
        self.notes.append(text)
        self.guesses.append(text)

    def doubt(self, doubt: Doubt) -> None:
        self.notes.append(
            f"Left {doubt.column!r} as text, because of {doubt.cell[:60]!r} in row {doubt.row}."
        )
        self.doubts.append(doubt)

    def warning(self, options: Options) -> str:
        """Every guess and doubt in one message, which is empty if there are none."""
        lines = list(self.guesses)
        if self.doubts:
            lines.append(
                f"Left {counted(len(self.doubts), 'column')} as text. A model will refuse such a "
                "column until its doubt is settled, but you can ignore any that you do not need."
            )
        for trouble in Trouble:
            if alike := [doubt for doubt in self.doubts if doubt.trouble is trouble]:
                lines += [*(f"- {doubt}" for doubt in alike), self.remedies(alike, options)]
        return "\n".join(lines)

    def remedies(self, alike: Sequence[Doubt], options: Options) -> str:
        """For doubts of one kind. Whatever throws values away comes last."""
        words = {doubt.column: doubt.perhaps_missing for doubt in alike if doubt.perhaps_missing}
        them = list(dict.fromkeys(word for each in words.values() for word in each))
        either = joined([repr(word[:60]) for word in them]) if len(them) < 4 else "such words"
        missing = (
            f" Only if {either} mean{'s' if len(them) == 1 else ''} that there is no value, "
            f"pass {options.adding_missing(words)} to read_table."
            if words
            else ""
        )
        match alike[0].trouble:
            case Trouble.NOT_A_NUMBER:
                return self._for_strays(alike, options) + missing
            case Trouble.SPREADSHEET_ERROR:
                return f"Open the file in a spreadsheet, correct the cell, and save it.{missing}"
            case Trouble.DECIMAL_MARK:
                return (
                    'Pass decimal="." to read_table for the first meaning, or decimal="," for the '
                    "second, or correct the cell."
                )
            case Trouble.PERHAPS_A_CODE:
                keep = options.adding("keep", them)
                return f"If {listing(them)} is a real value, pass {keep} to read_table.{missing}"
            case Trouble.ENCODING:
                return self.encodings

    def _for_strays(self, alike: Sequence[Doubt], options: Options) -> str:
        names = [doubt.column for doubt in alike]
        if self.from_labels.issuperset(names):
            return "That is a code's label. For the codes, pass value_labels=False to read_table."
        advice = (
            "If the values are measurements, correct the cell in the file, or correct it in code "
            "and convert the column with pd.to_numeric. If they are categories, pass "
            f"{options.adding('text', names)} to read_table"
        )
        advice += ", with only the columns of that kind." if len(names) > 1 else "."
        if ends := sorted({doubt.row for doubt in alike if doubt.at_an_end}):
            advice += f" If row {listing(ends)} is not data, pass {options.adding('skip', ends)}."
        return advice
