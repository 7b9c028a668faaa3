"""Lay the course out as a Sphinx project, and build it from the stored outputs."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from urllib.parse import quote

from ..errors import CommandError
from ..files import write_whole
from ..stills import is_explorer
from . import api_reference, contents
from .links import without_dead_links
from .mirror import Changes, mirror
from .replay.plan import explorer_name

RECORD = ".site.json"
TOOLS = ("sphinx", "myst_nb", "furo", "sphinx-mathjax-offline")
TITLE = "Logistic Regression, Step by Step"
SETTINGS = {
    "project": TITLE,
    "extensions": [
        "myst_nb",
        "sphinx.ext.autodoc",
        "sphinx-mathjax-offline",
        api_reference.__name__,
    ],
    "nb_execution_mode": "off",
    "nb_render_markdown_format": "myst",
    "myst_enable_extensions": ["dollarmath"],
    "myst_heading_anchors": 3,
    "autodoc_member_order": "bysource",
    "autodoc_typehints": "none",
    "autodoc_preserve_defaults": True,
    "toc_object_entries_show_parents": "hide",
    "html_theme": "furo",
    "html_title": TITLE,
    "html_show_copyright": False,
    "html_copy_source": False,
    "html_static_path": ["static"],
    "html_css_files": ["site.css", "replay.css"],
    "html_js_files": ["replay.js"],
    "smartquotes": False,  # "drop" and --slides must stay as they are typed
    "language": "en_GB",
}
# The manual's pages in the order of reading. Any other follows them.
MANUAL = (
    "students glossary own-data teaching slides site colab jupyterhub grading authoring library "
    "architecture"
)
STATIC = ("site.css", "replay/replay.css", "replay/replay.js")


@dataclass(frozen=True)
class Choices:
    through: str | None = None  # the last lesson
    guides: bool = True
    recordings: Mapping[str, Path] = field(default_factory=dict)  # any other explorer is a still


EVERYTHING = Choices()


def check_ready(course: Path, folder: Path) -> None:
    contents.check_places(course, folder)
    if missing := [tool for tool in TOOLS if find_spec(tool) is None]:
        raise CommandError(
            f"This needs {', '.join(missing)}. Use `python course.py site`, or run "
            '`pip install -e ".[site]"` in the clone.'
        )


def publish(course: Path, folder: Path, choices: Choices = EVERYTHING) -> Changes:
    return mirror(build_site(course, choices), folder, RECORD)


def build_site(course: Path, choices: Choices = EVERYTHING) -> dict[str, bytes]:
    """The content of each file of the site, by its path."""
    with tempfile.TemporaryDirectory() as scratch:
        source, html, cache = (Path(scratch, name) for name in ("source", "html", "cache"))
        for name, content in sphinx_project(course, choices).items():
            write_whole(source / name, content)
        strictly = ["--quiet", "--no-color", "--fail-on-warning", "--doctree-dir", str(cache)]
        built = subprocess.run(
            [sys.executable, "-m", "sphinx", *strictly, str(source), str(html)],
            capture_output=True,
            text=True,
            errors="replace",
        )
        if built.returncode:
            complaints = built.stderr.replace(str(source), str(course))
            raise CommandError(f"Nothing was written, because Sphinx complained:\n{complaints}")
        files = {
            path.relative_to(html).as_posix(): path.read_bytes()
            for path in html.rglob("*")
            if path.is_file()
        }
    return files | {".nojekyll": b""}  # or GitHub Pages would hide the folders that start with _


def sphinx_project(course: Path, choices: Choices = EVERYTHING) -> dict[str, bytes]:
    lessons = contents.lessons_up_to(course, choices.through)
    notebooks = {
        path.relative_to(course).as_posix(): _for_the_web(path, choices.recordings)
        for path in [*lessons, *contents.primer(course), *contents.exercises(course, lessons)]
    }
    later = [each.stem for each in contents.lessons(course) if each not in lessons]
    left_out = {course / "docs" / "teaching" / f"{stem}.md" for stem in later}
    if not choices.guides:
        left_out |= {course / "docs" / "teaching.md", *course.glob("docs/teaching/*.md")}
    others = {
        path.relative_to(course).as_posix(): path.read_bytes()
        for pattern in ("docs/*.md", "docs/teaching/*.md", "docs/images/*", "LICENSE")
        for path in sorted(set(course.glob(pattern)) - left_out)
    }
    files = notebooks | others | api_reference.pages()
    files["index.md"] = (course / "README.md").read_bytes() + _sidebar(files).encode()
    files["conf.py"] = "".join(f"{key} = {value!r}\n" for key, value in SETTINGS.items()).encode()
    for path in [*(Path(__file__).parent / name for name in STATIC), *choices.recordings.values()]:
        files[f"static/{path.name}"] = path.read_bytes()
    return without_dead_links(files)


def _sidebar(files: Iterable[str]) -> str:
    pages = [name for name in files if name.endswith((".md", ".ipynb", ".rst"))]

    def inside(folder: str) -> list[str]:
        return [page for page in pages if page.rpartition("/")[0] == folder]

    first = [page for name in MANUAL.split() if (page := f"docs/{name}.md") in pages]
    parts = {
        "Lessons": inside("notebooks"),
        "Manual": first + [page for page in inside("docs") if page not in first],
        "Reference": inside("reference"),
        "Exercises": inside("exercises"),
        "Teaching guides": inside("docs/teaching"),
    }
    return "".join(
        "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *part, "```", ""])
        for caption, part in parts.items()
        if part
    )


def _for_the_web(path: Path, recordings: Mapping[str, Path]) -> bytes:
    """Put each picture's description where myst-nb looks for it, and make room for explorers."""
    notebook, numbers = json.loads(path.read_bytes()), count(1)
    notebook["metadata"]["language_info"] = {"name": "python", "pygments_lexer": "python3"}
    for cell in notebook["cells"]:
        for output in list(cell.get("outputs", [])):
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell["metadata"]["mystnb"] = {"image": {"alt": alt}}
            if is_explorer(output) and (file := recordings.get(explorer_name(path, next(numbers)))):
                cell["outputs"].insert(cell["outputs"].index(output), _place_for(file))
    return json.dumps(notebook).encode()


def _place_for(recording: Path) -> dict[str, object]:
    html = f'<div class="explorer" data-recording="../_static/{quote(recording.name)}"></div>'
    return {"output_type": "display_data", "metadata": {}, "data": {"text/html": html}}
