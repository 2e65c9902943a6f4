"""The same neurons and rule in Brian2's C++ standalone mode. Usage: brian.py TAPE.json SCRATCH."""

import json
import sys
from pathlib import Path
from typing import Any

import brian2 as b2
import numpy as np
from numpy.typing import NDArray

KERNELS = range(3)


def counts(spikes: list[list[int]], ticks: int, channels: int = 1) -> NDArray[np.float64]:
    table = np.zeros((ticks, channels))
    for tick, channel in spikes:
        if tick < ticks:
            table[tick, channel] += 1
    return table


def make_neurons(tape: dict[str, Any], given: bool, names: dict[str, Any]) -> Any:
    tau_m, tau_s, alpha0 = tape["kernels"][-1]
    neurons = b2.NeuronGroup(
        tape["neurons"],
        f"""dslow/dt = -slow / ({tau_m} * ms) : 1
            dfast/dt = -fast / ({tau_s} * ms) : 1
            u : 1
            c : 1
            fired : 1""",
        threshold="fired > 0",
        reset="slow = 0; fast = 0",
        events={"reinforced": "step(t) != 0"},
        method="exact",
        namespace=names,
    )
    neurons.run_regularly(
        f"""hazard = exp((u + slow - fast - 1) / kappa)
            fired = {"given(t, i)" if given else "int(rand() < 1 - exp(-hazard))"}
            c = ((1 - fired) * hazard - fired / exprel(hazard)) / (kappa * tau_z)
            slow += {alpha0} * stimulation(t)
            fast += {alpha0} * stimulation(t)""",
        when="before_thresholds",
    )
    return neurons


def make_synapses(tape: dict[str, Any], inputs: Any, neurons: Any, names: dict[str, Any]) -> Any:
    def each(code: str, separator: str = "\n") -> str:
        """The code once for each kernel."""
        kernels = zip(KERNELS, tape["kernels"], strict=False)
        return separator.join(
            code.format(k=k, tau_m=m, tau_s=s, alpha0=a) for k, (m, s, a) in kernels
        )

    synapses = b2.Synapses(
        inputs,
        neurons,
        each("""dm{k}/dt = -m{k} / ({tau_m} * ms) : 1 (clock-driven)
                ds{k}/dt = -s{k} / ({tau_s} * ms) : 1 (clock-driven)
                w{k} : 1
                g{k} : 1""")
        + f"\nu_post = {each('w{k} * (m{k} - s{k})', ' + ')} : 1 (summed)",
        on_pre=each("m{k} += {alpha0}; s{k} += {alpha0}"),
        on_post={
            "post": each("m{k} = 0; s{k} = 0"),
            "learn": each("w{k} += step(t) * g{k}; g{k} = 0"),
        },
        on_event={"pre": "spike", "post": "spike", "learn": "reinforced"},
        method="exact",
        order=-2,  # The traces decay before they are summed.
        namespace=names,
    )
    synapses.connect()
    synapses.run_regularly(
        each("g{k} = keep * g{k} + c_post * (m{k} - s{k})"), when="after_thresholds"
    )
    return synapses


def simulate(
    tape: dict[str, Any], directory: Path, given: bool, precision: type
) -> tuple[float, NDArray[np.float64]]:
    """Returns ticks per second, without compiling and set-up, and the final weights."""
    ticks = tape["checked_ticks"] if given else tape["ticks"]
    b2.set_device("cpp_standalone", directory=str(directory))
    b2.device.reinit()
    b2.device.activate(directory=str(directory))
    b2.prefs.core.default_float_dtype = precision
    b2.defaultclock.dt = b2.ms

    step = tape["gamma"] * (
        tape["punishment_ratio"] * counts(tape["punishment"], ticks) - counts(tape["reward"], ticks)
    )
    names = {
        "kappa": tape["kappa"],
        "tau_z": tape["tau_z"],
        "keep": float(np.exp(-1 / tape["tau_z"])),
        "step": b2.TimedArray(step[:, 0], dt=b2.ms),
        "stimulation": b2.TimedArray(counts(tape["stimulation"], ticks)[:, 0], dt=b2.ms),
        "given": b2.TimedArray(
            counts(tape["fired"], tape["checked_ticks"], tape["neurons"]), dt=b2.ms
        ),
    }
    times, channels = np.array(tape["sensor"]).T
    inputs = b2.SpikeGeneratorGroup(tape["channels"], channels, times * b2.ms)
    neurons = make_neurons(tape, given, names)
    synapses = make_synapses(tape, inputs, neurons, names)
    b2.Network(inputs, neurons, synapses).run(ticks * b2.ms, namespace={})

    weights = np.zeros((tape["channels"], len(KERNELS), tape["neurons"]))
    for k in KERNELS:
        weights[synapses.i[:], k, synapses.j[:]] = getattr(synapses, f"w{k}")[:]
    return ticks / b2.device._last_run_time, weights.ravel()


def main() -> None:
    tape = json.loads(Path(sys.argv[1]).read_text())
    scratch = Path(sys.argv[2])
    _, weights = simulate(tape, scratch / "check", given=True, precision=np.float64)
    difference = np.abs(weights - tape["weights"]).max() / np.abs(weights).max()
    if not difference < 1e-4:
        raise SystemExit(
            f"Brian2 and Spikeloop disagree: weights differ by {difference} of the largest"
        )
    rate = max(
        simulate(tape, scratch / kind.__name__, False, kind)[0] for kind in (np.float32, np.float64)
    )
    print(json.dumps({"brian2": rate, "brian2_difference": difference}))


if __name__ == "__main__":
    main()
