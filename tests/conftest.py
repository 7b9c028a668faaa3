import importlib
import os
import tempfile

import matplotlib
import pytest
from hypothesis import settings

import lessons_lib as ll

matplotlib.use("Agg")
os.environ["JUPYTER_PREFER_ENV_PATH"] = os.environ["LESSONS_NO_PROGRESS"] = "1"
# So that no kernel leaves a record of hints among the developer's own Jupyter files.
JUPYTER_DATA = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ["JUPYTER_DATA_DIR"] = JUPYTER_DATA.name
# Inherited by every worker and kernel. Their threads would only fight for the same cores.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")
# The longest go first, so that no process is left working alone at the end.
LONGEST = ["test_in_a_browser", "lesson runs", "solution runs", "test_verdicts", "test_faults"]


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.get_closest_marker("on_request") and "on_request" not in config.option.markexpr:
            item.add_marker(pytest.mark.skip("runs only with -m on_request"))
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.slow)
        if not item.get_closest_marker("xdist_group"):  # a file's tests share its fixtures
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
    yield  # -k and -m choose among the tests

    in_a_browser = [item for item in items if item.get_closest_marker("instead_of_nbval")]
    if in_a_browser and importlib.import_module("browser").chromium_path():
        compared = {item.callspec.params["lesson"] for item in in_a_browser}
        items[:] = [item for item in items if item.path.resolve() not in compared]
    places = {group: place for place, group in enumerate(LONGEST)}
    items.sort(key=lambda item: places.get(item.get_closest_marker("xdist_group").args[0], 99))


@pytest.fixture
def pima():
    return ll.load("pima")


@pytest.fixture
def shuttle():
    return ll.load("shuttle")


@pytest.fixture(scope="module")
def browser():
    from browser import chromium  # only the tests that ask for it need playwright

    with chromium() as opened:
        yield opened
