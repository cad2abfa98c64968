"""Different ways to the same answer: ranks, compilers, instruction sets and PETSc's own methods."""
from pathlib import Path

import numpy as np
import pytest

from reference.meshes import make_mesh
from reference.problems import KINKED

PROCESSOR = Path("/proc/cpuinfo").read_text().split()
INSTRUCTION_SETS = ["plain"] + [name for name, flag in (("avx2", "avx2"), ("avx512", "avx512dq"))
                                if flag in PROCESSOR]

# Uses walls with and without data, a coefficient that jumps, t, phi and library functions.
EVERYTHING = {
    "hamiltonian": "if(x < 0, 1, 0.5)*sqrt(px^2 + py^2) + sin(py + t)/4 + phi*y/3",
    "initial": "hypot(abs(x) - 0.4, y) - 0.2", "end_time": 0.1,
    "mesh": {"box": [-1, 1, -1, 1], "cells": [22, 27]},
    "boundary": {"left": {"value": "hypot(0.6, y) - 0.2 - 2*t"}},
}
POINTS = np.column_stack(KINKED["circle"].points(200))


def values(result):
    return result.last_probes["phi"]


@pytest.mark.parametrize("settings", [
    {"scheme": "roe"}, {"scheme": "ldg", "flux": "global-lf"}, {"stabiliser": "minmod"}])
def test_checksum_is_the_same_on_any_number_of_ranks(hjdg, settings):
    case = {**EVERYTHING, **settings}
    assert len({hjdg.run(case, ranks=ranks).summary["checksum"] for ranks in (1, 2, 3, 7)}) == 1


def test_compiled_checksum_after_kinks_is_the_same_on_any_number_of_ranks(hjdg, mesh_folder):
    case = {**KINKED["surface"].case(), "end_time": 0.2,
            "mesh": make_mesh(mesh_folder, "torus", (0, 1), "uniform", 32)}
    summaries = [hjdg.run(case, ranks=ranks, compiled=True).summary for ranks in (1, 2, 3, 7)]
    assert all(summary["compiled"] for summary in summaries)
    assert len({summary["checksum"] for summary in summaries}) == 1


def test_more_ranks_than_cells(hjdg):
    case = {**KINKED["surface"].case(),
            "mesh": {"box": [0, 1, 0, 1], "cells": [1, 1], "periodic": ["x", "y"]}}
    assert hjdg.run(case, ranks=3).summary["checksum"] == hjdg.run(case).summary["checksum"]


@pytest.mark.parametrize("scheme, degree, simd", [
    *(("roe", 2, simd) for simd in INSTRUCTION_SETS), ("ldg", 3, ""), ("roe", 5, "")])
def test_compiled_and_interpreted_kernels_agree(hjdg, scheme, degree, simd):
    case = {**EVERYTHING, "scheme": scheme, "degree": degree, "end_time": 0.02}
    compiled, interpreted = (hjdg.run(case, probes=POINTS, compiled=choice, env={"HJDG_SIMD": simd})
                             for choice in (True, False))
    assert compiled.summary["compiled"] and not interpreted.summary["compiled"]
    assert abs(values(compiled) - values(interpreted)).max() < 1e-12


def test_instruction_sets_agree(hjdg):
    first, *others = (values(hjdg.run(EVERYTHING, probes=POINTS, env={"HJDG_SIMD": simd}))
                      for simd in [""] + INSTRUCTION_SETS)
    assert abs(np.array(others) - first).max() < 1e-10


@pytest.mark.parametrize("compiler", ["no-such-compiler", "false"])
def test_without_a_working_compiler_the_run_says_so_once(hjdg, compiler):
    result = hjdg.run(EVERYTHING, ranks=2, env={"HJDG_CC": compiler})
    assert not result.summary["compiled"]
    assert (result.stdout + result.stderr).count("H is interpreted") == 1


def test_damaged_cache_entry_is_replaced(hjdg, tmp_path):
    case = {**EVERYTHING, "degree": 1, "hamiltonian": "px"}
    options = {"compiled": True, "env": {"HJDG_CACHE": str(tmp_path / "cache")}}
    before = hjdg.run(case, **options).summary
    entry, = (tmp_path / "cache").iterdir()
    entry.write_bytes(entry.read_bytes()[:5000])
    after = hjdg.run(case, **options).summary
    assert after["compiled"] and after["checksum"] == before["checksum"]


@pytest.mark.parametrize("method, variant, stages", [
    ("ssp32", "rks2", 3), ("ssp43", "rks3", 4), ("ssp93", "rks3", 9), ("ssp104", "rk104", None)])
def test_fused_method_matches_the_stock_one(hjdg, method, variant, stages):
    case = {**KINKED["surface"].case(), "end_time": 0.1, "time_method": method,
            "mesh": {"box": [-1, 1, -1, 1], "cells": [16, 16], "periodic": ["x", "y"]}}
    options = ["-ts_type", "ssp", "-ts_ssp_type", variant]
    options += ["-ts_ssp_nstages", stages] if stages else []
    stock = hjdg.run(case, *options, probes=POINTS)
    fused = hjdg.run(case, probes=POINTS)
    assert stock.summary["time_method"] != fused.summary["time_method"]
    assert abs(values(stock) - values(fused)).max() < 1e-12
