# This study enters the network in snntorch_agent.py into the recovery benchmark. That agent suits
# only the robot, so choose that body when you run the study:
#   python -m spikeloop sweep snntorch_agent.yaml --out out/snntorch --seeds 1 \
#     --only body=soccer --only fault=permute --only strength=mild
version: 1
title: An snnTorch network, in the recovery benchmark
extends: recovery
files: [snntorch_agent.py]
grid:
  agent:  # This axis replaces the benchmark's axis of the same name.
    snntorch:
      command: ["{python}", snntorch_agent.py, --join, "{address}", "{session}",
                --seed, "{seed}", --weights, "{weights}"]
      # The agent trains on robots of its own before it takes its first step. The healthy phase
      # therefore only has to measure the score before the fault.
      timeline.healthy.ticks: 2e5
