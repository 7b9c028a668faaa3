"""Keep a set of generated files up to date in a folder, and leave everything else there alone.

The folder's record gives the SHA-256 of each file as it was written. Only a file that still
matches its record is ever replaced or removed.
"""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import CommandError
from ..files import write_whole

FORMAT = 1


@dataclass
class Changes:
    written: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    not_replaced: list[str] = field(default_factory=list)
    not_removed: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return "\n".join(
            [
                f"Files written: {len(self.written)}. Removed: {len(self.removed)}.",
                *(
                    f"  Your own {name} was kept. Delete it to get the course's version."
                    for name in self.not_replaced
                ),
                *(
                    f"  {name} no longer belongs here, but you have changed it, so it was KEPT."
                    for name in self.not_removed
                ),
            ]
        )


def mirror(files: dict[str, bytes], folder: Path, record_name: str) -> Changes:
    if folder.exists() and not folder.is_dir():
        raise CommandError(f"{folder} is a file. Name a folder.")
    folder = folder.resolve()
    record, changes = _read_record(folder / record_name), Changes()
    try:
        for name in sorted(files.keys() | record.keys()):
            path = folder / name
            present = _digest(path.read_bytes()) if path.is_file() else None
            # A path that resolves to somewhere else runs through a link, which is not ours.
            ours = path.resolve() == path and (
                not path.exists() or (name in record and present == record[name])
            )
            if name not in files:
                if not ours:
                    changes.not_removed.append(name)
                    continue
                del record[name]
                if present:
                    path.unlink()
                    changes.removed.append(name)
            elif present == _digest(files[name]):
                record[name] = _digest(files[name])
            elif ours:
                write_whole(path, files[name])
                record[name] = _digest(files[name])
                changes.written.append(name)
            else:
                changes.not_replaced.append(name)
    finally:  # even if interrupted, so that the next run knows what this one wrote
        stored = json.dumps({"format": FORMAT, "files": record}, indent=1, sort_keys=True)
        write_whole(folder / record_name, stored + "\n")
    return changes


def _read_record(path: Path) -> dict[str, str]:
    try:
        record = json.loads(path.read_bytes())
        if record["format"] > FORMAT:
            raise CommandError(f"{path} comes from a newer release of the course. Update this one.")
        return {name: digest for name, digest in record["files"].items() if _is_inside(name)}
    except FileNotFoundError:
        return {}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise CommandError(
            f"{path} is damaged. Restore it, or delete it: every file that differs from the "
            "course will then count as yours."
        ) from None


def _is_inside(name: str) -> bool:
    return not Path(name).anchor and not {"..", ".git"} & set(Path(name).parts)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
