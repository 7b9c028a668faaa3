"""Does JupyterLab have the browser's half of the explorers?"""

import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from ... import stills
from ...locations import COURSE, INSTALLED
from .diagnosis import Diagnosis, python_command, reinstall
from .kernels import as_lessons_start
from .packages import numbers_in

MANAGER = "@jupyter-widgets/jupyterlab-manager"
FIRST_FOR_8 = "5"  # earlier managers speak the language of ipywidgets 7, and these do not


def check_widgets() -> Iterator[Diagnosis]:
    with as_lessons_start():
        yield from _check_manager()
        yield from _check_stills()


def _check_manager() -> Iterator[Diagnosis]:
    from jupyter_core.paths import jupyter_path
    from jupyterlab.commands import get_app_dir
    from jupyterlab_server.config import get_federated_extensions, get_page_config

    places = jupyter_path("labextensions")
    manager = get_federated_extensions(places).get(MANAGER)
    if manager is None:
        yield Diagnosis(
            "JupyterLab has no widget extension, so explorers will have no controls.",
            reinstall("jupyterlab_widgets"),
        )
        return
    installed = metadata.version("ipywidgets")
    has_8 = numbers_in(installed) >= numbers_in("8")
    speaks_8 = numbers_in(manager["version"]) >= numbers_in(FIRST_FOR_8)
    if speaks_8 and not has_8:
        yield Diagnosis(
            f"ipywidgets is version {installed}, which is too old for JupyterLab's widget "
            "extension, so explorers will have no controls.",
            f"Unless this is Colab, run: {python_command('pip', 'install', '-U', 'ipywidgets')}",
        )
    if has_8 and not speaks_8:
        place = Path(manager["ext_path"])
        yield Diagnosis(
            f"JupyterLab's widget extension is version {manager['version']}, which is too old "
            "for ipywidgets 8.",
            reinstall("jupyterlab_widgets")
            if place.is_relative_to(sys.prefix)
            else f"Jupyter finds {place} first. Move that away, or take it off JUPYTER_PATH.",
        )
    settings = get_page_config(places, str(Path(get_app_dir(), "settings")))
    for name in settings.get("disabledExtensions", []):
        if name.partition(":")[0] == MANAGER:
            yield Diagnosis(
                "JupyterLab's widget extension is turned off, so explorers will have no controls.",
                f"Run: {python_command('jupyterlab.labextensions', 'enable', name)}",
            )


def _check_stills() -> Iterator[Diagnosis]:
    from jupyter_core.paths import jupyter_config_path
    from jupyter_server.extension.config import ExtensionConfigManager

    settings = ExtensionConfigManager(read_config_path=jupyter_config_path())
    enabled = settings.get_jpserver_extensions().get(stills.__name__)
    if enabled:
        return
    if enabled is False:
        tool = "jupyter_server.extension.serverextension"  # `jupyter server` may be another's
        fix = f"Run: {python_command(tool, 'enable', stills.__name__, '--sys-prefix')}"
    elif INSTALLED:  # the setting is missing, and Jupyter will not enable what it has not heard of
        fix = "Install the course again as you did at first, adding --force-reinstall."
    else:
        fix = reinstall("--no-deps", "--editable", str(COURSE))
    yield Diagnosis(
        'Explorers are not saved as stills, so a saved lesson may say "model not found".', fix
    )
