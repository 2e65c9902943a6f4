# Sources, which whoever tests compiles: so the libraries themselves need no GoogleTest.
add_library(spikeloop_conformance INTERFACE)
add_library(Spikeloop::conformance ALIAS spikeloop_conformance)
spikeloop_headers(spikeloop_conformance conformance INTERFACE)
target_link_libraries(spikeloop_conformance INTERFACE Spikeloop::plugin)
foreach(source body.cc component.cc)
  target_sources(spikeloop_conformance INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${source}>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/spikeloop/conformance/${source}>)
endforeach()
set_property(GLOBAL PROPERTY SPIKELOOP_CONFORMANCE_DIR ${CMAKE_CURRENT_SOURCE_DIR})
spikeloop_install_module(conformance *.cc)
