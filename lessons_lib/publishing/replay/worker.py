"""Run one lesson and record its explorers, in a process of its own.

It reads its orders as JSON, and prints a line of JSON for each explorer that it has dealt with.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from ...explorers import Explorer
from ...files import write_whole
from .recording import as_script, record


def explorers_of(code: list[str]) -> Iterator[Explorer]:
    """Run the cells in turn, and yield each explorer that one of them shows."""
    shell: Any = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    shell.enable_gui = lambda gui=None: None  # so that %matplotlib inline does no harm
    shown: list[Explorer] = []
    shell.display_formatter.ipython_display_formatter.for_type(Explorer, shown.append)
    for cell in code:
        with capture_output(display=False):
            result = shell.run_cell(cell)
        result.raise_error()
        yield from shown
        shown.clear()


def main() -> None:
    orders = json.load(sys.stdin)
    for number, explorer in enumerate(explorers_of(orders["code"]), start=1):
        if not (wanted := orders["wanted"].get(str(number))):
            continue
        try:
            with capture_output(display=False):
                recording = record(explorer, wanted["named"], orders["most"])
            write_whole(Path(wanted["file"]), as_script(recording))
            outcome: dict[str, object] = {"settings": len(recording["states"])}
        except Exception as error:  # the lesson's other explorers may be sound
            outcome = {"fault": f"{type(error).__name__}: {error}"}
        print(json.dumps({"number": number, **outcome}), flush=True)


if __name__ == "__main__":
    main()
