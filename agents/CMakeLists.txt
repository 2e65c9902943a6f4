spikeloop_library(agents FOLDERS . analysis network neuron rules rules/* rules/rehearsal/network)
# Highway includes these files once for each vector target.
set_source_files_properties(neuron/tile_passes.cc rules/rehearsal/network/passes.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(spikeloop_agents PUBLIC Spikeloop::core PRIVATE hwy::hwy)
