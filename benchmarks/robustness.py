#!/usr/bin/python3
"""Default settings against the viscosity solution: every scheme, degree and kind of mesh.

  smooth   orders before the first kink, and errors beside those of `stabiliser: none`
  kinked   errors under refinement after kinks have formed
  random   seeded random problems, run to ten times their first kink

A row is `met` if it has order k + 1/2, or errors that fall at every refinement. Some meshes are too
coarse for that, so it is `sound` if its order is the published scheme's, or if its errors fall from
the first mesh to the last. It exits with 1 if a row is not sound. All three parts take over an hour
of one core.
"""
import argparse
import itertools
import sys
from collections.abc import Callable, Iterable
from multiprocessing.pool import ThreadPool
from typing import Any

import numpy as np

import bench

sys.path.append(str(bench.ROOT / "tests"))
from reference.meshes import KINDS  # noqa: E402
from reference.problems import KINKED, SMOOTH  # noqa: E402
from reference.random_problems import FAMILIES, random_problem  # noqa: E402
from reference.study import Study, order  # noqa: E402

Row = dict[str, Any]

# Cells along a side of the coarsest mesh, by degree.
COARSEST = {1: 12, 2: 10, 3: 8, 4: 6, 5: 5, 6: 4}


def solve(case: bench.Case, points: Any) -> Any:
    """Gives NaN everywhere for a run that fails."""
    try:
        return bench.run_probed(case, points)[1]
    except SystemExit as failure:
        print(failure, file=sys.stderr)
        return np.full(len(points), np.nan)


def figures(values: Iterable[float]) -> str:
    return " ".join(f"{value:.1e}" for value in values)


def smooth_row(study: Any, name: str, settings: Row) -> Row:
    """A row whose order is still low is followed to one finer mesh."""
    degree = settings["degree"]
    for sizes in [(3, 6), (6, 12)]:
        levels = [size * COARSEST[degree] for size in sizes]
        mean, _ = study.errors(SMOOTH[name], levels, **settings)
        if order(mean, levels) > degree + 0.5:
            break
    published, _ = study.errors(SMOOTH[name], levels, stabiliser="none", **settings)
    observed, ratio = order(mean, levels), max(mean / published)
    as_accurate = degree == 1 or ratio <= 1.1
    return {"problem": name, **settings, "finest": levels[1], "mean": figures(mean),
            "order": observed, "order of none": order(published, levels), "over none": ratio,
            "met": bool(as_accurate and observed > degree + 0.5),
            "sound": bool(as_accurate and
                          observed > min(degree + 0.5, order(published, levels) - 0.1))}


def kinked_row(study: Any, name: str, settings: Row) -> Row:
    levels = [size * COARSEST[settings["degree"]] for size in (1, 2, 4)]
    mean, largest = study.errors(KINKED[name], levels, **settings)
    return {"problem": name, **settings, "mean": figures(mean), "largest": figures(largest),
            "order of mean": order(mean, levels), "order of largest": order(largest, levels),
            "met": bool(np.all(np.diff(mean) < 0) and np.all(np.diff(largest) < 0)),
            "sound": bool(mean[-1] < mean[0] and largest[-1] < largest[0])}


def random_row(study: Any, seed: int) -> Row:
    """A nonconvex problem has no formula for its answer, and only has to get to its end."""
    problem, settings = random_problem(seed)
    levels = [size * COARSEST[settings["degree"]] for size in (1, 2)]
    if problem.solution:
        mean, _ = study.errors(problem, levels, **settings)
        errors, met = figures(mean), mean[1] < mean[0] / 1.5
    else:
        errors, met = "", np.isfinite(study.values(problem, levels[1], **settings)).all()
    del settings["centre"]
    return {"seed": seed, "family": FAMILIES[seed % len(FAMILIES)], **settings, "mean": errors,
            "met": bool(met), "sound": bool(met)}


def row_name(part: str, row: Row) -> str:
    keys = ("problem", "seed", "scheme", "degree", "kind")
    return ", ".join([part, *(str(row[key]) for key in keys if key in row)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["smooth", "kinked", "random"])
    parser.add_argument("--degrees", type=int, nargs="+", default=list(COARSEST))
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS, help="of mesh")
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=bench.available_ranks())
    options = parser.parse_args()
    meshes = bench.RESULTS / "meshes"
    meshes.mkdir(parents=True, exist_ok=True)
    matrix = [{"scheme": scheme, "degree": degree, "kind": kind} for degree, scheme, kind
              in itertools.product(options.degrees, ("roe", "ldg"), options.kinds)]
    study = Study(solve, meshes, points=8192)
    work: dict[str, tuple[Callable[..., Row], Iterable[tuple[Any, ...]]]] = {
        "smooth": (smooth_row, itertools.product([study], SMOOTH, matrix)),
        "kinked": (kinked_row, itertools.product([study], KINKED, matrix)),
        "random": (random_row,
                   itertools.product([Study(solve, meshes, points=512)], range(options.seeds)))}
    if unknown := set(options.parts) - set(work):
        parser.error(f"no part {unknown.pop()}; choose among {', '.join(work)}")
    regressions = []
    for part in options.parts:
        with ThreadPool(options.jobs) as pool:
            rows = pool.starmap(*work[part], chunksize=1)
        bench.report(f"robustness-{part}", rows)
        met = sum(row["met"] for row in rows)
        print(f"{part}: {met} of {len(rows)} rows meet the mark\n", flush=True)
        regressions += [row_name(part, row) for row in rows if not row["sound"]]
    for name in regressions:
        print(f"Not sound: {name}")
    return int(bool(regressions))


if __name__ == "__main__":
    sys.exit(main())
