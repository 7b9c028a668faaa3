"""Fill in HTML templates. Every value is escaped, so a name such as <b> stays text."""

from functools import cache
from pathlib import Path

import jinja2


@cache
def templates_beside(module_file: str) -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(module_file).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
