"""The kernel cache under the compilers, wrappers and shared folders of a cluster."""
import os
import platform

import pytest

from program import WAVE, wait_until

# On an interval at degree 1 a kernel compiles quickly.
LINE = {"mesh": {"box": [0, 1], "cells": [40], "periodic": ["x"]}, "degree": 1,
        "hamiltonian": "px^2 / 2", "initial": "sin(2*pi*x)", "end_time": 0.1}


def wrapper(hjdg, script):
    """The environment for a compiler that is a shell script, with a cache of its own."""
    path = hjdg.folder / "wrapper"
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return {"HJDG_CC": "./wrapper", "HJDG_CACHE": str(hjdg.folder / "cache")}


def test_a_slower_compiler_leaves_the_entry_that_others_have_loaded(hjdg):
    env = wrapper(hjdg, '[ -z "$GATE" ] || read -r _ < "$GATE"; exec cc "$@"')
    cache, gate = hjdg.folder / "cache", hjdg.folder / "gate"
    os.mkfifo(gate)
    slow = hjdg.start_run(LINE, env={**env, "GATE": str(gate)})
    wait_until(lambda: list(cache.glob("*/kernel.c")))
    first = hjdg.run(LINE, env=env).summary
    entry, = cache.glob("*.so")
    with entry.open() as loaded:
        gate.write_text("go\n")
        second = slow.wait().summary
        assert os.path.samestat(os.fstat(loaded.fileno()), entry.stat())
    assert second["compiled"] and second["checksum"] == first["checksum"]
    assert list(cache.iterdir()) == [entry]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the flags are those of x86")
@pytest.mark.parametrize("script", ['exec cc -march=native -ffast-math "$@"',
                                    'exec cc "$@" -march=native'])
def test_flags_of_a_wrapper_change_no_bit(hjdg, script):
    plain = {"HJDG_SIMD": "plain"}
    wrapped = hjdg.run(LINE, env={**wrapper(hjdg, script), **plain}).summary
    assert wrapped["compiled"]
    assert wrapped["checksum"] == hjdg.run(LINE, compiled=True, env=plain).summary["checksum"]


def test_a_default_of_fast_math_hides_no_breakdown(hjdg):
    case = {**LINE, "hamiltonian": "px + sqrt(0.05 - t) * phi", "time_step": 0.001}
    result = hjdg.run(case, env=wrapper(hjdg, 'exec cc -ffast-math "$@"'), expect=3)
    assert "H is interpreted" not in result.stderr
    assert result.error == hjdg.run(case, expect=3).error


def test_fast_math_that_cannot_be_overridden_is_not_used(hjdg):
    result = hjdg.run(WAVE, env=wrapper(hjdg, 'exec cc "$@" -ffast-math'))
    assert not result.summary["compiled"] and "fast math is on" in result.stderr
