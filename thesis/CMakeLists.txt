spikeloop_module(thesis
  arms.cc chain.cc composite.cc convexity.cc delay.cc drawing.cc entropy.cc finding.cc grids.cc
  kernels.cc memory.cc page.cc pattern.cc pupil.cc recipe.cc reproduction.cc robot.cc stdp.cc
  two_spikes.cc)
spikeloop_configs(spikeloop_thesis ${PROJECT_SOURCE_DIR}/configs/thesis)
target_link_libraries(spikeloop_thesis
  PUBLIC Spikeloop::experiment PRIVATE nlohmann_json::nlohmann_json)
