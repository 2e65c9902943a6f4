"""The repair benchmark: plays the shipped studies `repair` and `relapse`, and makes their tables.

It plays the agents that you name, and keeps the published results of all others. The same command
goes on where an interrupted one stopped. `bench.repair.train` adds to the best known scores.
"""

import argparse
from dataclasses import asdict

from bench.common import PROGRAM, RESULTS, report
from bench.repair import tables
from bench.repair.best_known import BestKnown
from bench.repair.damage import SEEDS, read_cases
from bench.repair.entrants import BODIES, ENTRANTS, GROUPS
from bench.repair.ledger import Ledger, Record
from bench.repair.picture import picture
from bench.repair.playing import play
from bench.repair.standings import Standing
from bench.repair.targets import targets_of
from spikeloop import Client, LocalServer
from spikeloop.study._playing.worker import program_id


def report_on(samples: Record, name: str = "repair") -> None:
    best_known = BestKnown(samples)
    entries = sorted(
        samples["entries"],
        key=lambda entry: (BODIES.index(entry["body"]), list(ENTRANTS).index(entry["agent"])),
    )
    standings = [Standing(entry, best_known) for entry in entries if entry["study"] == "repair"]
    report(
        name,
        samples,
        tables.overview(standings, best_known),
        tables.beside_peers(standings),
        tables.relapses(entries),
        *(tables.best_scores(body, best_known) for body in BODIES),
        *(tables.details(body, standings, best_known) for body in BODIES),
        targets=targets_of({(s.agent, s.body): s for s in standings}, entries, best_known),
    )
    (RESULTS / f"{name}.svg").write_bytes(picture(standings, best_known))
    (RESULTS / f"{name}.yaml").write_text(best_known.as_yaml(), encoding="utf-8")


def read_flags() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "--agents",
        nargs="*",
        choices=[*GROUPS, *ENTRANTS],
        default=["plain", "self_model"],
        help="by default all but the peers; with no name, it only makes the tables",
    )
    add("--bodies", nargs="+", choices=BODIES, default=BODIES)
    add("--seeds", type=int, default=len(SEEDS), metavar="N", help="play only the first N")
    add("--workers", type=int, metavar="N")
    trial = "makes this a trial, which has its own results and cannot be published"
    add("--first-seed", type=int, default=SEEDS[0], help=f"another {trial}")
    add("--scale", type=float, default=1, help=f"multiplies the length of every phase, and {trial}")
    return parser.parse_args()


def main() -> None:
    flags = read_flags()
    name, kept = "repair", Ledger(RESULTS / "repair")
    ledger = kept
    if (flags.first_seed, flags.scale) != (SEEDS[0], 1):
        name = f"repair-trial-{flags.first_seed}-{flags.scale:g}"
        ledger = Ledger(RESULTS / name, published=None)
    agents = dict.fromkeys(agent for word in flags.agents for agent in GROUPS.get(word, [word]))
    parts = [(a, *part) for a in agents for part in ENTRANTS[a].parts if part[1] in flags.bodies]
    for count in range(1, flags.seeds + 1):
        seeds = range(flags.first_seed, flags.first_seed + count)
        for agent, study, body in parts:
            if not ledger.has_played(agent, study, body, seeds, program_id(str(PROGRAM))):
                print(f"Seed {seeds[-1]}: {agent} plays {study} on {body}", flush=True)
                entry = play(agent, study, body, seeds, ledger.folder, flags.scale, flags.workers)
                ledger.add("entries", entry)
    with LocalServer(binary=PROGRAM) as server:
        cases = list(map(asdict, read_cases(Client(server.address))[0]))
    records = {"trainings": kept.records("trainings"), "entries": ledger.records("entries")}
    report_on({"cases": cases, **records}, name)


if __name__ == "__main__":
    main()
