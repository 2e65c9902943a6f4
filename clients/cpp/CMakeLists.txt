spikeloop_module(client
  agent_loop.cc agent_requests.cc agent_scope.cc client.cc connection.cc fork_runner.cc
  polled_stream.cc pulse.cc reconnect.cc recorder.cc remote_link.cc trust.cc)
target_link_libraries(spikeloop_client PUBLIC Spikeloop::agents PRIVATE Spikeloop::proto OpenSSL::SSL)
