"""One round of the search for the values in agents/self_model/tuning.h.

Usage: python -m bench.repair.self_model_search [--seeds N] [--verbose] [NAME[=LOW,HIGH]]...

It plays the faults of the study `repair`, in shortened phases, once with the present values and
once with each named value at its lower and at its higher level. Move a value if that helps one
figure and harms no other, and run another round. Each line takes about a minute for each seed.
"""

import argparse
import json
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean
from typing import Any

from bench.common import BUILD, CORES, SEARCH_SEED, output_of
from bench.repair.damage import CONFIGS, FRAME_TICKS, conditions_of
from bench.repair.standings import NAMEABLE, NOTICE_FRAMES

Phase = dict[str, Any]

LEVELS = {
    "learning_rate": (0.003, 0.012),
    "surprise_slack": (0.1, 0.4),
    "surprise_limit": (15, 40),
    "surprise_frames": (40, 120),
    "loss_limit": (6, 20),
    "single_share": (0.1, 0.5),
    "boldness": (0.5, 1),
    "fit_margin": (0.5, 2),
    "test_share": (0.005, 0.1),
    "fallback_lead": (0, 3),
}
_FRAMES = {"grid": (30_000, 10_000), "soccer": (60_000, 20_000)}
"""Of the healthy phase, and of each phase with a fault."""


def timeline_of(body: str, only: Sequence[str]) -> list[Phase]:
    """Has a phase for each fault whose name contains one of the words in `only`."""
    healthy, damaged = (frames * FRAME_TICKS[body] for frames in _FRAMES[body])
    timeline: list[Phase] = [{"phase": "healthy", "ticks": healthy}]
    for labels, config in conditions_of("repair"):
        name = f"{labels['fault']}_{labels.get('strength', '')}".strip("_")
        if labels["body"] == body and any(word in name for word in only):
            faults = [event["fault"] for event in config["timeline"][-1].get("events", [])]
            events = [{"fault": fault | {"id": f"{name}{i}"}} for i, fault in enumerate(faults)]
            timeline.append({"phase": name, "ticks": damaged, "events": events})
    return timeline


def play(body: str, timeline: Sequence[Phase], seed: int, tuning: Sequence[str]) -> list[Phase]:
    changes = [f"seed={seed}", f"timeline={json.dumps(timeline)}", *tuning]
    output = output_of([BUILD / "bench" / "bench_self_model", CONFIGS[body], *changes])
    return list(map(json.loads, output.splitlines()))


def figures_of(body: str, phases: Sequence[Phase]) -> str:
    healthy = [each for each in phases if each["phase"] in ("healthy", "none")]
    damaged = [each for each in phases if each not in healthy]
    firsts = [(each["phase"], each["findings"][0]) for each in damaged if each["findings"]]
    noticed = sum(found["noticed"] <= NOTICE_FRAMES[body] for _, found in firsts)
    kinds = [(name.split("_")[0], found["kind"]) for name, found in firsts]
    named = [true == found for true, found in kinds if true in NAMEABLE]
    return (
        f"{body}: score {fmean(fmean(each['scores'][-2:]) for each in damaged):.3f}, "
        f"noticed {noticed / len(damaged):.0%}, named {fmean(named or [0]):.0%}, "
        f"false alarms {sum(len(each['findings']) for each in healthy)}"
    )


def show_each(phases: Sequence[Phase]) -> None:
    for name in dict.fromkeys(each["phase"] for each in phases):
        own = [each for each in phases if each["phase"] == name]
        scores = " ".join(f"{fmean(each['scores'][-2:]):.2f}" for each in own)
        stories = (
            " ".join(f"{f['kind']}@{f['noticed']}/{f['frame']}" for f in each["findings"][:4])
            for each in own
        )
        seconds = fmean(each["seconds"] for each in own)
        print(f"  {name:<18} {scores}  {seconds:.1f} s  {' | '.join(stories)}")


def levels_of(word: str) -> list[str]:
    name, _, given = word.partition("=")
    if name not in LEVELS:
        raise argparse.ArgumentTypeError(f"{name} is none of {', '.join(LEVELS)}")
    return [f"tuning.{name}={level}" for level in (given.split(",") if given else LEVELS[name])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("values", nargs="*", type=levels_of, metavar="NAME[=LOW,HIGH]")
    add("--seeds", type=int, default=4, metavar="N", help=f"from {SEARCH_SEED} on")
    add("--bodies", nargs="+", choices=CONFIGS, default=list(CONFIGS))
    add("--only", nargs="+", default=[""], metavar="TEXT", help="keep faults with this in the name")
    add("--verbose", action="store_true", help="show each fault's scores and findings")
    flags = parser.parse_args()
    timelines = {body: timeline_of(body, flags.only) for body in flags.bodies}
    seeds = range(SEARCH_SEED, SEARCH_SEED + flags.seeds)
    with ThreadPoolExecutor(len(CORES)) as pool:
        for tuning in [[], *([level] for levels in flags.values for level in levels)]:
            for body, timeline in timelines.items():
                runs = [pool.submit(play, body, timeline, seed, tuning) for seed in seeds]
                phases = [phase for run in runs for phase in run.result()]
                print(f"{' '.join(tuning) or 'present values':<30} {figures_of(body, phases)}")
                if flags.verbose:
                    show_each(phases)


if __name__ == "__main__":
    main()
