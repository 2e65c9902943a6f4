# A body, its faults and its timeline. The same calls always give the same spikes.
spikeloop_library(simulation PREFIX server FOLDERS simulation)
target_link_libraries(spikeloop_simulation PUBLIC Spikeloop::envs PRIVATE Spikeloop::messages)

# A simulation that threads share, with its clock, its hosts and its recordings, and the answers to
# the protocol's calls. It needs no gRPC.
spikeloop_library(session PREFIX server FOLDERS session hosting storage calls)
target_link_libraries(spikeloop_session
  PUBLIC Spikeloop::simulation
  PRIVATE Spikeloop::messages spdlog::spdlog nlohmann_json::nlohmann_json)

# The sessions, served over gRPC and HTTP.
spikeloop_library(server FOLDERS . rpc web)
# Boost.Beast makes this file slower to compile than the rest of the library. Agents and hosts
# exchange their frames over streams, which do not pass through it.
set_source_files_properties(web/web_server.cc PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS ${SPIKELOOP_QUICK_TO_COMPILE})
spikeloop_protos(spikeloop_server messages rpc grpc/health/v1/health.proto)
spikeloop_protos(spikeloop_server services rpc grpc/health/v1/health.proto)
target_link_libraries(spikeloop_server
  PUBLIC Spikeloop::session
  PRIVATE Spikeloop::proto gRPC::grpc++_reflection Boost::headers OpenSSL::SSL)
