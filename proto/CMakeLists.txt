set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(stem ${generated}/spikeloop/v1)
set(protos spikeloop/v1/spikeloop.proto spikeloop/v1/storage.proto)
set(sources ${stem}/spikeloop.pb.cc ${stem}/spikeloop.grpc.pb.cc ${stem}/storage.pb.cc)
file(MAKE_DIRECTORY ${generated})
add_custom_command(
  OUTPUT ${sources} ${stem}/spikeloop.pb.h ${stem}/spikeloop.grpc.pb.h ${stem}/storage.pb.h
  COMMAND protobuf::protoc -I . --cpp_out=${generated} --grpc_out=${generated}
    --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${protos}
  DEPENDS ${protos}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  VERBATIM)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "-w;-O2")

spikeloop_module(proto
  ${sources} checkpoint_file.cc convert.cc convert_spikes.cc grpc_runtime.cc mailbox.cc
  packed_spikes.cc polled_queue.cc status.cc)
target_include_directories(spikeloop_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
target_link_libraries(spikeloop_proto PUBLIC Spikeloop::core protobuf::libprotobuf gRPC::grpc++)
