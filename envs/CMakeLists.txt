spikeloop_module(envs
  bodies.cc catalog.cc rig.cc sensor_code.cc
  faults/fault.cc faults/kinds.cc faults/schedule.cc faults/spike_faults.cc faults/target.cc
  grid/grid.cc
  hosted/hosted_body.cc hosted/offer.cc
  soccer/pitch.cc soccer/soccer.cc)
target_link_libraries(spikeloop_envs PUBLIC Spikeloop::core PRIVATE box2d::box2d)
