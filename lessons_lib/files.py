"""Write files so that nothing is lost: never half of one, and never over somebody's own."""

import contextlib
import glob
import hashlib
import io
import os
import shutil
import sys
import uuid
import zipfile
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, count
from pathlib import Path
from typing import IO


def write_whole(path: Path, content: bytes | str | IO[bytes]) -> None:
    """Replace `path` in one move: a reader finds the old content or the new, never a mixture."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")
    try:
        with draft.open("wb") as file:
            content = content.encode("utf-8", "replace") if isinstance(content, str) else content
            shutil.copyfileobj(io.BytesIO(content) if isinstance(content, bytes) else content, file)
            file.flush()
            os.fsync(file.fileno())  # or a power cut could leave the name on an empty file
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    # This keeps one move from reaching the disk after the next. Windows cannot open a folder.
    with contextlib.suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def remove_drafts(path: Path) -> None:
    """Delete what `write_whole` left beside `path` when its process was killed."""
    for draft in path.parent.glob(f".{glob.escape(path.name)}.{'[0-9a-f]' * 8}.part"):
        draft.unlink(missing_ok=True)


def spare_name(path: Path, first: str, later: str, reusable: Collection[str] = ()) -> Path:
    """Add `first` to the stem, or else `later` and 2, 3 and so on, until the name is free.

    A name is as good as free if the digest of its file is `reusable`.
    """
    endings = chain([first], (f"{later}{number}" for number in count(2)))
    names = (path.with_stem(path.stem + ending) for ending in endings)
    return next(name for name in names if is_free(name) or digest_of(name) in reusable)


def is_free(path: Path) -> bool:
    return not (path.exists() or path.is_symlink())


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of(path: Path) -> str | None:
    """None unless it is an ordinary file. We never make links, so a link is somebody's own."""
    if not path.is_file() or path.is_symlink():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextlib.contextmanager
def locked(path: Path) -> Iterator[bool]:
    """Hold a lock on this file, and say whether it was free. It ends with the process."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("ab") as file:
        is_free = True
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:  # some network drives have no locks at all
            is_free = not isinstance(error, BlockingIOError | PermissionError)
        yield is_free


def zipped(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes. A script is marked as one that can be run."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
