spikeloop_module(agents
  actor_critic.cc agent.cc agent_settings.cc critic.cc gradient_scaler.cc
  kernel.cc layer.cc layer_state.cc network.cc network_settings.cc
  policy_gradient.cc synapse_map.cc tile_passes.cc)
target_link_libraries(spikeloop_agents PUBLIC Spikeloop::core PRIVATE hwy::hwy)
