"""Find a name for a new file that will not destroy an old one."""

from itertools import chain, count
from pathlib import Path


def spare_name(wanted: Path, content: bytes) -> Path:
    """The first of "name", "name-2" and so on that is free, or that holds `content` already."""
    numbered = (wanted.with_stem(f"{wanted.stem}-{n}") for n in count(2))
    return next(
        path
        for path in chain([wanted], numbered)
        if not path.is_symlink()
        and (not path.exists() or (path.is_file() and path.read_bytes() == content))
    )
