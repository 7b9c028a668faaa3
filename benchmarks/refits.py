"""Many refits at once, against a warm-started loop over statsmodels or least squares."""

import subprocess
import sys
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import statsmodels.api as sm

import lessons_lib as ll
from lessons_lib.stats.evaluate.roc import area

from .timing import Row, race, speed_row

SAMPLE = 500  # of a loop that is too long to finish


def measure() -> Iterator[Row]:
    pima = ll.load("pima")
    yield jackknife(
        "Delete-1 jackknife, pima", pima.X.to_numpy(), pima.y.to_numpy(), 1, target=20, rounds=7
    )
    yield jackknife(
        "Delete-3, 256 rows x 4 (peer: a sample)", *invented(256, 3), 3, target=100, rounds=2
    )
    yield jackknife_memory()
    yield auc_search()
    yield best_subsets()


def invented(rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Correlated predictors, of which the first three matter."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(rows, columns)) + 0.5 * rng.normal(size=(rows, 1))
    return X, ll.simulate_latent(X[:, :3], [0.2, 0.8, -0.5, 0.3], seed=1)["y"].to_numpy()


def jackknife(title: str, X: np.ndarray, y: np.ndarray, d: int, target: float, rounds: int) -> Row:
    design, replicates = sm.add_constant(X), ll.jackknife(X, y, d=d).replicates
    full, total = sm.Logit(y, design).fit(disp=0).params, len(replicates)
    tried = replicates if d == 1 else replicates.sample(SAMPLE, random_state=0)
    kept = [np.delete(np.arange(len(y)), rows) for rows in tried.index]

    def loop() -> list[np.ndarray]:
        return [sm.Logit(y[rows], design[rows]).fit(full, disp=0).params for rows in kept]

    np.testing.assert_allclose(tried, loop(), rtol=0, atol=1e-6)
    ours, peer = race([lambda: ll.jackknife(X, y, d=d).se, loop], rounds)
    return speed_row(title, ours, "statsmodels", peer * total / len(tried), target)


def jackknife_memory() -> Row:
    """The peak of a whole fresh process, Python and its imports included."""
    X, y = invented(256, 3)
    code = (
        f"import lessons_lib as ll; ll.jackknife({X.tolist()}, {y.tolist()}, d=3).summary()\n"
        "print(next(line for line in open('/proc/self/status') if 'VmHWM' in line).split()[1])"
    )
    done = subprocess.run([sys.executable], input=code, capture_output=True, text=True, check=True)
    megabytes = int(done.stdout) * 1024 / 1e6
    return Row(
        "Peak memory of that process (Linux)",
        f"{megabytes:.0f} MB",
        "none",
        "",
        "under 500 MB",
        megabytes < 500,
    )


def auc_search() -> Row:
    X, y = invented(200, 20)
    design = sm.add_constant(X)
    full = sm.Logit(y, design).fit(disp=0).params
    subsets = [[0, *each] for size in range(1, 5) for each in combinations(range(1, 21), size)]

    def loop() -> float:
        # The peer gets our own quick AUC, so that only the fitting is compared.
        fits = (
            (design[:, each], sm.Logit(y, design[:, each]).fit(full[each], disp=0))
            for each in subsets
        )
        return max(area(y, columns @ fitted.params) for columns, fitted in fits)

    np.testing.assert_allclose(ll.auc_subsets(X, y)["auc"][0], loop())
    ours, peer = race([lambda: ll.auc_subsets(X, y), loop], rounds=3)
    return speed_row("AUC search, 4 of 20 predictors, 200 rows", ours, "statsmodels", peer, 20)


def best_subsets() -> Row:
    X, y = invented(200, 15)
    design = sm.add_constant(X)

    def loop() -> list[tuple[int, ...]]:
        def rss(subset: tuple[int, ...]) -> float:
            return float(np.linalg.lstsq(design[:, [0, *subset]], y, rcond=None)[1][0])

        return [min(combinations(range(1, 16), size), key=rss) for size in range(1, 16)]

    expected = [tuple(f"x{j}" for j in subset) for subset in loop()]
    np.testing.assert_equal(ll.best_subsets(X, y)["predictors"].tolist(), expected)
    ours, peer = race([lambda: ll.best_subsets(X, y), loop], rounds=3)
    return speed_row("Best subsets by Cp, 15 predictors", ours, "numpy lstsq", peer, 100)
