# A user's project. With -DSPIKELOOP_GIT=URL it fetches Spikeloop, and otherwise finds it installed.
cmake_minimum_required(VERSION 3.22)
project(Consumer LANGUAGES CXX)

if(SPIKELOOP_GIT)
  include(FetchContent)
  FetchContent_Declare(Spikeloop GIT_REPOSITORY ${SPIKELOOP_GIT} GIT_TAG ${SPIKELOOP_TAG})
  FetchContent_MakeAvailable(Spikeloop)
else()
  find_package(Spikeloop 0.1 REQUIRED)
  add_executable(remote remote.cc)
  target_link_libraries(remote PRIVATE Spikeloop::client Spikeloop::server)
endif()

add_executable(local local.cc)
target_link_libraries(local PRIVATE Spikeloop::agents Spikeloop::envs)
