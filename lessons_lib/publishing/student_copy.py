"""The files of a student copy. It is a list of what goes in, so a new folder stays out."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from ..errors import CommandError
from ..grading import worked
from ..grading.tasks import Assignment
from . import contents
from .colab import Repository, colab_notebooks
from .links import without_dead_links
from .mirror import Changes, mirror

RECORD = ".release.json"
AS_THEY_ARE = (
    ".gitattributes",
    ".gitignore",
    "LICENSE",
    "course.py",
    "environment.yml",
    "pyproject.toml",
    "jupyter-config/*.json",
    "docs/architecture.md",
    "docs/glossary.md",
    "docs/library.md",
    "docs/own-data.md",
    "docs/sources.md",
    "docs/students.md",
    "lessons_lib/**/[!.]*",
)
LITTER = ("__pycache__", ".ipynb_checkpoints")
BINDER = {"binder/requirements.txt": b"-e .\n", "binder/runtime.txt": b"python-3.12\n"}
README = """\
# Logistic Regression, Step by Step

You need Python 3.11 or newer. In this folder:

```
python course.py           # installs into .venv the first time, then opens lesson 00
python course.py doctor    # if something does not work
```

You work on your own copy, in `my-course/`. When more lessons are handed out, run `git pull` and \
start again. No update overwrites a file that you have changed.

On JupyterHub or Binder there is nothing to install: open the first lesson below. Binder forgets \
your work when you leave, so download it first.
{colab}
{lessons}

There is also a [guide for students](docs/students.md), a [glossary](docs/glossary.md) and a page \
on [the library](docs/library.md). The code and text are under the [MIT licence](LICENSE). The \
data sets keep [their own credit](docs/sources.md).
"""
ON_COLAB = """
With a Google account, you can also work with nothing installed: choose **Open in Colab**.
"""


@dataclass(frozen=True)
class Release:
    changes: Changes
    last: Path  # of the lessons that `through` takes in
    included: list[str]
    left_out: list[str]  # homework


def release(
    course: Path,
    folder: Path,
    through: str | None,
    solutions: Sequence[str] = (),
    include: Sequence[str] = (),
    colab: Repository | None = None,
) -> Release:
    """Bring a student copy up to date.

    `include` names homework, or later lessons, to go in too. `solutions` names those in the copy
    whose worked solutions go with them. `colab` is where Colab will find the copy, if it is to.
    """
    contents.check_places(course, folder)
    first, every = contents.lessons_up_to(course, through), contents.lessons(course)
    more = [
        contents.find(name, every) or contents.homework_called(name, course) for name in include
    ]
    lessons = [each for each in every if each in first + more]
    homework = [each for each in dict.fromkeys(more) if each not in every]
    files = student_files(course, lessons, homework, colab)
    for name in solutions:
        chosen = contents.lesson_called(name, lessons + homework)
        files[f"exercises/worked/{chosen.stem}.json"] = _worked_solutions(chosen)
    included = [each.stem for each in more]
    left_out = [name for name in contents.homework(course) if name not in included]
    return Release(mirror(files, folder, RECORD), first[-1], included, left_out)


def student_files(
    course: Path,
    lessons: list[Path],
    homework: Sequence[Path] = (),
    colab: Repository | None = None,
) -> dict[str, bytes]:
    """The content of each file, by its path in the copy."""
    notebooks = [*lessons, *contents.primer(course)]
    files = {
        path.relative_to(course).as_posix(): path.read_bytes()
        for path in [*(path for each in AS_THEY_ARE for path in course.glob(each)), *notebooks]
        if path.is_file() and not (path.parent.name in LITTER or path.name.endswith("~"))
    }
    listed = {
        each.name: "- " + _link(contents.title_of(each), f"notebooks/{each.name}", colab)
        for each in notebooks
    }
    data: dict[str, bytes] = {}
    for path in [*contents.exercises(course, lessons), *homework]:
        place, checks = f"exercises/{path.name}", f"checks/{path.stem}.json"
        assignment = Assignment.read(path.parent / checks)
        for name, content in assignment.file_contents().items():
            if data.setdefault(f"exercises/{name}", content) != content:
                raise CommandError(f"Two assignments have different files called {name}.")
        if place in files:
            raise CommandError(f"Two assignments are called {path.stem}. Rename the homework.")
        files[place] = _without_outputs(path)
        files[f"exercises/{checks}"] = assignment.public().to_json().encode()
        if path in homework:
            listed[place] = "- Homework: " + _link(path.stem, place, colab)
        else:
            listed[path.name] += ", and " + _link("its exercises", place, colab)
    readme = README.format(lessons="\n".join(listed.values()), colab=ON_COLAB if colab else "")
    files["README.md"] = readme.encode()
    files = without_dead_links(files | BINDER, also_present=data) | data
    return files | colab_notebooks(files, colab) if colab else files


def _worked_solutions(notebook: Path) -> bytes:
    source = notebook.parents[1] / "solutions" / notebook.name
    checks = notebook.parents[1] / "exercises" / "checks" / f"{notebook.stem}.json"
    if missing := [path for path in (source, checks) if not path.is_file()]:
        raise CommandError(f"Solutions to {notebook.stem} need {missing[0]}, which does not exist.")
    return json.dumps(worked.from_notebook(source, Assignment.read(checks)), indent=1).encode()


def _link(words: str, notebook: str, colab: Repository | None) -> str:
    link = f"[{words}]({quote(notebook)})"
    return f"{link} ([Open in Colab]({colab.link_to(notebook)}))" if colab else link


def _without_outputs(exercise: Path) -> bytes:
    """An answer that was typed, run and then undone is still there in the outputs."""
    notebook = json.loads(exercise.read_bytes())
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return json.dumps(notebook).encode()
