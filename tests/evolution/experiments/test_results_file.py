from pathlib import Path

import pytest

from turtlegp.errors import InputError
from turtlegp.evolution.experiments.results_file import read_results, write_results

SAMPLE = Path(__file__).with_name("results_v1.csv")


def test_version_1_is_read_and_written_back_as_it_was(tmp_path):
    exact, inexact = results = read_results(SAMPLE)
    assert (exact.evaluations_to_exact, exact.curve[-1]) == (4000, (4000, 1.0))
    assert (inexact.target, inexact.evaluations_to_exact) == ("=a,b", None)
    write_results(results, tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_text() == SAMPLE.read_text()


def test_a_file_saved_by_a_windows_editor_is_read(tmp_path):
    (tmp_path / "r.csv").write_bytes(SAMPLE.read_text().replace("\n", "\r\n").encode("utf-8-sig"))
    assert read_results(tmp_path / "r.csv") == read_results(SAMPLE)


def test_empty_rows_are_passed_over(tmp_path):
    (tmp_path / "r.csv").write_text(SAMPLE.read_text() + "  \n,,,,\n")
    assert read_results(tmp_path / "r.csv") == read_results(SAMPLE)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("version,", "name,", "does not hold"),
        (",key", ",key,remarks", "restore its columns"),
        (",", ";", "with commas between"),
        ("\n1,line", "\n2,line", "newer turtlegp"),
        (",run-c498c00c71eb0b67", "", "Line 3 .* damaged"),
        ("b473", "b473,more", "Line 2 .* damaged"),
        ("0,1.0,5", "0,nan,5", "Line 2"),
        ("50=0.5", "", "Line 3"),
        ("50=0.5", "0=0.5", "Line 3"),
        ('b",thesis', "b,thesis", "damaged"),
    ],
)
def test_a_foreign_or_damaged_file_is_refused(tmp_path, old, new, words):
    (tmp_path / "r.csv").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        read_results(tmp_path / "r.csv")
