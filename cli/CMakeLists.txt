add_executable(spikeloop
  main.cc command.cc common_flags.cc outline.cc output.cc signals.cc spike_flags.cc
  agent.cc apply.cc bodies.cc check.cc close.cc distance.cc export.cc fault.cc fork.cc lab.cc pace.cc
  record.cc reference.cc replay.cc reproduce.cc restore.cc run.cc save.cc serve.cc sessions.cc swap.cc
  train.cc tune.cc watch.cc)
spikeloop_options(spikeloop)
spikeloop_headers(spikeloop cli)
target_link_libraries(spikeloop PRIVATE
  Spikeloop::lab Spikeloop::plugin Spikeloop::proto CLI11::CLI11 spikeloop_box2d_timers)
set_target_properties(spikeloop PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(SPIKELOOP_INSTALL)
  install(TARGETS spikeloop)
endif()
