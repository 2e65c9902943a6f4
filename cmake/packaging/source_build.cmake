# The first step of a build by pip, which pyproject.toml runs before project(). It names at once all
# that the system lacks, and then builds the lab's page. It never installs a system package.

# Each Debian package of scripts/packages.sh, and a program or a header that shows its presence on
# any system. pip brings CMake and Ninja where they are missing.
set(programs pkg-config=pkg-config protobuf-compiler=protoc protobuf-compiler-grpc=grpc_cpp_plugin)
set(headers
  libgrpc++-dev=grpcpp/grpcpp.h libprotobuf-dev=google/protobuf/message.h
  libbox2d-dev=box2d/b2_world.h libhwy-dev=hwy/highway.h libyaml-cpp-dev=yaml-cpp/yaml.h
  libfmt-dev=fmt/format.h libspdlog-dev=spdlog/spdlog.h libcli11-dev=CLI/CLI.hpp
  nlohmann-json3-dev=nlohmann/json.hpp libtbb-dev=oneapi/tbb.h libboost-dev=boost/beast.hpp
  libssl-dev=openssl/ssl.h zlib1g-dev=zlib.h libxxhash-dev=xxhash.h
  libprotozero-dev=protozero/pbf_reader.hpp python3-dev=Python.h)

set(missing "")

# Runs a find command, and adds the package to `missing` if it finds nothing.
function(look_for package command)
  cmake_language(CALL ${command} found ${ARGN} NO_CACHE)
  if(NOT found)
    set(missing ${missing} ${package} PARENT_SCOPE)
  endif()
endfunction()

separate_arguments(chosen_compiler UNIX_COMMAND "$ENV{CXX}")
look_for(g++ find_program NAMES ${CMAKE_CXX_COMPILER} ${chosen_compiler} c++ g++ clang++)
foreach(entry IN LISTS programs headers)
  string(REGEX MATCH "(.*)=(.*)" ignored ${entry})
  if(entry IN_LIST programs)
    look_for(${CMAKE_MATCH_1} find_program ${CMAKE_MATCH_2})
  else()
    # Before project(), CMake does not know the system's own folders.
    look_for(${CMAKE_MATCH_1} find_file ${CMAKE_MATCH_2}
      PATHS ENV CPATH /usr/local/include /usr/include ${Python_INCLUDE_DIR})
  endif()
endforeach()
# scripts/web.sh would turn to apt if npm were not on the PATH, so only the PATH counts.
look_for(nodejs find_program node PATHS ENV PATH NO_DEFAULT_PATH)
look_for(npm find_program npm PATHS ENV PATH NO_DEFAULT_PATH)

if(missing)
  execute_process(COMMAND bash -c [[source scripts/packages.sh && describe_packages "$@"]] - ${missing}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} OUTPUT_VARIABLE meanings)
  list(JOIN missing " " names)
  message(FATAL_ERROR
    "To build Spikeloop's engine, first install these. A library needs its headers too.\n"
    "${meanings}"
    "On Debian 12, run this as root:\n"
    "  apt-get install ${names}\n"
    "If a library is in an unusual place, name its prefix in the variable CMAKE_PREFIX_PATH. "
    "A ready wheel, spikeloop_engine-*.whl, needs none of these.")
endif()

execute_process(COMMAND bash scripts/web.sh build
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} RESULT_VARIABLE status)
if(NOT status EQUAL 0)
  message(FATAL_ERROR "The page of the web lab could not be built. The lines above say why.")
endif()
