"""The program in the student's process: it obeys one JSON request a line, and replies in kind."""

import contextlib
import inspect
import io
import json
import os
import queue
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from typing import IO, Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import lessons_lib

from ..attempts import attempt, explain, lacking, reading, source_of
from ..forms import is_blank
from ..tasks import Outcome, Rules, chosen_letters
from . import statements
from .interpreter import Interpreter
from .substitutes import Substitutes

LARGEST_FILE = 100 * 2**20
RECURSION_LIMIT = 3000  # as in a kernel


class Discard(io.TextIOBase):
    """Stands in for the screen: counts what is printed, and keeps none of it."""

    encoding = "utf-8"

    def __init__(self, limit: int, on_flood: Callable[[], None]) -> None:
        self.limit, self.on_flood, self.printed = limit, on_flood, 0

    def write(self, text: str) -> int:
        self.printed += len(text)
        if self.printed > self.limit:
            self.on_flood()
        return len(text)


class Shell(InteractiveShell):
    """IPython, for its magics, without the means to install things or to open windows."""

    def system(self, cmd: str) -> None:
        """Make a folder if that is all that it asks, since later cells may save files there."""
        if re.fullmatch(r"\s*mkdir [\w ./-]+", cmd):
            for name in (word for word in cmd.split()[1:] if not word.startswith("-")):
                os.makedirs(name, exist_ok=True)

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> list[str]:
        return []

    def enable_gui(self, gui: object = None) -> None:
        pass


class NoChecks:
    """Stands in for `check`, which would only repeat the grader's work, hangs included."""

    def __init__(self, name: str, marked: bool = False) -> None:
        self.hint = self.solution = self.progress = self

    def __call__(self, *_: object) -> None:
        pass


class Session:
    """The student's variables, and the requests that act on them.

    `variables` has the options of each choice, and no options for a value.
    """

    def __init__(self, functions: list[str], variables: dict[str, str]) -> None:
        self.shell = Shell.instance(config=Config({"HistoryManager": {"enabled": False}}))
        for magic in ("pip", "conda", "mamba", "micromamba", "uv"):
            self.shell.register_magic_function(lambda _line: None, "line", magic)
        for magic in ("bash", "sh", "script", "cmd", "sx", "system", "!"):
            self.shell.register_magic_function(lambda _line, _cell=None: None, "line_cell", magic)
        self.namespace = self.shell.user_ns
        self.namespace.update(exit=sys.exit, quit=sys.exit)
        lessons_lib.exercises = NoChecks  # type: ignore[assignment]
        self.functions, self.variables = functions, variables
        self.as_written: dict[str, str] = {}
        self.answers: dict[str, Any] = {}
        self.kept: list[tuple[Any, dict[str, Any], str]] = []
        self.home = os.getcwd()
        self.interpreter = Interpreter(self.namespace)
        self.substitutes = Substitutes(self.namespace)
        self.solve, self.supply = self.substitutes.solve, self.substitutes.supply
        self.settle = self.substitutes.settle

    def rewind(self) -> dict[str, Any]:
        """The provided code is about to run again. A module's data or seed must start afresh."""
        os.chdir(self.home)
        for name, module in list(sys.modules.items()):
            if str(inspect.getattr_static(module, "__file__", "")).startswith(self.home + os.sep):
                del sys.modules[name]
        return {}

    def split(self, source: str) -> dict[str, Any]:
        source = translated = statements.WRAPPING_MAGICS.sub("", source)
        with contextlib.suppress(Exception):  # if IPython cannot read it, Python will say why
            translated = self.shell.transform_cell(source)
        if "get_ipython()" in translated:
            self.as_written |= statements.originals(source, translated)
        saved, error = statements.split(translated, self.as_written)
        return {"statements": saved, "error": error}

    def run(self, statement: str, ends_cell: bool = False, quiet: bool = False) -> dict[str, Any]:
        """Run one statement; report any error, and which tasks now have a new answer."""
        error = lacks = result = None
        try:
            result = self.interpreter.execute(statement, self.as_written)
        except BaseException as raised:
            error, lacks = explain(raised, self.namespace), lacking(raised)
        if ends_cell:
            self.interpreter.end_cell(None if quiet else result)
        self.substitutes.after(statement)
        changed = list(filter(self._has_new_answer, [*self.functions, *self.variables]))
        self.answers |= {task: self.namespace[task] for task in changed}
        return {"error": error, "lacking": lacks, "changed": changed}

    def _has_new_answer(self, task: str) -> bool:
        """A name that is reused for something else, or blanked again, does not undo an answer."""
        if task not in self.namespace or (
            task in self.answers and self.answers[task] is self.namespace[task]
        ):
            return False
        if task in self.functions:
            return callable(self.namespace[task])
        return self._is_filled(task, self.namespace) or not self._is_filled(task, self.answers)

    def _is_filled(self, task: str, variables: dict[str, Any]) -> bool:
        value, options = variables.get(task), self.variables[task]
        if isinstance(value, Iterator):
            return not options  # reading it now would use it up
        answer = reading(value).get("value")
        return bool(chosen_letters(answer, options)) if options else not is_blank(answer)

    def read(self, task: str) -> Outcome:
        return reading(self.answers[task])

    def keep(self, task: str) -> dict[str, Any]:
        """Remember a function with its variables and its folder, which later cells may change."""
        self.kept.append((self.answers[task], dict(self.namespace), self._folder()))
        return {"kept": len(self.kept) - 1, "source": source_of(self.answers[task])}

    def call(
        self, kept: int, cases: list[dict[str, Any]], rules: dict[str, Any]
    ) -> dict[str, list[Outcome]]:
        function, variables, folder = self.kept[kept]
        now = dict(self.namespace), self._folder()
        self._restore(variables, folder)
        try:
            return {"outcomes": [attempt(function, inputs, Rules(**rules)) for inputs in cases]}
        finally:
            self._restore(*now)

    def _folder(self) -> str:
        try:
            return os.getcwd()
        except OSError:  # the student's code has deleted it
            return self.home

    def _restore(self, variables: dict[str, Any], folder: str) -> None:
        self.namespace.clear()  # or a later `sum = 3` would hide the built-in
        self.namespace.update(variables)
        with contextlib.suppress(OSError):
            os.chdir(folder)


def main() -> None:
    # Move the conversation off the standard streams, which belong to the student's code.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    encode, decode = json.dumps, json.loads

    def reply(message: dict[str, Any]) -> None:
        replies.write(encode(message).encode() + b"\n")
        replies.flush()

    def on_flood() -> None:
        reply({"fault": "it printed too much"})
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the grader, and must cost no marks
    sys.setrecursionlimit(RECURSION_LIMIT)
    settings = decode(requests.readline())
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError):  # already lower
            resource.setrlimit(resource.RLIMIT_FSIZE, (LARGEST_FILE, LARGEST_FILE))
    session = Session(settings["functions"], settings["variables"])
    # As in Jupyter, modules beside the notebook come after Python's own, and before packages.
    packages = (place for place, each in enumerate(sys.path) if each.endswith("-packages"))
    sys.path.insert(next(packages, len(sys.path)), os.getcwd())
    screen = sys.stdout = sys.stderr = Discard(settings["output"], on_flood)  # type: ignore[assignment]
    for stream in (0, 1, 2):
        os.dup2(nowhere, stream)

    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    reply({})
    while True:
        request = decode(inbox.get())
        screen.printed = 0
        reply(getattr(session, request.pop("do"))(**request))


def _listen(requests: IO[bytes], inbox: "queue.SimpleQueue[bytes]") -> None:
    """Pass requests on. If the grader dies, take any endless loop down with it."""
    for line in requests:
        inbox.put(line)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


if __name__ == "__main__":
    main()
