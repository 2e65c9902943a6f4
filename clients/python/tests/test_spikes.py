"""Spikes as columns, and what is refused as one."""

import numpy as np
import pytest

from spikeloop import InvalidArgumentError, LimitError, Spikes


def test_counts_become_that_many_spikes():
    random = np.random.default_rng(1)
    for _ in range(50):
        counts = random.integers(4, size=random.integers(1, 6, size=2))
        spikes, again = Spikes.from_counts(counts), np.zeros_like(counts)
        np.add.at(again, (spikes.replicas, spikes.channels), 1)
        assert (again == counts).all()
        assert spikes.of_replica(len(counts) - 1) == Spikes.from_counts(counts[-1])


@pytest.mark.parametrize(
    ("make", "says"),
    [
        (lambda: Spikes([0.5], [0]), "not 0.5"),
        (lambda: Spikes([np.nan], [0]), "not nan"),
        (lambda: Spikes([2**32], [0]), "not 4294967296"),
        (lambda: Spikes([0], np.array([2**32 - 1], np.uint32)), "not 4294967295"),
        (lambda: Spikes(["1"], [0]), "integers"),
        (lambda: Spikes([[0]], [[0]]), "one axis"),
        (lambda: Spikes([0, 1], [0]), "2 ticks"),
        (lambda: Spikes([0], weights=[1, 2]), "weights"),
        (lambda: Spikes.from_counts([1, -1]), "negative"),
        (lambda: Spikes.from_counts([[1], [1, 2]]), "array"),
        (lambda: Spikes.from_counts(3), "shape"),
    ],
)
def test_nothing_is_rounded_wrapped_or_padded(make, says):
    with pytest.raises(InvalidArgumentError, match=says):
        make()


def test_huge_counts_are_refused_before_they_take_memory():
    with pytest.raises(LimitError, match="8589934588"):
        Spikes.from_counts([2**31 - 1] * 4)
