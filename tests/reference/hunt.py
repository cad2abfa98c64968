"""Judges `solve: arrival` on a problem of media.py, at default settings.

An error is a share of the time since the first start, plus the time to cross two pixels at the
point's own speed. It is positive where the solver is late.
"""
import subprocess
import time
from dataclasses import dataclass, field

import numpy as np
import yaml
from scipy.spatial import cKDTree

GOALS, RETURNS = 20, 3  # how many points get a path, and a run back to the sources
SLACK = 0.02  # pixels by which a vertex of a path may miss a road or a corner
SHORT_CUT = 5  # pixels
REFERENCE_ERROR = 3e-4  # allowed for its mean, which benchmarks/hunt.py --reference measures


@dataclass
class Record:
    seed: int
    kind: str
    bound: float  # on `most`
    broke: str = ""  # the message of a run that failed
    most: float = np.nan  # the 99th percentile of the size of the errors
    early: float = np.nan
    late: float = np.nan
    means: list = field(default_factory=list)  # of that size, for `refine` 0, 1, ...
    leaks: int = 0  # times in barriers, or where no front comes
    missing: int = 0
    back: float = np.nan  # the worst difference between there and back
    lost: int = 0  # goals with a time, but no path from a source
    walked: float = np.nan  # the worst difference between a path's time and that of walking it
    short_cut: float = np.nan  # the most by which a straight way from another answer is quicker
    checked: float = np.nan  # the larger side of `checked_error`
    notices: list = field(default_factory=list)
    seconds: float = np.nan


def failures(record):
    """The names of the demands that are not met."""
    if record.broke:
        return ["broke"]
    means = record.means
    met = {"99%": record.most <= record.bound, "early": record.early < 0.1,
           "leaks": not record.leaks, "missing": not record.missing,
           "refine": all(fine < max(coarse, REFERENCE_ERROR)
                         for coarse, fine in zip(means, means[1:])),
           "back": record.back <= 0.005, "lost": not record.lost, "walked": record.walked <= 0.02,
           "checked": means[0] <= 3 * record.checked + REFERENCE_ERROR}
    return [name for name, held in met.items() if not held]


def scale_of(problem, times):
    with np.errstate(divide="ignore"):
        return times - problem.sources[:, 2].min() + 2 / problem.medium.speed_at(problem.points)


class Broke(Exception):
    pass


def write_table(path, /, **columns):
    np.savetxt(path, np.column_stack(list(columns.values())), "%.17g", ",", comments="",
               header=",".join(columns))


class Trial:
    """One problem in the folder of a Program of tests/system. Times are in the medium's units."""

    def __init__(self, problem, hjdg, compiled):
        self.problem, self.hjdg, self.compiled = problem, hjdg, compiled
        self.medium, self.sources, self.points = problem.medium, problem.sources, problem.points
        self.expected = problem.reference()
        self.reached = np.isfinite(self.expected)
        self.scale = scale_of(problem, self.expected)
        self.goals = np.flatnonzero(self.reached)[:GOALS]
        for name, points in [("points", self.points), ("goals", self.points[self.goals]),
                             ("sources", self.sources[:, :2])]:
            x, y = problem.to_map(points).T
            write_table(hjdg.folder / f"{name}.csv", x=x, y=y)

    def run(self, name, case, **output):
        path = self.hjdg.folder / f"{name}.yaml"
        path.write_text(yaml.safe_dump({**case, "output": {"solution": False, **output}},
                                       sort_keys=False, default_flow_style=None))
        try:
            result = self.hjdg.run(path, "--force", out=name, expect=None, compiled=self.compiled)
        except subprocess.TimeoutExpired:
            raise Broke(f"{name}: no end") from None
        if result.code:
            raise Broke(f"{name}: exit {result.code}: {result.stderr.strip()}")
        return result, result.probes["arrival"] / self.problem.time_unit

    def errors(self, times):
        """nan where either has no time."""
        with np.errstate(invalid="ignore"):
            return (times - self.expected) / self.scale

    def write_errors(self, name, times):
        (x, y), unit = self.problem.to_map(self.points).T, self.problem.time_unit
        write_table(self.hjdg.folder / name, x=x, y=y, column=self.points[:, 0],
                    row=self.points[:, 1], reference=unit * self.expected, arrival=unit * times,
                    share=self.errors(times))

    def there_and_back(self, goal, times):
        case = self.problem.case(self.hjdg.folder, back_from=self.points[goal])
        _, back = self.run(f"back{goal}", case, probes="sources.csv")
        back = np.nan_to_num(back + self.sources[:, 2], nan=np.inf).min()
        return abs(back - times[goal]) / self.scale[goal]

    def periods_in(self, steps):
        return self.medium.size * self.medium.periodic * np.round(steps / self.medium.size)

    def walk(self, rows, goal, arrival):
        """How much longer the path takes than the goal's time, or than its own last time if that
        is further off. nan if it does not lead from a source to the goal."""
        if not len(rows):
            return np.nan
        path = self.problem.to_pixels(rows[:, 2:4])
        misses = [path[0] - self.sources[:, :2], path[-1:] - self.points[goal]]
        to_source, to_goal = (np.hypot(*(miss - self.periods_in(miss)).T) for miss in misses)
        if max(to_source.min(), to_goal[0]) > SLACK:
            return np.nan
        steps = np.diff(path, axis=0)
        path[1:] -= np.cumsum(self.periods_in(steps) * (np.diff(rows[:, 1]) == 0)[:, None], axis=0)
        walked = self.sources[to_source.argmin(), 2] + self.medium.walk(path, SLACK)
        told = arrival, rows[-1, 1] / self.problem.time_unit
        return max((walked - each for each in told), key=abs) / self.scale[goal]

    def walk_all(self, result, times):
        lines = (result.folder / "paths.csv").read_text().splitlines()[1:]
        table = np.array([line.split(",")[:4] for line in lines], float).reshape(-1, 4)
        shares = np.array([self.walk(table[table[:, 0] == number], goal, times[goal])
                           for number, goal in enumerate(self.goals)])
        write_table(self.hjdg.folder / "walks.csv", path=np.arange(len(shares)), share=shares)
        return shares[np.isfinite(times[self.goals])]

    def short_cut(self, times):
        known = np.flatnonzero(self.reached & np.isfinite(times))
        pairs = known[cKDTree(self.points[known]).query_pairs(SHORT_CUT, output_type="ndarray")]
        gains = [(times[j] - times[i] - self.medium.straight(*self.points[[i, j]]))
                 / self.scale[[i, j]].max() for i, j in (sorted(pair, key=times.item)
                                                         for pair in pairs.tolist())]
        gains += [(times[j] - start - self.medium.straight(at, self.points[j])) / self.scale[j]
                  for *at, start in self.sources for j in known]
        return max([0, *gains])

    def fill(self, record, refinements):
        case, begun = self.problem.case(self.hjdg.folder), time.monotonic()
        result, times = self.run("case", case, probes="points.csv", paths="goals.csv")
        record.seconds = time.monotonic() - begun
        record.notices = [line.split("note: ", 1)[1] for line in result.stderr.splitlines()
                          if "note: " in line and "H is interpreted" not in line
                          and "no formula uses" not in line]
        sides = result.summary.get("checked_error") or {"early": None}
        record.checked = np.max(abs(np.array([sides.get("early"), sides.get("late")], float)))
        for refine in range(refinements + 1):
            name, own = f"refine{refine}", times
            if refine:
                _, own = self.run(name, {**case, "refine": refine}, probes="points.csv")
            self.write_errors(f"errors{refine}.csv", own)
            record.leaks = max(record.leaks, int(np.sum(np.isfinite(own) & ~self.reached)))
            record.missing = max(record.missing, int(np.sum(~np.isfinite(own) & self.reached)))
            record.means.append(np.nanmean(abs(self.errors(own))))
        errors = self.errors(times)
        record.most = np.nanquantile(abs(errors), 0.99)
        record.early, record.late = max(0, -np.nanmin(errors)), max(0, np.nanmax(errors))
        walks = self.walk_all(result, times)
        record.lost = int(np.isnan(walks).sum())
        record.walked = np.nanmax(abs(walks), initial=0)
        record.short_cut = self.short_cut(times)
        goals = self.goals[np.isfinite(times[self.goals])][:RETURNS]
        record.back = max((self.there_and_back(goal, times) for goal in goals), default=0)


def judge(problem, hjdg, refinements=0, compiled=False):
    """Leaves the cases, their results and the errors at all points in the folder of `hjdg`."""
    record = Record(problem.seed, problem.kind, 0.04 if problem.medium.ratio > 3 else 0.02)
    try:
        Trial(problem, hjdg, compiled).fill(record, refinements)
    except Broke as error:
        record.broke = str(error)
    return record
