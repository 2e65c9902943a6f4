# The Python engine: the package `spikeloop_engine`, with the extension module and the program.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_cmake OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
# pip puts nanobind in a new folder for each build. With a copy here, ccache sees the same paths.
cmake_path(GET nanobind_cmake PARENT_PATH nanobind_package)
file(COPY ${nanobind_package} DESTINATION .)
set(nanobind_DIR ${CMAKE_CURRENT_BINARY_DIR}/nanobind/cmake)
find_package(nanobind CONFIG REQUIRED)
find_path(PROTOZERO_INCLUDE_DIR protozero/pbf_reader.hpp REQUIRED)

# Message classes that need no Protocol Buffers. They have the include paths of protoc's.
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(protos spikeloop/v1/spikeloop.proto spikeloop/v1/storage.proto)
list(TRANSFORM protos PREPEND ${PROJECT_SOURCE_DIR}/proto/ OUTPUT_VARIABLE proto_files)
add_custom_command(
  OUTPUT ${generated}/messages.pb.cc
    ${generated}/spikeloop/v1/spikeloop.pb.h ${generated}/spikeloop/v1/storage.pb.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/proto --descriptor_set_out=descriptors ${protos}
  COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/messages/generate.py descriptors ${generated}
  DEPENDS ${proto_files} messages/generate.py VERBATIM)
add_custom_target(spikeloop_engine_generate DEPENDS ${generated}/messages.pb.cc)

# The libraries that hold the following sources link Protocol Buffers or gRPC, so the engine compiles
# them once more, with those classes.
add_library(spikeloop_engine_base STATIC ${generated}/messages.pb.cc)
add_dependencies(spikeloop_engine_base spikeloop_engine_generate)
set_source_files_properties(${generated}/messages.pb.cc PROPERTIES COMPILE_OPTIONS "-w;-O1")

# Adds the sources of one library that match the patterns, and lets the engine include its headers.
function(spikeloop_borrow library folder)
  list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/${folder}/ OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  target_sources(spikeloop_engine_base PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${library})
  target_include_directories(spikeloop_engine_base PUBLIC ${PROJECT_BINARY_DIR}/include/${library})
endfunction()

spikeloop_borrow(messages proto messages/*.cc)
spikeloop_borrow(proto proto shm/*.cc)
spikeloop_borrow(simulation server simulation/*.cc)
spikeloop_borrow(session server session/*.cc hosting/*.cc storage/*.cc calls/*.cc)
spikeloop_borrow(client clients/cpp/agent agent_*.cc note_queue.cc)
spikeloop_borrow(experiment apps/experiment config*.cc gymnasium_bodies.cc
  report/body_changes.cc report/curve*.cc report/finding*.cc report/html.cc report/plot.cc
  report/results.cc)
spikeloop_configs(spikeloop_engine_base *.yaml)
spikeloop_options(spikeloop_engine_base)
spikeloop_headers(spikeloop_engine_base PUBLIC engine)
set_target_properties(spikeloop_engine_base PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
if(SPIKELOOP_UNITY)
  set_target_properties(spikeloop_engine_base PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endif()
target_include_directories(spikeloop_engine_base SYSTEM PUBLIC ${generated} ${PROTOZERO_INCLUDE_DIR})
target_link_libraries(spikeloop_engine_base
  PUBLIC Spikeloop::plugin PRIVATE spdlog::spdlog nlohmann_json::nlohmann_json)

nanobind_add_module(spikeloop_engine NB_STATIC NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN spikeloop)
spikeloop_sources(spikeloop_engine .)
spikeloop_options(spikeloop_engine)
target_link_libraries(spikeloop_engine PRIVATE spikeloop_engine_base spikeloop_box2d_timers)
target_link_options(spikeloop_engine PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_dependencies(spikeloop_engine spikeloop_engine_generate)

# The build folder gets a package that Python can import, and the component `engine` installs one.
set(package ${PROJECT_BINARY_DIR}/python/spikeloop_engine)
set(worker ${PROJECT_SOURCE_DIR}/envs/gymnasium/python/worker)
set_target_properties(spikeloop_engine PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB python_files CONFIGURE_DEPENDS spikeloop_engine/*.py spikeloop_engine/*.pyi spikeloop_engine/py.typed)
file(MAKE_DIRECTORY ${package}/bin)
foreach(path IN LISTS python_files)
  cmake_path(GET path FILENAME name)
  file(CREATE_LINK ${path} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK ${worker} ${package}/_worker SYMBOLIC)
file(CREATE_LINK ${PROJECT_BINARY_DIR}/spikeloop ${package}/bin/spikeloop SYMBOLIC)

set(component COMPONENT engine EXCLUDE_FROM_ALL)
install(TARGETS spikeloop_engine LIBRARY DESTINATION spikeloop_engine ${component})
install(TARGETS spikeloop RUNTIME DESTINATION spikeloop_engine/bin ${component})
install(FILES ${python_files} DESTINATION spikeloop_engine ${component})
install(FILES ${worker}/__init__.py ${worker}/task.py ${worker}/spaces.py
  DESTINATION spikeloop_engine/_worker ${component})
