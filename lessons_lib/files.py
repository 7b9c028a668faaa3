"""Write files so that an interruption never leaves half of one."""

import uuid
from pathlib import Path


def write_whole(path: Path, content: bytes | str) -> None:
    """Replace `path` in one move: a reader finds the old content or the new, never a mixture."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.part")
    try:
        draft.write_bytes(
            content.encode("utf-8", "replace") if isinstance(content, str) else content
        )
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
