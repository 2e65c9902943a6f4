find_package(benchmark CONFIG REQUIRED)

# Each program in programs/ measures one thing and prints its figures, which a script then reads.
function(spikeloop_bench name)
  add_executable(${name} ${ARGN})
  spikeloop_options(${name})
  spikeloop_headers(${name} PRIVATE bench)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests/agents/neuron)
  target_compile_definitions(${name} PRIVATE SPIKELOOP_PROGRAM="$<TARGET_FILE:spikeloop>")
  target_link_libraries(${name} PRIVATE
    Spikeloop::experiment Spikeloop::proto benchmark::benchmark hwy::hwy nlohmann_json::nlohmann_json)
  add_dependencies(${name} spikeloop)
  add_dependencies(spikeloop_benchmarks ${name})
endfunction()

add_custom_target(spikeloop_benchmarks)
spikeloop_bench(bench_ticks programs/ticks.cc programs/literal_form.cc programs/tape.cc)
spikeloop_bench(bench_frames programs/frames.cc)
spikeloop_bench(bench_load programs/load.cc)
spikeloop_bench(bench_rehearsal programs/rehearsal.cc)
spikeloop_bench(bench_self_model programs/self_model.cc)
set_source_files_properties(programs/literal_form.cc
  PROPERTIES COMPILE_OPTIONS "-march=native;-ffast-math")
