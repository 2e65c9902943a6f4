spikeloop_module(server
  access.cc agent_calls.cc agent_stream.cc chronicle.cc grpc_web.cc health.cc host.cc host_link.cc
  host_stream.cc hosts.cc listening.cc log.cc metrics.cc pulse_service.cc raster_log.cc recording.cc
  recording_prefix.cc replay.cc server.cc service.cc session.cc session_frames.cc
  session_requests.cc sessions.cc simulation.cc simulation_state.cc state_directory.cc web_server.cc
  web_site.cc)
spikeloop_protos(spikeloop_server grpc/health/v1/health.proto)
target_link_libraries(spikeloop_server
  PUBLIC Spikeloop::envs
  PRIVATE Spikeloop::proto gRPC::grpc++_reflection spdlog::spdlog nlohmann_json::nlohmann_json
    Boost::headers OpenSSL::SSL)
