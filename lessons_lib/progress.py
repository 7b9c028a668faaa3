"""A progress bar that appears only if the work turns out to be long."""

from typing import Any

PATIENCE_SECONDS = 3


def progress_bar(total: int, unit: str) -> Any:
    """Use it in a `with` block, and call its `update` with the amount just done."""
    from tqdm import tqdm

    return tqdm(total=total, unit=f" {unit}", unit_scale=True, delay=PATIENCE_SECONDS, leave=False)
