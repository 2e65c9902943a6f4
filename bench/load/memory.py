"""Peak memory of both processes of a run, against that of a run ten times longer."""

import tempfile

from bench.common import PROGRAM, peak_memory_kib, report
from bench.result import Row, Target, figure

NO_REINFORCEMENT = (
    "timeline.0.events="
    "[{fault: {kind: dead, target: reward}}, {fault: {kind: dead, target: punishment}}]"
)
CASES = {
    "`grid10`": ("grid10", 3 * 10**6, []),
    "`grid10` without rewards or punishments": ("grid10", 3 * 10**6, ["--set", NO_REINFORCEMENT]),
    "`grid10` without rewards or punishments, `actor_critic`": (
        "grid10",
        3 * 10**6,
        ["--set", NO_REINFORCEMENT, "--set", "agent.rule=actor_critic"],
    ),
    "`soccer`": ("soccer", 10**6, []),
}
FLAT = 1.05


def peaks_kib(config: str, ticks: int, flags: list[str]) -> list[int]:
    """Of the agent and of the server."""
    with tempfile.TemporaryDirectory() as out:
        command = [str(PROGRAM), "run", config, "--ticks", str(ticks), "--out", out, *flags]
        return peak_memory_kib(command, processes=2)


def report_on(peaks: dict[str, list[list[int]]]) -> None:
    table: list[Row] = [["Run", "Agent", "Agent, long run", "Server", "Server, long run"]]
    targets = []
    for name, (short, long) in peaks.items():
        pairs = list(zip(short, long, strict=True))
        table.append([name, *(figure("{:.1f} MiB", kib / 1024) for pair in pairs for kib in pair)])
        flat = all(after <= FLAT * before for before, after in pairs)
        targets.append(Target(f"{name}: the long run needs at most {FLAT - 1:.0%} more", flat))
    report("memory", peaks, table, targets=targets)


def main() -> None:
    report_on(
        {
            name: [peaks_kib(config, scale * ticks, flags) for scale in (1, 10)]
            for name, (config, ticks, flags) in CASES.items()
        }
    )


if __name__ == "__main__":
    main()
