#!/usr/bin/python3
"""The narrow band against the whole mesh, on a circle in [-1, 1]^2 that grows from 0.2 to 0.8.

Both have the same mesh; `speed.py band` compares them at the same error. Seconds are those of
stepping. The front's length and area are compared with the exact ones. With several ranks, the
imbalance is the band's cells on the busiest rank over those on the mean rank.
"""
import argparse
import math
from typing import Any

import bench

FIRST_RADIUS, LAST_RADIUS = 0.2, 0.8


def circle(cells: int, scheme: str, degree: int, band: bool) -> bench.Case:
    return {"mesh": {"box": [-1, 1, -1, 1], "cells": [cells, cells]},
            "hamiltonian": "sqrt(px^2 + py^2)", "initial": f"hypot(x, y) - {FIRST_RADIUS}",
            "end_time": LAST_RADIUS - FIRST_RADIUS, "scheme": scheme, "degree": degree,
            "narrow_band": band, "output": {"solution": False, "front": True}, "checkpoint": False}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, nargs="+", default=[64, 128, 256],
                        help="along each side")
    parser.add_argument("--scheme", default="roe")
    parser.add_argument("--degree", type=int, default=2)
    parser.add_argument("--ranks", type=int, default=1)
    arguments = parser.parse_args()

    rows: list[dict[str, Any]] = []
    before = [math.nan, math.nan]
    for cells in arguments.cells:
        whole, band = (bench.run_case(circle(cells, arguments.scheme, arguments.degree, narrow),
                                      ranks=arguments.ranks) for narrow in (False, True))
        seconds = [summary["seconds"]["stepping"] for summary in (whole, band)]
        rows.append({"cells": cells, "whole_s": seconds[0], "whole_growth": seconds[0] / before[0],
                     "band_s": seconds[1], "band_growth": seconds[1] / before[1],
                     "speed_up": seconds[0] / seconds[1], **band["narrow_band"],
                     "length_error": band["front"]["length"] / (2 * math.pi * LAST_RADIUS) - 1,
                     "area_error": band["front"]["area"] / (math.pi * LAST_RADIUS**2) - 1})
        before = seconds
    headings = {"cells": "Cells along a side", "whole_s": "Whole mesh, s", "band_s": "Band, s",
                "speed_up": "Speed-up", "band_growth": "Cost of the doubling",
                "length_error": "Band's relative error in length", "area_error": "In area",
                **({"imbalance": "Imbalance"} if arguments.ranks > 1 else {})}
    bench.report("band", rows, bench.digest(rows, headings))


if __name__ == "__main__":
    main()
