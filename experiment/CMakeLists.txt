# The shipped configs are compiled in, so that the program finds them wherever it is installed.
file(GLOB shipped CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shipped})
set(entries "")
foreach(path IN LISTS shipped)
  cmake_path(GET path STEM name)
  file(READ ${path} text)
  string(APPEND entries "{\"${name}\", R\"config(${text})config\"},\n")
endforeach()
file(CONFIGURE OUTPUT shipped_configs.inc CONTENT "@entries@" @ONLY)

spikeloop_module(experiment
  config.cc config_source.cc curve.cc curve_svg.cc listings.cc progress.cc reference.cc
  results.cc run.cc saved_agents.cc
  server_process.cc standalone_agent.cc)
target_include_directories(spikeloop_experiment PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(spikeloop_experiment
  PUBLIC Spikeloop::client Spikeloop::server
  PRIVATE Spikeloop::proto nlohmann_json::nlohmann_json)
