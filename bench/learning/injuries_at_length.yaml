# Finds best known scores for the study `injuries`: a new agent learns each damaged body at length.
extends: injuries
title: The walker's injuries, learned at length
seeds: [101]
best_known: []
set:
  timeline.healthy.ticks: 100
  timeline.steady.ticks: 100
  timeline.fault.ticks: 4e6
  timeline.mended.ticks: 100
  timeline.again.ticks: 100
grid:
  agent:
    rehearsal: {agent.self_model: false}
