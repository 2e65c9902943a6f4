spikeloop_module(envs
  bodies.cc catalog.cc rig.cc sensor_code.cc
  faults/fault.cc faults/kinds.cc faults/schedule.cc faults/spike_faults.cc faults/target.cc
  grid/grid.cc
  hosted/hosted_body.cc hosted/offer.cc
  soccer/pitch.cc soccer/soccer.cc)
target_link_libraries(spikeloop_envs PUBLIC Spikeloop::core PRIVATE box2d::box2d)

add_library(spikeloop_box2d_timers OBJECT soccer/box2d_timers.cc)
spikeloop_options(spikeloop_box2d_timers)
target_link_libraries(spikeloop_box2d_timers PRIVATE box2d::box2d)
