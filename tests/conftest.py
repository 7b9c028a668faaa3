import os

import matplotlib
import pytest
from hypothesis import settings

import lessons_lib as ll

matplotlib.use("Agg")
os.environ["JUPYTER_PREFER_ENV_PATH"] = os.environ["LESSONS_NO_PROGRESS"] = "1"
# Inherited by every worker and kernel. Their threads would only fight for the same cores.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if item.get_closest_marker("on_request") and "on_request" not in config.option.markexpr:
            item.add_marker(pytest.mark.skip("runs only with -m on_request"))
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def pima():
    return ll.load("pima")


@pytest.fixture
def shuttle():
    return ll.load("shuttle")
