#!/usr/bin/python3
"""`solve: arrival` in seeded random media at default settings, against a graph search.

Prints a line for each problem and a table by kind, and exits with 1 if any problem fails. Errors
are in per cent of the time plus that of crossing two pixels. tests/reference/hunt.py explains the
columns and has the demands.
"""
import argparse
import functools
import sys
import tempfile
from collections import Counter
from multiprocessing.pool import Pool
from pathlib import Path
from typing import Any

import numpy as np

import bench

sys.path += [str(bench.ROOT / "tests"), str(bench.ROOT / "tests" / "system")]
from program import Program  # noqa: E402
from reference import hunt, media  # noqa: E402

SHARES = ("most", "early", "late", "back", "walked", "short_cut", "checked")
COUNTS = ("leaks", "missing", "lost")

Row = dict[str, Any]


def solver_row(options: argparse.Namespace, seed: int) -> Row:
    problem = media.random_medium(seed)
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep / str(seed)).resolve() if options.keep else Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        record = hunt.judge(problem, Program(folder), options.refinements, options.compiled)
    means = [*record.means, *[np.nan] * 3]
    return {"seed": seed, "kind": problem.kind,
            **{f"mean{refine or ''}": 100 * float(means[refine])
               for refine in range(options.refinements + 1)},
            **{name: 100 * float(getattr(record, name)) for name in SHARES},
            **{name: getattr(record, name) for name in COUNTS}, "notices": len(record.notices),
            "seconds": record.seconds, "fails": " ".join(hunt.failures(record)),
            "problem": str(problem), "message": record.broke or " | ".join(record.notices)}


def reference_row(seed: int) -> Row:
    """How much later the reference is than the best of itself and a search on a finer grid."""
    problem = media.random_medium(seed)
    times, finer = problem.reference(), problem.reference(fine=14)
    known = np.isfinite(times)
    best = np.minimum(times, finer)[known]
    late = (times[known] - best) / hunt.scale_of(problem, times)[known]
    missing = int(np.sum(np.isfinite(finer) & ~known))
    return {"seed": seed, "kind": problem.kind, "mean": 100 * late.mean(),
            "most": 100 * np.quantile(late, 0.99), "late": 100 * late.max(), "missing": missing,
            "fails": "reference" * bool(missing or late.mean() > hunt.REFERENCE_ERROR),
            "problem": str(problem), "message": ""}


def row_of(options: argparse.Namespace, seed: int) -> Row:
    return reference_row(seed) if options.reference else solver_row(options, seed)


def line(row: Row) -> str:
    figures = [f"{name} {value:.3f}" if isinstance(value, float) else f"{name} {value}"
               for name, value in list(row.items())[2:] if value and not isinstance(value, str)]
    verdict = f"FAILS {row['fails']}" if row["fails"] else "ok"
    reason = f": {row['message']}" if row["fails"] == "broke" else ""
    title = f"{row['seed']:3} {row['kind']} ({row['problem']})"
    return f"{title}: {verdict}{reason}; {', '.join(figures)}"


def kind_row(kind: str, rows: list[Row]) -> Row:
    """Means of the means and of the seconds, sums of the counts, and the worst of the rest."""
    def over_all(name: str) -> object:
        values = [row[name] for row in rows if not np.isnan(row[name])] or [np.nan]
        if isinstance(values[0], int):
            return sum(values)
        return float(np.mean(values) if name.startswith(("mean", "seconds")) else max(values))

    fails = Counter(name for row in rows for name in row["fails"].split())
    return {"kind": kind, "passed": f"{sum(not row['fails'] for row in rows)}/{len(rows)}",
            **{name: over_all(name) for name, value in list(rows[0].items())[2:]
               if not isinstance(value, str)},
            "fails": ", ".join(f"{name} {count}" for name, count in fails.most_common())}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("first", type=int, nargs="?", help="seed; without it, 0 to 299")
    parser.add_argument("last", type=int, nargs="?", help="seed; without it, the first alone")
    parser.add_argument("--kinds", nargs="+", choices=media.KINDS, default=media.KINDS)
    parser.add_argument("--refinements", type=int, choices=(0, 1, 2), default=2)
    parser.add_argument("--jobs", type=int, default=bench.available_ranks())
    parser.add_argument("--compiled", action="store_true", help="compile H, as a user's run does")
    parser.add_argument("--keep", type=Path, metavar="FOLDER",
                        help="leave each problem's cases, results and errors in FOLDER/SEED")
    parser.add_argument("--reference", action="store_true",
                        help="judge the reference instead, by a search on a finer grid")
    options = parser.parse_args()
    first, last = (0, 299) if options.first is None else (options.first, options.last)
    seeds = [seed for seed in range(first, (first if last is None else last) + 1)
             if media.kind_of(seed) in options.kinds]
    if not seeds:
        parser.error("none of these seeds is of these kinds")
    rows = []
    with Pool(options.jobs) as pool:
        for row in pool.imap(functools.partial(row_of, options), seeds):
            print(line(row), flush=True)
            rows.append(row)
    groups = {kind: [row for row in rows if row["kind"] == kind] for kind in options.kinds}
    print()
    bench.report("hunt-reference" if options.reference else "hunt", rows,
                 [bench.rounded(kind_row(kind, own))
                  for kind, own in {**groups, "all": rows}.items() if own])
    return int(any(row["fails"] for row in rows))


if __name__ == "__main__":
    sys.exit(main())
