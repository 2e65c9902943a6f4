# The faults and each body have a subfolder.
spikeloop_library(envs FOLDERS . * gymnasium/python)
target_link_libraries(spikeloop_envs
  PUBLIC Spikeloop::core
  PRIVATE box2d::box2d nlohmann_json::nlohmann_json)

# The program holds the Python of its Gymnasium hosts, so that it needs no package of its own.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS gymnasium/python/worker.py)
file(READ gymnasium/python/worker.py worker)
file(CONFIGURE OUTPUT gymnasium_worker.inc CONTENT "R\"python(@worker@)python\"\n" @ONLY)
target_include_directories(spikeloop_envs PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_library(spikeloop_box2d_timers OBJECT soccer/timers/box2d_timers.cc)
spikeloop_options(spikeloop_box2d_timers)
set_target_properties(spikeloop_box2d_timers PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(spikeloop_box2d_timers PRIVATE box2d::box2d)
