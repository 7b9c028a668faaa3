"""Tie each number in a lesson's prose to something computed.

A number is tied if it is a rounding of one printed by the code just above it, if it is written
in the code on either side, or if the same figure was tied earlier in the lesson. Any other
must be listed in its cell's metadata, as "numbers": {"0.79": "np.exp(slope)"}, with an
expression to evaluate at that point, or with "cited" if it is a fact from outside the data.
"""

import re
from itertools import takewhile

NUMBER = re.compile(r"(?<![\w.])[−-]?\d+(?:[,_]\d{3})*(?:\.\d+)?(?:e[+-]?\d+)?%?")
WORDS = {
    word: n
    for n, word in enumerate(
        ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
    )
}
NOT_FIGURES = re.compile(
    r"```.*?```|`[^`]*`|\]\([^)]*\)|^#[^\n]*|^\d+\. |^\| \[?\d\d\b|\((?:19|20)\d\d\)"
    r"|\[\d\d ·|\b0\d\b|\b"
    r"(?i:lessons?|sections?|steps?|tasks?|lecture|equations?|figures?|marker)"
    r" \d+(?:\.\d)?(?: (?:and|to) \d+)?",
    re.DOTALL | re.MULTILINE,
)
FORMULA = re.compile(r"\$\$.*?\$\$|\$.*?\$", re.DOTALL)


def quoted_numbers(markdown):
    text = NOT_FIGURES.sub(" ", markdown.split("## Sources")[0])
    # Whole numbers in a formula are algebra; decimals there are figures like any other.
    decimals = [n for formula in FORMULA.findall(text) for n in NUMBER.findall(formula) if "." in n]
    return [n for n in NUMBER.findall(FORMULA.sub(" ", text)) + decimals if n not in ("0", "1")]


def value_of(number):
    plain = re.sub("[,_%]", "", number.replace("−", "-"))
    return WORDS[number] if number in WORDS else float(plain) / (100 if "%" in number else 1)


def rounds_to(computed, number):
    decimals = len(number.rstrip("%").partition(".")[2]) + 2 * ("%" in number)
    return abs(computed - value_of(number)) <= 0.50001 * 10.0**-decimals


def printed_by(cell):
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" not in data:
            text = output.get("text") or data.get("text/markdown") or data.get("text/plain", "")
            yield from map(value_of, NUMBER.findall(text))


def loose_numbers(cells):
    """Run the lesson, and list every number that is not tied or does not match."""
    namespace, tied, loose = {}, set(), []
    for position, cell in enumerate(cells):
        if cell.cell_type == "code":
            exec(cell.source, namespace)
            continue
        above = list(takewhile(is_code, reversed(cells[:position])))
        below = list(takewhile(is_code, cells[position + 1 :]))
        printed = [value for code in above for value in printed_by(code)]
        written = {value_of(n) for code in above + below for n in NUMBER.findall(code.source)}
        for number, source in cell.metadata.get("numbers", {}).items():
            if number not in cell.source:
                loose.append(f"{number} is listed but not in the text")
            elif source != "cited" and not rounds_to(value := eval(source, namespace), number):
                loose.append(f"{number} should be {value}")
            tied.add(number)
        for number in quoted_numbers(cell.source):
            if value_of(number) in written or any(rounds_to(value, number) for value in printed):
                tied.add(number)
            elif number not in tied:
                loose.append(f"{number} in the cell that starts {cell.source[:40]!r}")
    return loose


def is_code(cell):
    return cell.cell_type == "code"
