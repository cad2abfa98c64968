"""Reads published.yaml, and runs the cases in jobs/published that its tables come from."""
import json
import math
import os
import subprocess
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from bench import PROGRAM, ROOT, Summary

CASES = ROOT / "jobs" / "published"
DATA = yaml.safe_load(Path(__file__).with_name("published.yaml").read_text())
DEFAULTS: dict[str, Any] = {"vary": "mesh.cells", "norms": ["l1", "l2", "linf"], "measure": 1,
                            "within": None, "coarse": 2}
ERRORS_ONLY = {"output.solution": False, "output.history_steps": 10**9}
BREAKDOWN = 3  # the exit code

Settings = Mapping[str, object]


@dataclass(frozen=True)
class Entry:
    """One published error."""
    norm: str
    printed: str
    scale: float  # from our norm to the source's
    within: float | None  # None if it is not expected to reproduce

    def ours(self, summary: Summary | None) -> float:
        return float(summary["error"][self.norm]) * self.scale if summary else math.nan

    def ratio(self, summary: Summary | None) -> float:
        return self.ours(summary) / float(self.printed.rstrip("!"))

    def is_missed(self, summary: Summary | None) -> bool:
        return self.within is not None and not 1 / self.within <= self.ratio(summary) <= self.within


@dataclass(frozen=True)
class Row:
    """One run, and the errors published for it."""
    case: str
    series: str
    label: str
    settings: Settings
    entries: list[Entry]
    coarse: bool

    def run(self) -> Summary | None:
        """A coarse row is over before a compiler would be."""
        with tempfile.TemporaryDirectory() as scratch:
            return run(self.case, {**self.settings, **ERRORS_ONLY}, Path(scratch), not self.coarse)


def run(case: str, settings: Settings, out: Path, compiled: bool) -> Summary | None:
    """Returns summary.json, or None if the solution broke down."""
    command = [str(PROGRAM), "run", str(CASES / f"{case}.yaml"), "--out", str(out), "--force"]
    for key, value in dict(settings, checkpoint=False).items():
        command += ["--set", f"{key}={value if isinstance(value, str) else json.dumps(value)}"]
    variables = {**os.environ, **({} if compiled else {"HJDG_CC": "none"})}
    done = subprocess.run(command, capture_output=True, text=True, env=variables)
    if done.returncode == BREAKDOWN:
        return None
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr}")
    summary: Summary = json.loads((out / "summary.json").read_text())
    return summary


def read_case(case: str) -> Any:
    return yaml.safe_load((CASES / f"{case}.yaml").read_text())


def describe(settings: Settings) -> str:
    return ", ".join(f"{key} {value}" for key, value in settings.items()
                     if key not in ("time_step", "exact"))


def read_entries(series: Mapping[str, Any], text: object) -> list[Entry]:
    norms, within = series["norms"], series["within"]
    scales = {"l1": series["measure"], "l2": math.sqrt(series["measure"]), "linf": 1}
    factors = within if isinstance(within, list) else [within] * len(norms)
    return [Entry(norm, printed, scales[norm], None if printed.endswith("!") else factor)
            for norm, printed, factor in zip(norms, str(text).split(), factors, strict=True)]


def read_rows(name: str) -> Iterator[Row]:
    table = DATA["tables"][name]
    for own in table["series"]:
        series = {**DEFAULTS, **table, **own}
        for index, (label, text) in enumerate(series["rows"].items()):
            settings = {key: value.format(n=label) if isinstance(value, str) else value
                        for key, value in {**table.get("set", {}), **own["set"]}.items()}
            yield Row(series["case"], describe(own["set"]), str(label),
                      {**settings, series["vary"]: label}, read_entries(series, text),
                      index < series["coarse"])
