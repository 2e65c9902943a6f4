"""What the project aims for with the self-model. A target that was not measured does not hold."""

import operator
from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from bench.repair.best_known import BestKnown
from bench.repair.entrants import BODIES, GROUPS, SELF_MODEL
from bench.repair.ledger import Record
from bench.repair.runs import relapse_runs
from bench.repair.standings import NOTICE_FRAMES, Standing, mean
from bench.result import Target

_SEEDS = 10
_RECOVERY_FRAMES = {"grid": 300, "soccer": 1000}
_MEAN_SCORE = {"grid": 0.80, "soccer": 0.78}
_RELATIONS = {"≥": operator.ge, "≤": operator.le, "<": operator.lt}


def targets_of(
    standings: Mapping[tuple[str, str], Standing], entries: Sequence[Record], best_known: BestKnown
) -> list[Target]:
    own = [standings[SELF_MODEL, body] for body in BODIES if (SELF_MODEL, body) in standings]
    targets = [each for body in BODIES for each in _of_body(body, standings)]
    targets += _of_relapses(entries)

    seeds = min(len(each.seeds) for each in own) if len(own) == len(BODIES) else 0
    cells = [cell for each in own for cell in each.graded]
    counts = [each.healthy_alarms() for each in own]
    rate = 1e6 * sum(n for n, _ in counts) / sum(frames for _, frames in counts) if own else None
    damages = {damage for by_seed in best_known.cases.values() for damage in by_seed.values()}
    untrained = sum(not best_known.trained.get(damage) for damage in damages)
    harmed, near = sum(cell.harmed for cell in cells), sum(cell.near_best for cell in cells)
    return [
        *targets,
        _target("False alarms in 10⁶ healthy frames", rate, "<", 1, seeds),
        _target("Faults that end 0.05 or more below the frozen control", harmed, "≤", 0, seeds),
        _target("Faults that end at 90% of the best known score", near, "≥", 48, seeds),
        _target("Damaged bodies that have no best known score", untrained, "≤", 0, _SEEDS),
    ]


def _of_body(body: str, standings: Mapping[tuple[str, str], Standing]) -> Iterator[Target]:
    own = standings.get((SELF_MODEL, body))
    seeds = len(own.seeds) if own else 0
    noticed, named = (own.noticed, own.named) if own else (None, None)
    aim = f"`{body}`: share of costly faults noticed within {NOTICE_FRAMES[body]:,} frames"
    yield _target(aim, noticed, "≥", 0.95, seeds)
    yield _target(f"`{body}`: share of those named", named, "≥", 0.8, seeds)
    score = mean(cell.score for cell in own.graded) if own else None
    yield _target(f"`{body}`: mean score over 27 faults", score, "≥", _MEAN_SCORE[body], seeds)


def _of_relapses(entries: Sequence[Record]) -> Iterator[Target]:
    """Each is judged by the slowest of its cases, and a case by its median seed."""
    played = {(e["agent"], e["body"]): e for e in entries if e["study"] == "relapse"}
    for agent in GROUPS["self_model"]:
        for body in BODIES:
            entry = played.get((agent, body))
            runs, seeds = (relapse_runs(entry), len(entry["seeds"])) if entry else ([], 0)
            kinds = {run.kind: [each for each in runs if each.kind == run.kind] for run in runs}
            first = [median(r.fault for r in own) for kind, own in kinds.items() if kind != "stuck"]
            later = [median(run.mended for run in own) for own in kinds.values()]
            later += [median(run.again for run in own) for own in kinds.values()]
            for what, frames in (("crossed actuators", first), ("a body met before", later)):
                aim = f"`{body}`, `{agent}`: frames to recover from {what}"
                yield _target(aim, max(frames, default=None), "≤", _RECOVERY_FRAMES[body], seeds)


def _target(what: str, value: float | None, relation: str, limit: float, seeds: int) -> Target:
    aim = f"{what} {relation} {limit:g}"
    if value is None or seeds == 0:
        return Target(f"{aim} (not measured)", False)
    few = f", on only {seeds} of {_SEEDS} seeds" if seeds < _SEEDS else ""
    return Target(f"{aim} (is {value:.4g}{few})", not few and _RELATIONS[relation](value, limit))
