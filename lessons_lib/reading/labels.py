"""Words in cells: those that mean "missing", and those that are one level spelled two ways."""

from collections import Counter, defaultdict
from collections.abc import Collection

# "None" is not here. It is as likely to be an answer: no treatment, no symptoms.
MISSING = {
    *("", "na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "#null!", "missing"),
    *(".", "..", "?", "-", "--", "---", "–", "—"),
}
MISSING_AMONG_NUMBERS = {
    *("unknown", "not known", "not recorded", "not measured", "not available"),
    "\\n",  # as a database writes it: \N
}
NOT_CALCULATED = "#NOT CALCULATED!"  # stands for a formula that was saved without its value
SPREADSHEET_ERRORS = {"#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", NOT_CALCULATED}
PLAIN_ANSWERS = ({"yes", "no"}, {"true", "false"})
INITIALS = ({"y", "n"}, {"m", "f"}, {"t", "f"})


def means_missing(word: str, neighbours: Collection[str]) -> bool:
    """Beside a plus, a minus is the result of a test. Na is sodium.

    >>> means_missing("-", ["left", "right"]), means_missing("-", ["+"]), means_missing("N/A", [])
    (True, False, True)
    """
    if word in ("-", "--", "---", "–") and any(plus in neighbours for plus in ("+", "++")):
        return False
    return word.casefold() in MISSING and word != "Na"


def may_be_a_code(missing: Collection[str], labels: Collection[str]) -> bool:
    """Among EU and AS, NA may well be North America."""
    codes = all(len(label) == 2 and label.isalpha() and label.isupper() for label in labels)
    return "NA" in missing and len(labels) > 1 and codes


def in_single_quotes(words: Collection[str]) -> bool:
    """Some programs quote every value, and Weka only those that are not plain words.

    >>> [in_single_quotes(each) for each in (["'a'", "'b'"], ["'no car'", "own"], ["'Tis'", "Go"])]
    [True, True, False]
    """
    quoted = [word for word in words if is_quoted(word)]
    if not quoted or len(quoted) == len(words):
        return bool(quoted)
    needed = all(not word[1:-1].isalpha() for word in quoted)
    return needed and all(is_quoted(word) for word in words if " " in word)


def is_quoted(word: str) -> bool:
    return word[:1] == "'" == word[1:][-1:]


def unquoted(word: str) -> str:
    """
    >>> unquoted("'it''s'"), unquoted("it's")
    ("it's", "it's")
    """
    return word[1:-1].replace("''", "'").replace("\\'", "'").strip() if is_quoted(word) else word


def usual_spellings(counts: Counter[str]) -> dict[str, str]:
    """Map each label to a commoner one that differs only in its capitals or a final full stop.

    >>> usual_spellings(Counter({"Left": 5, "LEFT": 1, "right": 2}))
    {'LEFT': 'Left'}
    >>> usual_spellings(Counter({"AA": 5, "Aa": 3, "aa": 2}))
    {}
    """
    if len({label.casefold().removesuffix(".") for label in counts}) == len(counts):
        return {}
    spellings = defaultdict(list)
    for label in sorted(counts, key=lambda label: (-counts[label], label.swapcase())):
        spellings[label.casefold().removesuffix(".")].append(label)
    if _capitals_matter(list(spellings.values())):
        return {}
    plain = any(set(spellings) <= answers for answers in PLAIN_ANSWERS)
    return {
        label: usual
        for key, labels in spellings.items()
        for label in labels
        if label != (usual := key if plain else labels[0])
    }


def _capitals_matter(groups: list[list[str]]) -> bool:
    """In short codes such as the genotypes AA, Aa and AaBb, the capitals are the information."""
    keys = {labels[0].casefold() for labels in groups}
    if any(keys <= known for known in (*PLAIN_ANSWERS, *INITIALS)):
        return False
    pairs_of_letters = all(key[::2] == key[1::2] for key in keys)
    return pairs_of_letters or max(map(len, keys)) <= 2
