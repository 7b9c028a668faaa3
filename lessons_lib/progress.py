"""A progress bar that appears only if the work turns out to be long."""

import os
import sys
from typing import Any

PATIENCE_SECONDS = 3
# Set this variable where output must not depend on the speed of the machine.
NO_PROGRESS = "LESSONS_NO_PROGRESS"


def progress_bar(total: int, unit: str) -> Any:
    """Use it in a `with` block, and call its `update` with the amount just done."""
    from tqdm import tqdm

    return tqdm(
        total=total,
        unit=f" {unit}",
        unit_scale=True,
        delay=PATIENCE_SECONDS,
        leave=False,
        disable=NO_PROGRESS in os.environ,
        file=sys.stdout if "ipykernel" in sys.modules else sys.stderr,  # Jupyter paints stderr red
    )
