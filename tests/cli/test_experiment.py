"""`lessons experiment`. Other commands are tested with the part of the package that they call."""

import pandas as pd

import lessons_lib as ll
from lessons_lib.cli import main


def test_the_command_reproduces_the_saved_table(tmp_path, capsys):
    out = tmp_path / "folds.csv"
    command = ["experiment", "--data", "prostate", "--repeats", "1", "--out", str(out)]
    assert main(command) == 0
    assert "mann_whitney_p" in capsys.readouterr().out
    saved = ll.saved_experiment().query("data == 'prostate' and repeat == 0")
    pd.testing.assert_frame_equal(pd.read_csv(out), saved.reset_index(drop=True), atol=1e-4)
    assert main(command) == 2
    assert "exists already" in capsys.readouterr().err
