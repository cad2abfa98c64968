"""The coarse rows of the published tables, and the case files that they come from."""
import sys

import pytest

from program import ROOT

sys.path.insert(0, str(ROOT / "benchmarks"))
from published_tables import DATA, read_rows  # noqa: E402

COMPARED = {name: rows for name in DATA["tables"] if (rows := [
    row for row in read_rows(name) if row.coarse and any(entry.within for entry in row.entries)])}


@pytest.mark.parametrize("name", COMPARED)
def test_coarse_rows_agree_with_the_source(name):
    for row in COMPARED[name]:
        summary = row.run(compiled=False)
        for entry in row.entries:
            assert not entry.is_missed(summary), (row.series, row.label, entry, entry.ours(summary))
