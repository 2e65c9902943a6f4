"""The examples learn. bench/learners.py runs them on more seeds, beside their controls."""

import sys

from support import PROJECT, run


def rows_of(example, *flags):
    printed = run(sys.executable, PROJECT / "examples" / example, *flags).stdout
    return [(line.split()[0], float(line.split()[-1])) for line in printed.splitlines()]


def test_ppo_learns_the_grid_and_then_meets_the_fault():
    rows = rows_of("ppo.py", "--frames", "30000", "--frames-after", "1")
    (_, first), *_, (phase, learned), (next_phase, crossed) = rows
    assert (phase, next_phase) == ("healthy", "crossed")
    assert max(first, crossed) < 0.2 and learned >= 0.8


def test_the_brian2_network_learns():
    (_, first), *_, (_, last) = rows_of("brian2_agent.py", "--frames", "2000")
    assert first < 0.2 and last > 0.35
