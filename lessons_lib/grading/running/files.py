"""The files that lie round a notebook while it runs."""

import contextlib
import os
import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice, takewhile
from pathlib import Path

MOST_FILES, MOST_BYTES = 2000, 200 * 2**20  # of one student
LITTER = re.compile(r"\..*[^.].*|__MACOSX|__pycache__|site-packages|Thumbs\.db|desktop\.ini")
NOT_ON_WINDOWS = re.compile(
    r'[<>:"|?*\\\x00-\x1f]|[. ]$|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))', re.IGNORECASE
)
LONGEST_NAME = 60  # since Windows limits the length of a whole path


@dataclass(frozen=True)
class Files:
    """Each file's content by its path. The notebook is in `folder`, so that `../data` works too."""

    contents: dict[str, bytes] = field(default_factory=dict)
    folder: str = ""

    def beside_the_notebook(self, contents: Mapping[str, bytes]) -> dict[str, bytes]:
        return {posixpath.join(self.folder, name): each for name, each in contents.items()}

    def portable(self) -> "Files":
        """Rename the folders above the notebook, if some system could not make them.

        >>> Files({"HW: why?/a.csv": b"", "HW: why?/aux/b.csv": b""}, "HW: why?/aux").portable()
        Files(contents={'HW_ why_/a.csv': b'', 'HW_ why_/_aux/b.csv': b''}, folder='HW_ why_/_aux')
        """
        above = self.folder.split("/")

        def renamed(path: str) -> str:
            parts = path.split("/")
            shared = len(list(takewhile(bool, map(str.__eq__, parts, above))))
            safe = [NOT_ON_WINDOWS.sub("_", part[:LONGEST_NAME]) for part in parts[:shared]]
            return "/".join(safe + parts[shared:])

        return Files({renamed(n): each for n, each in self.contents.items()}, renamed(self.folder))

    def differing_from(self, others: Mapping[str, bytes]) -> list[str]:
        """The files that both have, but not alike. Git and Windows may change the line endings."""
        return [
            name
            for name, content in others.items()
            if self.contents.get(name, content).splitlines() != content.splitlines()
        ]


NO_FILES = Files()


def files_beside(notebook: Path) -> Files:
    """What is in its folder and below, smallest first: it may be all of somebody's downloads."""
    top = notebook.parent

    def walk() -> Iterator[Path]:
        for folder, inner, names in os.walk(top):
            inner[:] = [name for name in inner if not LITTER.fullmatch(name)]
            yield from (Path(folder, name) for name in names if not LITTER.fullmatch(name))

    contents, room = {}, MOST_BYTES
    for path in sorted(filter(Path.is_file, islice(walk(), MOST_FILES)), key=os.path.getsize):
        if (room := room - path.stat().st_size) >= 0:
            with contextlib.suppress(OSError):
                contents[path.relative_to(top).as_posix()] = path.read_bytes()
    return Files(contents)
