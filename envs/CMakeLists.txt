# The faults and each body have a subfolder.
spikeloop_library(envs FOLDERS . * gymnasium/python)
target_link_libraries(spikeloop_envs
  PUBLIC Spikeloop::core
  PRIVATE box2d::box2d nlohmann_json::nlohmann_json)

# The program holds the Python of its hosts and the shipped models, so that it needs no other file.
spikeloop_texts(spikeloop_envs worker_sources.inc gymnasium/python/worker/*.py)
spikeloop_texts(spikeloop_envs shipped_models.inc mujoco/*.xml)

add_library(spikeloop_box2d_timers OBJECT physics/timers/box2d_timers.cc)
spikeloop_options(spikeloop_box2d_timers)
set_target_properties(spikeloop_box2d_timers PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_link_libraries(spikeloop_box2d_timers PRIVATE box2d::box2d)
