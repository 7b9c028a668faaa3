"""Simulate the hospitals of the exercises to lesson 10, with the faults planted in their files.

Students' stored checks depend on the four bundled files, so the random draws must stay in this
order. One draw more or less would change every value after it.
"""

import numpy as np
import pandas as pd
from scipy.special import expit

SEEDS = {"north": 11, "south": 12, "east": 13, "west": 14}

PATIENTS = 400
ON_DIALYSIS = 6
SECOND_STAYS = 30
PASTED_ROWS = 6
MISTYPED_AGES = 2


def hospital_file(name: str, seed: int) -> bytes:
    """The contents of one hospital's untidy CSV file.

    `name` only goes into the title. The seeds in `SEEDS` give the bundled files, and any other
    from 0 to 2**32 - 1 gives new patients with the same kinds of fault.

    >>> hospital_file("central", seed=15).decode("utf-8-sig").splitlines()[0]
    'Heart failure ward: Central Hospital;;;;;;;;;;'
    """
    rng = np.random.default_rng(seed)
    patients = _first_stays(rng)
    first = _mistype_ages(_as_typed(patients, rng), rng)
    second = _as_typed(_second_stays(patients, rng), rng)
    pasted = first.sample(PASTED_ROWS, random_state=seed)
    table = _shuffle(pd.concat([first, second, pasted]), seed)

    # A European spreadsheet: titles above the header, semicolons and a byte order mark.
    titles = [
        f"Heart failure ward: {name[:1].upper()}{name[1:]} Hospital",
        "Simulated data. No real patient is in this file.",
        "",
    ]
    empty_cells = ";" * (len(table.columns) - 1)
    text = "".join(f"{title}{empty_cells}\n" for title in titles)
    text += table.to_csv(sep=";", index=False, lineterminator="\n")
    return text.encode("utf-8-sig")


def _first_stays(rng: np.random.Generator) -> pd.DataFrame:
    """The true values, with one row for each patient."""
    age = rng.normal(73, 9, PATIENTS).round().clip(max=97).astype(int)
    weight = rng.normal(78, 14, PATIENTS).round(1).clip(min=42)
    haemoglobin = (rng.normal(12.6, 1.6, PATIENTS) - 0.03 * (age - 73)).round(1)
    earlier_stays = rng.poisson(1.1, PATIENTS)
    home_help = rng.choice(["None", "Family", "Nurse"], PATIENTS, p=[0.4, 0.4, 0.2])
    smoker = rng.random(PATIENTS) < 0.25
    dialysis = np.zeros(PATIENTS, dtype=bool)
    dialysis[rng.choice(PATIENTS, ON_DIALYSIS, replace=False)] = True

    # Weight and smoking play no part, so that selection has something to leave out.
    log_odds = (
        -1.9
        + 0.035 * (age - 73)
        - 0.3 * (haemoglobin - 12.6)
        + 0.5 * earlier_stays
        + 0.7 * (home_help == "None")
    )
    # Everybody on dialysis is readmitted, which separates the data.
    readmitted = (rng.random(PATIENTS) < expit(log_odds)) | dialysis
    return pd.DataFrame(
        {
            "patient": 801 + np.arange(PATIENTS),  # so that 999 is a real value here
            "stay": 1,
            "age": age,
            "weight": weight,
            "haemoglobin": haemoglobin,
            "earlier_stays": earlier_stays,
            "home_help": home_help,
            "smoker": smoker,
            "dialysis": dialysis,
            "phone_calls": _phone_calls(readmitted, rng),
            "readmitted": readmitted,
        }
    )


def _second_stays(patients: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Another row for some of the patients who were readmitted."""
    # Nobody on dialysis, since a second stay that ended well would undo the separation.
    candidates = np.flatnonzero(patients["readmitted"] & ~patients["dialysis"])
    returned = patients.iloc[rng.choice(candidates, SECOND_STAYS, replace=False)]
    readmitted = rng.random(SECOND_STAYS) < 0.45
    return returned.assign(
        stay=2,
        earlier_stays=returned["earlier_stays"] + 1,
        phone_calls=_phone_calls(readmitted, rng),
        readmitted=readmitted,
    )


def _phone_calls(readmitted: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The outcome causes the calls, so using them to predict it is target leakage."""
    return rng.poisson(np.where(readmitted, 5, 0.5))


def _as_typed(stays: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """The rows as the ward typed them, with its codes and its spellings."""
    rows = len(stays)
    not_weighed = rng.random(rows) < 0.06
    # The test is skipped more often when the blood is healthy: missing not at random.
    not_tested = rng.random(rows) < np.where(stays["haemoglobin"] > 13, 0.14, 0.04)
    spelling = rng.choice(4, rows, p=[0.86, 0.08, 0.02, 0.04])
    yes = np.array(["yes", "Yes", "YES", "yes "])[spelling]
    no = np.array(["no", "No", "NO", "no "])[spelling]
    return stays.assign(
        age=stays["age"].astype(str),
        weight=np.where(not_weighed, "999", _decimal_commas(stays["weight"])),
        haemoglobin=np.where(not_tested, "not done", _decimal_commas(stays["haemoglobin"])),
        smoker=np.where(stays["smoker"], yes, no),
        dialysis=np.where(stays["dialysis"], "yes", "no"),
        readmitted=np.where(stays["readmitted"], 1, 2),  # the event is the smaller code
    )


def _decimal_commas(values: pd.Series) -> list[str]:
    return [f"{value:g}".replace(".", ",") for value in values]


def _mistype_ages(stays: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Type a letter O for the zero in a few ages."""
    age = stays["age"].copy()
    rows = rng.choice(np.flatnonzero(age.str.endswith("0")), MISTYPED_AGES, replace=False)
    age.iloc[rows] = age.iloc[rows].str.replace("0", "O")
    return stays.assign(age=age)


def _shuffle(table: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Order the rows so that keeping each patient's first row loses some readmissions."""
    table = table.sample(frac=1, random_state=seed)
    kept = table.drop_duplicates("patient")
    misleading = (kept["stay"] == 2) & (kept["readmitted"] == 2)
    # Very rarely, all such rows fall after their first stays. Reversing puts them before.
    return table if misleading.any() else table.iloc[::-1]
