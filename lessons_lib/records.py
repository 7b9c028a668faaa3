"""Remember the SHA-256 of each file that we write. One that still matches holds nobody's work."""

import json
from pathlib import Path

from .errors import CommandError
from .files import digest, digest_of, write_whole

FORMAT = 1


class DamagedRecord(CommandError):
    """Without its record, we cannot tell our files from the user's."""


class Record:
    """Kept as JSON in `folder`: for each file its latest digest or, with `history`, all of them."""

    def __init__(self, folder: Path, name: str, *, history: bool = False) -> None:
        self.folder, self.path, self.history = folder, folder / name, history
        self.digests: dict[str, list[str]] = {}

    def is_unedited(self, name: str) -> bool:
        return digest_of(self.folder / name) in self.digests.get(name, [])

    def write(self, name: str, content: bytes) -> None:
        write_whole(self.folder / name, content)
        self.note(name, content)

    def note(self, name: str, content: bytes) -> None:
        earlier = self.digests.get(name, []) if self.history else []
        self.digests[name] = list(dict.fromkeys([*earlier, digest(content)]))

    def remove(self, name: str) -> bool:
        """Forget a file, and delete it if it is unedited. True if it was deleted."""
        if unedited := self.is_unedited(name):
            (self.folder / name).unlink()
        del self.digests[name]
        return unedited

    def load(self) -> None:
        try:
            stored = json.loads(self.path.read_bytes())
            if stored["format"] > FORMAT:
                raise CommandError(
                    f"{self.path} comes from a newer release of the course. Update this one."
                )
            self.digests = {
                name: list(map(str, found if self.history else [found]))
                for name, found in stored["files"].items()
                if not Path(name).anchor and not {"..", ".git"} & set(Path(name).parts)
            }
        except FileNotFoundError:
            pass
        except (ValueError, KeyError, TypeError, AttributeError):
            raise DamagedRecord(
                f"{self.path} is damaged. Restore it, or delete it: every file that differs from "
                "the course will then count as yours."
            ) from None

    def save(self) -> None:
        files = {name: each if self.history else each[0] for name, each in self.digests.items()}
        stored = json.dumps({"format": FORMAT, "files": files}, indent=1, sort_keys=True)
        write_whole(self.path, stored + "\n")


class FolderRecord(Record):
    """Kept as a folder with a small file for each digest, which is saved as soon as it is known."""

    def load(self) -> None:
        for path in filter(Path.is_file, self.path.rglob("*")):
            self.digests[path.relative_to(self.path).as_posix()] = [path.read_text(errors="ignore")]

    def note(self, name: str, content: bytes) -> None:
        super().note(name, content)
        write_whole(self.path / name, digest(content))
