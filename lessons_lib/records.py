"""Remember the SHA-256 of each file that we write. One that still matches holds nobody's work.

A digest is saved before its file is written, so a run may be cut short at any moment.
"""

import hashlib
import json
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from .errors import CommandError
from .files import digest, digest_of, remove_drafts, write_whole

FORMAT = 1
LARGEST_IN_MEMORY = 2**20


class DamagedRecord(CommandError):
    """Without its record, we cannot tell our files from the user's."""


class Record:
    """Kept as JSON in `folder`: for each file its latest digest or, with `history`, all of them."""

    def __init__(self, folder: Path, name: str, *, history: bool = False) -> None:
        self.folder, self.path, self.history = folder, folder / name, history
        self.digests: dict[str, list[str]] = {}
        self._pending: list[str] = []  # when an earlier run was cut short

    def is_unedited(self, name: str) -> bool:
        return digest_of(self.folder / name) in self.digests.get(name, [])

    def write_all(self, files: Mapping[str, bytes]) -> None:
        """Write the files, which the record lists as pending until it is next saved."""
        if files:
            self.save(pending={name: digest(content) for name, content in files.items()})
        for name, content in files.items():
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
                if is_inside(name)
            }
            self._pending = list(filter(is_inside, stored.get("pending", {})))
            for name in self._pending:
                if digest_of(self.folder / name) == stored["pending"][name]:
                    self.note(name, (self.folder / name).read_bytes())
        except FileNotFoundError:
            pass
        except (ValueError, KeyError, TypeError, AttributeError):
            raise DamagedRecord(
                f"{self.path} is damaged. Restore it, or delete it: every file that differs from "
                "the course will then count as yours."
            ) from None

    def save(self, pending: Mapping[str, str] | None = None) -> None:
        for path in [self.path, *(self.folder / name for name in self._pending)]:
            remove_drafts(path)
        files = {name: each if self.history else each[0] for name, each in self.digests.items()}
        stored = {"format": FORMAT, "files": files} | ({"pending": pending} if pending else {})
        content = f"{json.dumps(stored, indent=1, sort_keys=True)}\n".encode()
        if digest_of(self.path) != digest(content):  # with no news, a full disk is no obstacle
            write_whole(self.path, content)


class FolderRecord(Record):
    """Kept as a folder with a small file for each name, so files can be written one by one."""

    def load(self) -> None:
        for path in filter(Path.is_file, self.path.rglob("*")):
            name = path.relative_to(self.path).as_posix()
            self.digests[name] = path.read_text(errors="ignore").split()

    def write(self, name: str, pieces: str | bytes | Iterable[str]) -> None:
        """Write one file. Its last version stays ours too, in case this one never arrives."""
        last, new = digest_of(self.folder / name), hashlib.sha256()
        self.digests[name] = [each for each in self.digests.get(name, []) if each == last]
        with tempfile.SpooledTemporaryFile(LARGEST_IN_MEMORY) as content:
            for piece in [pieces] if isinstance(pieces, str | bytes) else pieces:
                encoded = piece.encode(errors="replace") if isinstance(piece, str) else piece
                content.write(encoded)
                new.update(encoded)
            if new.hexdigest() not in self.digests[name]:
                self.digests[name].append(new.hexdigest())
                write_whole(self.path / name, "\n".join(self.digests[name]))
                content.seek(0)
                write_whole(self.folder / name, content)


def is_inside(name: str) -> bool:
    """Tell whether a stored path stays within its folder, and out of git's."""
    return not Path(name).anchor and not {"..", ".git"} & set(Path(name).parts)
