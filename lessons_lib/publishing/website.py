"""Lay the course out as a Sphinx project, and build it from the stored outputs."""

import json
import os
import posixpath
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from html import escape
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from ..errors import CommandError
from ..files import write_whole
from ..stills import PRACTICE, is_explorer
from . import api_reference, signposts
from .contents import Contents, check_places, gather
from .course_file import read_course
from .links import text_of, with_pasted_pictures, with_targets_for_sphinx, without_dead_links
from .mirror import Changes, mirror
from .replay.plan import explorer_name

RECORD = ".site.json"
TOOLS = ("sphinx", "myst_nb", "furo", "sphinx-mathjax-offline")
SETTINGS: dict[str, object] = {
    "extensions": [
        "myst_nb",
        "sphinx.ext.autodoc",
        "sphinx-mathjax-offline",
        api_reference.__name__,
        __name__,
    ],
    "nb_execution_mode": "off",
    "nb_render_markdown_format": "myst",
    "myst_enable_extensions": ["dollarmath", "html_image"],
    "myst_heading_anchors": 3,
    "autodoc_member_order": "bysource",
    "autodoc_typehints": "none",
    "autodoc_preserve_defaults": True,
    "toc_object_entries_show_parents": "hide",
    "html_theme": "furo",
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
    "students glossary advice own-data teaching own-course questions slides site colab jupyterhub "
    "grading authoring library architecture"
)
OF_THE_CLONE = (
    *("docs/*.md", "docs/teaching/*.md", "docs/images/*"),
    *("CHANGELOG.md", "CONTRIBUTING.md", "CITATION.cff", "LICENSE"),
)
STATIC = ("site.css", "replay/replay.css", "replay/replay.js")
PICTURES = (".gif", ".jpeg", ".jpg", ".png", ".svg", ".webp")


@dataclass(frozen=True)
class Choices:
    through: str | None = None  # the last lesson
    guides: bool = True
    recordings: Mapping[str, Path] = field(default_factory=dict)  # any other explorer is a still
    course_file: Path | None = None  # an instructor's own
    practice: Mapping[str, bytes] = field(default_factory=dict)  # pages, and what they load


EVERYTHING = Choices()


def check_ready(course: Path, folder: Path) -> None:
    check_places(course, folder)
    if missing := [tool for tool in TOOLS if find_spec(tool) is None]:
        raise CommandError(
            f"This needs {', '.join(missing)}. Use `python course.py site`, or run "
            '`pip install -e ".[site]"` in the clone.'
        )


def publish(
    course: Path, folder: Path, choices: Choices = EVERYTHING, say: Callable[[str], None] = print
) -> Changes:
    return mirror(build_site(course, choices, say), folder, RECORD)


def build_site(
    course: Path, choices: Choices = EVERYTHING, say: Callable[[str], None] = print
) -> dict[str, bytes]:
    """Build the site, and give the content of each of its files by its path."""
    project = sphinx_project(course, choices)
    with tempfile.TemporaryDirectory() as scratch:
        source, html, cache = (Path(scratch, name) for name in ("source", "html", "cache"))
        for name, content in project.items():
            write_whole(source / name, content)
        options = ["--quiet", "--no-color", "--doctree-dir", str(cache)]
        if not choices.course_file:  # an instructor's notebooks were written for Jupyter alone
            options.append("--fail-on-warning")
        built = subprocess.run(
            [sys.executable, "-m", "sphinx", *options, str(source), str(html)],
            capture_output=True,
            text=True,
            errors="replace",
        )
        complaints = built.stderr.replace(f"{source}{os.sep}", "").strip()
        if built.returncode:
            raise CommandError(f"Nothing was written, because Sphinx complained:\n{complaints}")
        if complaints and choices.course_file:
            say(f"Look over these pages, which may differ from what Jupyter shows:\n{complaints}")
        files = {
            path.relative_to(html).as_posix(): path.read_bytes()
            for path in html.rglob("*")
            if path.is_file()
        }
    for name, content in project.items():  # Sphinx does not see a picture inside other HTML
        if name.lower().endswith(PICTURES) and not name.startswith(("docs/", "static/")):
            files[name] = content
    return files | {".nojekyll": b""}  # or GitHub Pages would hide the folders that start with _


def setup(app: Any) -> dict[str, bool]:
    """Have Sphinx find a picture whose name has a space or an accent."""
    from docutils.nodes import image  # type: ignore[import-untyped]

    def unquote_pictures(_app: Any, page: Any) -> None:
        for picture in page.findall(image):
            if ":" not in picture["uri"]:
                picture["uri"] = unquote(picture["uri"])

    app.connect("doctree-read", unquote_pictures, priority=100)  # before it looks for the files
    return {"parallel_read_safe": True}


def contents_of(clone: Path, choices: Choices) -> Contents:
    """Gather the lessons, exercises and other files that the site is to show."""
    course = read_course(clone, choices.course_file)
    return gather(course, course.up_to(choices.through))


def sphinx_project(clone: Path, choices: Choices = EVERYTHING) -> dict[str, bytes]:
    contents = contents_of(clone, choices)
    course, shown = contents.course, {each.name for each in contents.lessons}
    guides = clone / "docs" / "teaching"
    left_out = {guides / f"{each.name}.md" for each in course.known if each.name not in shown}
    if not choices.guides:
        left_out |= {clone / "docs" / "teaching.md", *guides.glob("*.md")}
    files = {
        name: _for_the_web(name, content, choices)
        for name, content in contents.files.items()
        if not name.startswith("exercises/checks/")
    }
    for pattern in OF_THE_CLONE:
        for path in sorted(set(clone.glob(pattern)) - left_out):
            files[path.relative_to(clone).as_posix()] = path.read_bytes()
    files |= api_reference.pages() | dict(choices.practice)
    readme = files.pop("README.md", None)
    front = readme or (
        _front_page(contents) if course.is_own else (clone / "README.md").read_bytes()
    )
    files["index.md"] = front + _sidebar(files).encode()
    settings = SETTINGS | {"project": course.title, "html_title": escape(course.title)}
    if course.is_own:  # Jupyter is content with a heading that skips a level, and with any output
        settings["suppress_warnings"] = ["myst.header", "mystnb", "misc.highlighting_failure"]
    files["conf.py"] = "".join(f"{key} = {value!r}\n" for key, value in settings.items()).encode()
    for path in [*(Path(__file__).parent / name for name in STATIC), *choices.recordings.values()]:
        files[f"static/{path.name}"] = path.read_bytes()
    return without_dead_links(files)


def _front_page(contents: Contents) -> bytes:
    course = contents.course
    listing = signposts.listing(
        contents.lessons, list(course.files), lambda words, place: f"[{words}]({quote(place)})"
    )
    clone = f"To run the lessons, clone {signposts.address(course)}." * bool(course.repository)
    return f"{signposts.heading(course)}\n\n{listing}\n\n{clone}\n".encode()


def _sidebar(files: Iterable[str]) -> str:
    pages = [name for name in files if name.endswith((".md", ".ipynb", ".rst"))]

    def inside(folder: str) -> list[str]:
        return [page for page in pages if page.rpartition("/")[0] == folder]

    first = [page for name in MANUAL.split() if (page := f"docs/{name}.md") in pages]
    parts = {
        "Lessons": inside("notebooks"),
        "Practice": inside("practice"),
        "Manual": first + [page for page in inside("docs") if page not in first],
        "Reference": inside("reference"),
        "Exercises": inside("exercises"),
        "Teaching guides": inside("docs/teaching"),
    }
    parts["More"] = [page for page in pages if not any(page in part for part in parts.values())]
    return "".join(
        "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", *part, "```", ""])
        for caption, part in parts.items()
        if part
    )


def _for_the_web(name: str, content: bytes, choices: Choices) -> bytes:
    """Put each picture's description where myst-nb looks for it, and make room for explorers."""
    path = Path(name)
    title = f"# {signposts.plain(path.stem)}\n\n"  # the sidebar cannot list a page that has none
    if path.suffix == ".md":
        return content if re.search(rb"(?m)^#+ ", content) else title.encode() + content
    if path.suffix != ".ipynb":
        return content
    notebook, numbers = json.loads(content), count(1)
    notebook["metadata"]["language_info"] = {"name": "python", "pygments_lexer": "python3"}
    prose = [cell for cell in notebook["cells"] if cell["cell_type"] == "markdown"]
    if not any(re.search(r"(?m)^#+ ", text_of(cell)) for cell in prose):
        heading = {"cell_type": "markdown", "metadata": {}, "source": title}
        has_ids = any("id" in cell for cell in notebook["cells"])
        notebook["cells"].insert(0, heading | {"id": "added-title"} if has_ids else heading)
    anchors = re.findall(r"""\b(?:id|name)=["']([^"']+)""", "".join(map(text_of, prose)))
    for cell in prose:
        cell["source"] = with_targets_for_sphinx(with_pasted_pictures(cell), anchors)
    for cell in notebook["cells"]:
        for output in list(cell.get("outputs", [])):
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell["metadata"]["mystnb"] = {"image": {"alt": alt}}
            explorer = explorer_name(path, next(numbers)) if is_explorer(output) else ""
            if file := choices.recordings.get(explorer):
                cell["outputs"].insert(cell["outputs"].index(output), _place_for(file))
            if lessons := output.get("metadata", {}).get(PRACTICE):
                page = f"practice/{lessons[0] if len(lessons) == 1 else 'review'}.md"
                address = quote(posixpath.relpath(page, posixpath.dirname(name) or "."))
                if page in choices.practice:
                    output["data"] = {"text/markdown": f"**[Go to the questions]({address})**"}
    return json.dumps(notebook).encode()


def _place_for(recording: Path) -> dict[str, object]:
    html = f'<div class="explorer" data-recording="../_static/{quote(recording.name)}"></div>'
    return {"output_type": "display_data", "metadata": {}, "data": {"text/html": html}}
