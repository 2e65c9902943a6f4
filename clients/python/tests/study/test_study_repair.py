"""The shipped study `repair`."""

from spikeloop.local_server import find_program
from spikeloop.study._planning.plan import make_plan
from spikeloop.study._planning.study_file import narrowed, read_study


def test_repair_has_the_faults_of_recovery_each_with_a_best_known_score():
    def faults(plan):
        labels = plan.manifest.conditions
        return {
            tuple(labels[run.condition].values()): plan.jobs[run.jobs[-1]].config["timeline"][-1]
            for run in plan.manifest.runs
            if run.control == "learning" and "strength" in labels[run.condition]
        }

    old, new = (
        make_plan(narrowed(read_study(name), [101], {"agent": agent}), find_program())
        for name, agent in (("recovery", "actor_critic"), ("repair", "rehearsal"))
    )
    expected = {labels[:3]: phase["events"] for labels, phase in faults(old).items()}
    assert len(expected) == 54
    assert {labels[:3]: phase["events"] for labels, phase in faults(new).items()} == expected
    stated = {each.condition for each in new.manifest.best_known if each.phase == "fault"}
    assert stated == set(range(len(new.manifest.conditions)))
