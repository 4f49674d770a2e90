"""The benchmarks that need no outside data."""

import pandas as pd
import pytest

from benchmarks import plants
from benchmarks.__main__ import main


@pytest.mark.parametrize("name", plants.PLANTS)
def test_each_generated_plant_is_the_same_every_time(name):
    one, other = plants.PLANTS[name](), plants.PLANTS[name]()
    assert all(one.tables[key].equals(other.tables[key]) for key in one.tables)
    assert len(one.problem().names) >= 32


def test_they_run_without_a_data_folder(tmp_path, capsys):
    line = "--only generated --cases joinery --seconds 0.2 --seeds 1 2 --out"
    main([*line.split(), str(tmp_path)])
    assert pd.read_csv(tmp_path / "generated 0.2s.csv")["fitness"].notna().tolist() == [True] * 2
    assert "| own joinery | 0.2 | 1 | 2 |" in capsys.readouterr().out


def test_a_part_that_needs_the_folder_says_so(capsys):
    with pytest.raises(SystemExit):
        main(["--only", "fjsp"])
    assert "give the data folder for fjsp" in capsys.readouterr().err
