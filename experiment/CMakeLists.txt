spikeloop_module(experiment
  clip_svg.cc config.cc config_source.cc curve.cc curve_svg.cc detector_fit.cc earlier.cc html.cc
  listings.cc plot.cc progress.cc reference.cc report.cc results.cc run.cc run_recorder.cc
  saved_agents.cc server_process.cc showcase.cc spike_model.cc standalone_agent.cc)
spikeloop_configs(spikeloop_experiment ${PROJECT_SOURCE_DIR}/configs)
target_link_libraries(spikeloop_experiment
  PUBLIC Spikeloop::client Spikeloop::server
  PRIVATE Spikeloop::proto nlohmann_json::nlohmann_json)
