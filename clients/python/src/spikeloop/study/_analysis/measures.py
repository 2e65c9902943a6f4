"""What one run's curve says about an event. docs/guide/studies.md defines each measure."""

import math

from spikeloop.study._records.columns import Row
from spikeloop.study._records.job import PhaseCurve


def of_event(before: float, phase: PhaseCurve, recovered_at: float) -> Row:
    row: Row = {"score_before": before, "drop": drop(before, phase)}
    if before > 0:  # Or a run that never learned would count as recovered at once.
        ticks = ticks_to_recover(recovered_at * before, phase)
        row |= {"ticks_to_recover": ticks, "recovered": math.isfinite(ticks)}
    return row


def against_best(best: float, phase: PhaseCurve, recovered_at: float) -> Row:
    row: Row = {"best_known": best, "regret": best - mean_score(phase)}
    if best > 0:
        row["share_of_best"] = phase.score / best
        if phase.frame_ticks is not None:
            ticks = ticks_to_recover(recovered_at * best, phase)
            row["frames_to_recover"] = ticks / phase.frame_ticks
    return row


def mean_score(phase: PhaseCurve) -> float:
    """Over the time of the phase. A window without a score is joined to the next one."""
    total, start = 0.0, 0
    for window in phase.windows:
        if window.score is not None:
            total += window.score * (window.end - start)
            start = window.end
    return total / start if start else phase.score


def drop(before: float, phase: PhaseCurve) -> float:
    scores = [window.score for window in phase.windows if window.score is not None]
    return max(before - min(scores, default=phase.score), 0.0)


def ticks_to_recover(target: float, phase: PhaseCurve) -> float:
    """Until the score's running mean, started there, never again falls below the target.

    That is where the shortfall, summed from the event on, is greatest. Unlike the first window at
    the target, or the last one below it, a single lucky or unlucky window hardly moves it.
    """
    if phase.score < target:
        return math.inf
    shortfall = greatest = 0.0
    start = recovered = 0
    for window in phase.windows:
        if window.score is not None:
            shortfall += (target - window.score) * (window.end - start)
            start = window.end
            if shortfall > greatest:
                greatest, recovered = shortfall, window.end
    return float(recovered)
