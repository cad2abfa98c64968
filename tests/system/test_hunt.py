"""A sample of benchmarks/hunt.py: every kind of medium, on all three kinds of mesh between them."""
import pytest

from reference import hunt, media

SEEDS = [*range(10), 14, 25]  # the last two add holes and periodic sides


@pytest.mark.parametrize("seed", SEEDS, ids=lambda seed: f"{seed}-{media.kind_of(seed)}")
def test_a_random_medium(hjdg, seed):
    record = hunt.judge(media.random_medium(seed), hjdg, refinements=1)
    assert not hunt.failures(record), record
