spikeloop_library(agents FOLDERS . analysis dense network neuron rules rules/*
  rules/rehearsal/network self_model self_model/*)
# Highway includes these files once for each vector target.
set_source_files_properties(neuron/tile_passes.cc dense/passes.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(spikeloop_agents PUBLIC Spikeloop::core PRIVATE hwy::hwy)
