"""The benchmark's tables. A column in which nothing was measured is left out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from statistics import fmean, median

from bench.repair.best_known import BestKnown
from bench.repair.entrants import BODIES, ENTRANTS
from bench.repair.ledger import Record
from bench.repair.runs import Fault, relapse_runs
from bench.repair.standings import HEALTHY, Cell, Standing, mean
from bench.repair.train import AGENTS
from bench.result import Figure, Row, Table, figure


def faults_of(body: str, best_known: BestKnown) -> list[Fault]:
    """The healthy body, then the faults that have a strength, and then the others."""
    faults = [fault for each, fault in best_known.cases if each == body]
    return sorted(faults, key=lambda fault: (fault != HEALTHY, fault[1] is None))


def name_of(fault: Fault) -> str:
    return ", ".join(filter(None, fault)).replace("_", " ")


def overview(standings: Sequence[Standing], best_known: BestKnown) -> Table:
    header = ["Body", "Agent", "Seeds", "Score", "Frozen", "Best known", "Share of it", "Regret"]
    table: list[Row] = [[*header, "Faults at 90%", "Harmed", "Noticed", "Named"]]
    for each in standings:
        if not ENTRANTS[each.agent].is_peer:
            cells = each.graded
            judged = sum(cell.regret is not None for cell in cells)
            best = mean(best_known.score(each.body, fault) for fault in each.cells if fault[1])
            table.append(
                [
                    *_head(each),
                    _number(mean(cell.score for cell in cells)),
                    _number(mean(cell.frozen for cell in cells)),
                    _number(best),
                    *_against_best(cells),
                    figure("{} of {}", sum(cell.near_best for cell in cells), judged),
                    figure("{}", sum(cell.harmed for cell in cells)),
                    _number(each.noticed, "{:.0%}"),
                    _number(each.named, "{:.0%}"),
                ]
            )
    return _without_empty_columns(table)


def beside_peers(standings: Sequence[Standing]) -> Table:
    """Each body's agents on the faults that all of them have played."""
    header = ["Body", "Agent", "Seeds", "Faults", "Healthy frames", "Score before", "Score"]
    table: list[Row] = [[*header, "Share of best known", "Regret"]]
    for body in BODIES:
        own = [each for each in standings if each.body == body]
        if not any(ENTRANTS[each.agent].is_peer for each in own):
            continue
        shared = [fault for fault in own[0].cells if all(fault in each.cells for each in own)]
        for each in own:
            cells = [each.cells[fault] for fault in shared]
            table.append(
                [
                    *_head(each),
                    figure("{}", len(cells)),
                    figure("{:count}", each.frames["healthy"]),
                    _number(mean(run.before for run in cells[0].runs)),
                    _number(mean(cell.score for cell in cells)),
                    *_against_best(cells),
                ]
            )
    return table


def relapses(entries: Sequence[Record]) -> Table:
    header = ["Body", "Agent", "Seeds", "Fault", "Healthy score", "Score with the fault"]
    table: list[Row] = [[*header, "First time", "Mended", "Second time"]]
    for entry in (each for each in entries if each["study"] == "relapse"):
        runs = relapse_runs(entry)
        for kind in dict.fromkeys(run.kind for run in runs):
            *_, healthy, lasting, first, mended, again = zip(
                *(run for run in runs if run.kind == kind), strict=True
            )
            table.append(
                [
                    f"`{entry['body']}`",
                    ENTRANTS[entry["agent"]].title,
                    figure("{}", len(healthy)),
                    kind,
                    *(_number(fmean(scores)) for scores in (healthy, lasting)),
                    *(figure("{:count}", median(frames)) for frames in (first, mended, again)),
                ]
            )
    return table


def best_scores(body: str, best_known: BestKnown) -> Table:
    titles = [ENTRANTS[agent].title for agent in AGENTS]
    table: list[Row] = [["Fault", "Best known", "Held by", *titles]]
    for fault in faults_of(body, best_known):
        known, damages = best_known.by_seed(body, fault), best_known.cases[body, fault].values()
        scores = [best.score for best in known.values()]
        holders = Counter(best.source for best in known.values())
        trained = [best_known.trained.get(damage, {}) for damage in damages]
        table.append(
            [
                name_of(fault),
                _mean_and_range(scores) if scores else "",
                ", ".join(_holder(source) for source, _ in holders.most_common()),
                *(
                    _partial_mean([each[agent] for each in trained if agent in each], len(damages))
                    for agent in AGENTS
                ),
            ]
        )
    return _without_empty_columns(table)


def details(body: str, standings: Sequence[Standing], best_known: BestKnown) -> Table:
    header = ["Fault", "Agent", "Score", "Frozen", "Share of best known", "Regret"]
    table: list[Row] = [[*header, "Frames to recover", "Frames to notice", "Named", "False alarms"]]
    for fault in faults_of(body, best_known):
        for each in standings:
            if each.body == body and (cell := each.cells.get(fault)):
                table.append(
                    [
                        name_of(fault),
                        ENTRANTS[each.agent].title,
                        _mean_and_range([run.after for run in cell.runs]),
                        _number(cell.frozen),
                        *_against_best([cell]),
                        _number(cell.frames_to_recover, "{:count}"),
                        _number(cell.frames_to_notice, "{:count}"),
                        _number(cell.named, "{:.0%}"),
                        _number(cell.false_alarms, "{:.1f}"),
                    ]
                )
    return _without_empty_columns(table)


def _head(standing: Standing) -> Row:
    return f"`{standing.body}`", ENTRANTS[standing.agent].title, figure("{}", len(standing.seeds))


def _against_best(cells: Sequence[Cell]) -> Iterable[str | Figure]:
    share, regret = mean(cell.share for cell in cells), mean(cell.regret for cell in cells)
    return _number(share, "{:.0%}"), _number(regret)


def _holder(source: str) -> str:
    agent, _, how = source.partition(" ")
    return ENTRANTS[agent].title + ("" if how == "at length" else f" {how}")


def _number(value: float | None, template: str = "{:.2f}") -> str | Figure:
    if value is None:
        return ""
    return figure(template, 0 if -0.005 < value < 0 else round(value, 4))  # Never "-0.00".


def _mean_and_range(scores: Sequence[float]) -> str | Figure:
    if len(scores) == 1:
        return _number(scores[0])
    return figure("{:.2f} ({:.2f}–{:.2f})", round(fmean(scores), 4), min(scores), max(scores))


def _partial_mean(scores: Sequence[float], of: int) -> str | Figure:
    if len(scores) in (0, of):
        return _number(mean(scores))
    return figure("{:.2f} on {} of {} seeds", round(fmean(scores), 4), len(scores), of)


def _without_empty_columns(table: Table) -> Table:
    kept = [k for k in range(len(table[0])) if any(row[k] != "" for row in table[1:]) or k == 0]
    return [[row[k] for k in kept] for row in table]
