spikeloop_module(agents
  actor_critic.cc agent.cc agent_settings.cc component.cc composite.cc continuous.cc critic.cc entropy.cc
  gradient_scaler.cc kernel.cc kernel_design.cc layer.cc layer_neurons.cc layer_state.cc
  link_settings.cc network.cc network_settings.cc network_weights.cc neuron.cc neuron_settings.cc online_entropy.cc
  policy_gradient.cc saved_settings.cc sources.cc supervised.cc synapse_map.cc taught_network.cc
  tile_passes.cc)
# Highway includes this file once for each vector target.
set_source_files_properties(tile_passes.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(spikeloop_agents PUBLIC Spikeloop::core PRIVATE hwy::hwy)
