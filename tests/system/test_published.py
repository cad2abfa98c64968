"""The coarse rows of the published tables, and the case files that they come from."""
import sys

import pytest

from program import ROOT

sys.path.insert(0, str(ROOT / "benchmarks"))
from published_tables import CASES, DATA, read_rows  # noqa: E402

COMPARED = {name: rows for name in DATA["tables"] if (rows := [
    row for row in read_rows(name) if row.coarse and any(entry.within for entry in row.entries)])}
IN_TIME = [path for path in sorted(CASES.glob("*.yaml")) if "steady: true" not in path.read_text()]


@pytest.mark.parametrize("name", COMPARED)
def test_coarse_rows_agree_with_the_source(name):
    for row in COMPARED[name]:
        summary = row.run()
        for entry in row.entries:
            assert not entry.is_missed(summary), (row.series, row.label, entry, entry.ours(summary))


@pytest.mark.parametrize("case", IN_TIME, ids=lambda path: path.stem)
def test_case_file_starts(hjdg, case):
    result = hjdg.run(case, "--set", "end_time=1e-4", "--set", "output.solution=false",
                      "--set", "error_points=3", "--set", "checkpoint=false")
    assert result.summary.get("error", {"l1": 0})["l1"] < 0.01
