import io

import pandas as pd
import pytest

from lessons_lib.data.examples import example_file
from lessons_lib.data.hospitals import SEEDS, hospital_file

UNLUCKY_SEED = 26794  # its shuffle must be reversed, or keeping first rows would lose no event


@pytest.fixture(scope="module", params=[0, 1, 15, UNLUCKY_SEED, 2**32 - 1])
def table(request: pytest.FixtureRequest) -> pd.DataFrame:
    """A new hospital, with every cell as it was typed."""
    contents = io.BytesIO(hospital_file("central", request.param))
    return pd.read_csv(contents, sep=";", skiprows=3, dtype=str, keep_default_na=False)


@pytest.mark.parametrize("name", ["north", "south", "east", "west"])
def test_the_bundled_files_are_reproduced_byte_for_byte(name: str) -> None:
    assert hospital_file(name, SEEDS[name]) == example_file(name).read_bytes()


def test_the_seed_sets_the_rows_and_the_name_only_the_title() -> None:
    north = example_file("north").read_bytes()
    assert hospital_file("central", SEEDS["north"]) == north.replace(b"North", b"Central")
    assert hospital_file("north", 15) != north


def test_a_new_hospital_has_the_faults_of_typing(table: pd.DataFrame) -> None:
    assert table.drop_duplicates()["age"].str.fullmatch(r"\dO").sum() == 2
    assert (table["weight"] == "999").any()
    assert (table["patient"] == "999").any()
    assert (table["haemoglobin"] == "not done").any()
    assert table["haemoglobin"].str.contains(",").any()
    assert set(table["home_help"]) == {"Family", "Nurse", "None"}
    assert set(table["smoker"]) > {"yes", "no"}
    assert set(table["smoker"].str.strip().str.lower()) == {"yes", "no"}
    assert set(table["readmitted"]) == {"1", "2"}


def test_a_new_hospital_has_pasted_rows_and_second_stays(table: pd.DataFrame) -> None:
    assert table.duplicated().sum() == 6
    assert table.drop_duplicates()["stay"].value_counts().to_dict() == {"1": 400, "2": 30}
    readmitted = table.query("stay == '1' and readmitted == '1'")["patient"]
    assert table.query("stay == '2'")["patient"].isin(readmitted).all()


def test_keeping_each_patients_first_row_loses_events(table: pd.DataFrame) -> None:
    first_rows = table.drop_duplicates("patient")
    first_stays = table.query("stay == '1'").drop_duplicates("patient")
    assert (first_rows["readmitted"] == "1").sum() < (first_stays["readmitted"] == "1").sum()


def test_dialysis_separates_the_outcomes(table: pd.DataFrame) -> None:
    assert table.drop_duplicates().query("dialysis == 'yes'")["readmitted"].tolist() == ["1"] * 6


def test_phone_calls_leak_the_outcome(table: pd.DataFrame) -> None:
    calls = table["phone_calls"].astype(int).groupby(table["readmitted"]).mean()
    assert calls["1"] > 5 * calls["2"]
