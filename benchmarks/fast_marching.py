#!/usr/bin/python3
"""scikit-fmm as a process of its own, for travel_times.py: fast_marching.py IN.npz OUT.npy.

It is given its inputs ready on its grid over the unit square, and saves the times at every
`stride`-th node. A node of speed 0 is masked.
"""
import sys
from typing import Any

import numpy as np
import skfmm


def main() -> None:
    given = np.load(sys.argv[1])
    speed, start, stride = given["speed"], given["start"], int(given["stride"])
    masks: Any = np.ma
    if speed.min() <= 0:
        start = masks.masked_array(start, speed <= 0)
    times = skfmm.travel_time(start, speed, dx=1 / (len(speed) - 1), order=2)
    np.save(sys.argv[2], masks.filled(times, np.inf)[::stride, ::stride])


if __name__ == "__main__":
    main()
