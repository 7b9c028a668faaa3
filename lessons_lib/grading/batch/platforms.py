"""How each learning management system names its files, and lays out its gradebook.

docs/grading.md says what each description was checked against.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Platform:
    """`downloads`, `telltale`, `suffix`, `imported` and `repeat` are regular expressions."""

    name: str
    # How the name of a downloaded file or folder begins. The student's own name for it follows.
    downloads: tuple[str, ...]
    # In its gradebook: a column that only it has, the ids that downloads carry, and what it adds
    # to the name of an assignment's column.
    telltale: str
    ids: str
    suffix: str
    imported: str = ""  # the headings of columns that an import would overwrite
    repeat: str = ""  # what it adds to the name of a file that is handed in again
    feedback: str = ""  # the name that a bulk upload needs, given the start of the download's


FILE_ID = r"(?:(?P<attempt>[1-9]\d*)_|(?=(?:text|link)\.html$))"
NOT_A_DATE = r"(?!20\d\d_(?:[0-3]\d[0-3]\d|[0-3]?\d_[0-3]?\d)[_.])"

MOODLE = Platform(
    "Moodle",
    downloads=(
        r"(?P<name>.+?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_|$)",
        r"(?P<name>[^_]+)_assignsubmission_[a-z]+(?:_|$)",  # the default group has no number
    ),
    telltale=r"Identifier|Last downloaded from this course|.* \(Real\)",
    ids="Identifier",
    suffix=r"(?:[^:]+: )?(?P<name>.+) \(Real\)",
    feedback="{name}_{id}_assignsubmission_file_feedback.html",
)
BLACKBOARD = Platform(
    "Blackboard",
    # The word "attempt" is translated.
    downloads=(r"(?P<name>.+?_.+?)_[^\W\d_]+_(?P<attempt>\d{4}(?:-\d\d){5})(?:_|(?=\.txt$))",),
    telltale=r".*\] ?\|\d+|Last Access",
    ids="Username",
    suffix=r"(?P<name>.+) \[[^\[\]\d]+(?P<points>\d[\d.,]*)[^\[\]]*\] ?\|\d+",
    imported=r".*\|\d+",
)
BRIGHTSPACE = Platform(
    "Brightspace",
    downloads=(
        r"(?P<id>\d+)-\d+ - (?P<name>.+?) ?- "
        r"(?P<attempt>(?:(?! - ).){0,20}20\d\d(?:(?! - ).){0,20}?)(?: - |$)",
    ),
    telltale=r"End-of-Line Indicator",
    ids="UserId",  # the number in a download, which an ordinary export lacks
    suffix=r"(?P<name>.+) Points Grade(?: <(?:.*MaxPoints:(?P<points>[\d.,]+))?.*>)?",
    imported=r".* (?:Points Grade|Grade Symbol|Text Grade)\b.*|Adjusted Final Grade.*",
)
CANVAS = Platform(
    "Canvas",
    downloads=(
        rf"(?P<late>LATE_)?(?P<name>anon)_(?P<id>[A-Za-z\d]+)_{FILE_ID}",
        rf"(?P<name>.+?)(?P<late>[_-](?:LATE|late))?_{NOT_A_DATE}(?P<id>[1-9]\d*)_{FILE_ID}(?=.)",
    ),
    telltale=r"SIS (?:User|Login) ID|Section",
    ids="ID",
    suffix=r"(?P<name>.+) \(\d+\)",
    # All but who the student is, since it also takes notes and overrides.
    imported=r"(?!(?:Student|(?:Last|First)Name|(?:SIS .*|Integration )?ID|Root Acc.*|Section)$).*",
    repeat=r"-(?:\d|[\da-f-]{36})(?=\.[\w.]+$)",
    feedback="{prefix}feedback.html",
)
PLATFORMS = MOODLE, BLACKBOARD, BRIGHTSPACE, CANVAS  # the loosest pattern is tried last
