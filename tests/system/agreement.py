"""A check that every feature which steps in time must pass."""


def assert_same_bits(hjdg, case, pause, *words, probes=None):
    """Stops at the time `pause` on two ranks, and resumes on three."""
    whole = hjdg.run(case, *words, probes=probes)
    first = hjdg.run({**case, "end_time": pause}, *words, probes=probes, ranks=2)
    resumed = hjdg.resume(first.folder, "--set", f"end_time={case['end_time']}", ranks=3)
    assert resumed.summary["checksum"] == whole.summary["checksum"]
    if probes is not None:
        assert resumed.last_probes.tobytes() == whole.last_probes.tobytes()
