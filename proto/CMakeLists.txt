spikeloop_module(proto
  checkpoint_file.cc convert.cc convert_probes.cc convert_spikes.cc grpc_runtime.cc mailbox.cc packed_spikes.cc
  polled_queue.cc status.cc)
spikeloop_protos(spikeloop_proto
  spikeloop/v1/pulse.proto spikeloop/v1/spikeloop.proto spikeloop/v1/storage.proto)
target_link_libraries(spikeloop_proto PUBLIC Spikeloop::core protobuf::libprotobuf gRPC::grpc++)
