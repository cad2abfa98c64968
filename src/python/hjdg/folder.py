"""The tables of a result folder."""
import csv
import json
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._library import Floats
from .errors import InputError

Columns = dict[str, NDArray[Any]]


class Front(NamedTuple):
    """The zero contour at one time. Each line has a row x, y for each of its points."""

    time: float
    lines: list[Floats]


def split_by_number(rows: Floats) -> list[Floats]:
    """Cuts a table where the number in its first column changes, and drops that column."""
    return np.split(rows[:, 1:], np.flatnonzero(np.diff(rows[:, 0])) + 1) if len(rows) else []


def paths_by_goal(rows: Floats) -> dict[int, Floats]:
    return dict(zip(np.unique(rows[:, 0]).astype(int).tolist(), split_by_number(rows)))


def read_series(folder: Path, name: str) -> list[tuple[float, Path]]:
    """The time and the path of each file that NAME.pvd lists."""
    path = folder / f"{name}.pvd"
    entries = ElementTree.parse(path).iter("DataSet") if path.exists() else []
    return [(float(each.attrib["timestep"]), folder / each.attrib["file"]) for each in entries]


def _read_numbers(path: Path, width: int) -> Floats:
    rows = path.read_text().splitlines()[1:] if path.exists() else []
    return np.loadtxt(rows, delimiter=",", ndmin=2) if rows else np.empty((0, width))


def _read_columns(path: Path) -> Columns:
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8") as table:
        columns = zip(*(row for row in csv.reader(table) if row))
        return {name: np.array(cells, str if name == "name" else float) for name, *cells in columns}


@dataclass
class Tables:
    summary: dict[str, Any]
    history: Columns
    probes: Columns
    fronts: list[Front]
    paths: dict[int, Floats]


def read_tables(folder: Path) -> Tables:
    if not (folder / "history.csv").is_file():
        raise InputError(f"{folder}: has no history.csv; give the result folder of a run")
    summary = folder / "summary.json"  # a run that is under way has none
    try:
        fronts = [Front(time, split_by_number(_read_numbers(path.with_suffix(".csv"), 4)[:, 1:]))
                  for time, path in read_series(folder, "front")]
        return Tables(json.loads(summary.read_text()) if summary.exists() else {},
                      _read_columns(folder / "history.csv"), _read_columns(folder / "probes.csv"),
                      fronts, paths_by_goal(_read_numbers(folder / "paths.csv", 6)))
    except (ValueError, KeyError, ElementTree.ParseError) as error:
        raise InputError(f"{folder}: a file is damaged ({error}); copy the folder again") from None
