"""A button that copies a file from the reader's computer to the folder of the notebook."""

import re
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from ..files import digest, spare_name, write_whole
from ..stills import LIVE_ONLY, pointer_to

INVITATION = "A table of up to 10 MB. Drag a larger file into the file browser on the left."
STILL = "Run this cell in JupyterLab for a button that uploads your file."


class UploadBox:
    """Put it on the last line of a cell. `path` is None until a file has been uploaded.

    The file is saved, because whatever is only in a widget is lost when the kernel restarts.
    """

    latest: Path | None = None  # so that running the cell again does not forget the file

    def __init__(self) -> None:
        self.path = UploadBox.latest if UploadBox.latest and UploadBox.latest.exists() else None
        self.button = widgets.FileUpload(description="Your file", layout={"flex": "none"})
        self.message = widgets.HTML(escape(f"Using {self.path}.") if self.path else INVITATION)
        self.widget = widgets.HBox([self.button, self.message])
        self.button.observe(self._save, names="value")

    def _save(self, _change: object) -> None:
        uploads = self.button.value
        if isinstance(uploads, dict):  # ipywidgets 7, as on Colab, keeps them by name
            uploads = [{"name": name, **upload} for name, upload in uploads.items()]
        for upload in uploads:
            content = bytes(upload["content"])
            name = re.sub(r'[\\/:*?"<>|$\x00-\x1f]', "_", upload["name"]).strip(". ") or "table"
            try:
                path = spare_name(Path(name), "", "-", reusable=[digest(content)])
                write_whole(path, content)
            except OSError as error:  # Jupyter would hide it, and the button would seem dead
                self.path, self.message.value = None, escape(f"It could not be saved: {error}")
                return
            self.path = UploadBox.latest = path
            self.message.value = (
                "Saved beside this notebook. To find it again after a restart, write "
                f"<code>source = {escape(repr(path.name))}</code> below."
            )

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        return {"text/plain": STILL} | pointer_to(self.widget), {LIVE_ONLY: True}
