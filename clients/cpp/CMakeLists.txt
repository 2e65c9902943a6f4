spikeloop_module(client
  agent_loop.cc client.cc connection.cc polled_stream.cc reconnect.cc recorder.cc remote_link.cc)
target_link_libraries(spikeloop_client PUBLIC Spikeloop::agents PRIVATE Spikeloop::proto)
