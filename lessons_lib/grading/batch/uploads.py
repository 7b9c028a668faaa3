"""A zip of everyone's feedback, named so that Canvas or Moodle hands each page to its student."""

import re
from collections.abc import Iterable

import nbformat
from nbformat import v4

from ...files import zipped
from ..notebooks import KERNEL
from .platforms import CANVAS
from .submissions import Submission


def feedback_zip(pages: Iterable[tuple[Submission, str]]) -> bytes | None:
    """None unless the submissions came from a platform that takes one."""
    files = {}
    for who, page in pages:
        if who.platform and who.platform.feedback and who.student_id:
            name = who.platform.feedback.format(
                prefix=who.prefix, name=who.student.replace("_", " "), id=who.student_id
            )
            content = page.encode("utf-8", "replace")
            if who.platform is CANVAS:
                name, content = _as_handed_in(who, name, content)
            files[name] = content
    return zipped(files) if files else None


def _as_handed_in(who: Submission, name: str, page: bytes) -> tuple[str, bytes]:
    """Canvas shows the file under the name of the student's own, so it must be of that type."""
    handed_in = next(part for part in who.file.split("/") if part.startswith(who.prefix)).lower()
    stem = name.removesuffix(".html")
    if handed_in.endswith(".zip"):
        return f"{stem}.zip", zipped({"feedback.html": page})
    if not handed_in.endswith(".ipynb"):
        return name, page
    body = re.split("</?body>", page.decode())[1]
    output = v4.new_output("display_data", {"text/html": body})
    cell = v4.new_code_cell(id="feedback", outputs=[output])
    notebook = v4.new_notebook(cells=[cell], metadata={"kernelspec": KERNEL})
    return f"{stem}.ipynb", nbformat.writes(notebook).encode()
