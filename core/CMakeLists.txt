spikeloop_module(core
  address.cc archive.cc block_file.cc column_name.cc config_node.cc delimited_text.cc digest.cc
  distance.cc draft.cc encoding.cc event.cc files.cc history.cc hosting.cc numbers.cc parallel.cc
  portable_math.cc ports.cc random.cc settings.cc spike.cc spike_columns.cc spike_file.cc
  spike_header.cc spike_layout.cc spike_lists.cc spike_raster.cc spike_tail.cc table.cc
  table_survey.cc text.cc train_collector.cc yaml.cc)
target_link_libraries(spikeloop_core
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE yaml-cpp::yaml-cpp ZLIB::ZLIB PkgConfig::xxhash TBB::tbb)
