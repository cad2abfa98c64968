#!/usr/bin/python3
"""Prints our errors beside the published ones, table by table, and draws every published example.

Exits with 1 if an entry lies outside the agreement that published.yaml states for it.
"""
import argparse
import math
import sys
from collections import Counter
from fnmatch import fnmatch

from bench import RESULTS, Row, print_table, report, save_figure
from published_figures import draw
from published_tables import CASES, DATA, read_rows

AGREEMENTS = {"Within 10 %": 1.1, "Within a factor 2": 2, "Looser": math.inf}
NOT_COMPARED = "Not compared"


def compare(name: str, coarse_only: bool) -> int:
    """Prints one table, and returns how many of its entries were missed."""
    table = DATA["tables"][name]
    print(f"## {name}\n\n{DATA['sources'][table['source']]}\n", flush=True)
    lines, missed = [], 0
    for row in read_rows(name):
        if coarse_only and not row.coarse:
            continue
        summary = row.run()
        line = {"series": row.series, table.get("vary", "cells"): row.label}
        for entry in row.entries:
            mark = " MISSED" if entry.is_missed(summary) else ""
            missed += bool(mark)
            line[f"{entry.norm} published"] = entry.printed
            line[f"{entry.norm} ours"] = f"{entry.ours(summary):.2e}" if summary else "breaks down"
            line[f"{entry.norm} ratio"] = f"{entry.ratio(summary):.3f}{mark}"
        lines.append(line)
    report(f"published-{name}", lines)
    return missed


def tally(names: list[str]) -> list[Row]:
    """Counts the entries of whole tables by the agreement that is asked of them."""
    def kind(within: float | None) -> str:
        if within is None:
            return NOT_COMPARED
        return next(name for name, widest in AGREEMENTS.items() if within <= widest)

    counts = Counter((DATA["tables"][name]["source"], kind(entry.within))
                     for name in names for row in read_rows(name) for entry in row.entries)
    sources, kinds = dict.fromkeys(source for source, _ in counts), [*AGREEMENTS, NOT_COMPARED]
    rows: list[Row] = [{"Source": source, **{each: counts[source, each] for each in kinds}}
                       for source in sources]
    return [*rows, {"Source": "all", **{each: sum(counts[source, each] for source in sources)
                                        for each in kinds}}]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], metavar="PATTERN",
                        help="names of tables and cases, such as 'cheng-wang-*' (default: all)")
    parser.add_argument("--coarse", action="store_true", help="only the rows that the tests run")
    parser.add_argument("--only", choices=["tables", "figures"])
    options = parser.parse_args()
    tables, cases = (
        [name for name in names if any(fnmatch(name, each) for each in options.patterns)]
        for names in (DATA["tables"], sorted(path.stem for path in CASES.glob("*.yaml"))))
    if not tables and not cases:
        parser.error(f"no table or case matches; the tables are {', '.join(DATA['tables'])}")
    RESULTS.mkdir(parents=True, exist_ok=True)
    missed = sum(compare(name, options.coarse) for name in tables if options.only != "figures")
    for case in cases if options.only != "tables" else []:
        save_figure(f"published-{case}", draw(case))
    if tables and options.only != "figures":
        print_table(tally(tables))
    if missed:
        sys.exit(f"{missed} entries lie outside the stated agreement")


if __name__ == "__main__":
    try:
        main()
    except (OSError, RuntimeError) as error:
        sys.exit(str(error))
