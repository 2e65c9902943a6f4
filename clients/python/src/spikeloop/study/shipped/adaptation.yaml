# The config `adaptation` with both rules: what is learning worth at each of its four events?
version: 1
title: Adaptation, with both rules
base: adaptation
seeds: 101-108
grid:
  agent.rule: [policy_gradient, actor_critic]
controls: [frozen, no_learning]
