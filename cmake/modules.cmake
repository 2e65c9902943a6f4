# Gives a target the project's language level, warnings and floating-point rules.
function(spikeloop_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # A fused multiply-add rounds once, not twice: results would depend on the processor.
  target_compile_options(${target} PRIVATE -ffp-contract=off
    -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
    # GCC 12 reports overlaps in std::string's operator+ that cannot happen (its bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    $<$<BOOL:${SPIKELOOP_WERROR}>:-Werror>)
  if(SPIKELOOP_SANITIZE)
    target_compile_options(${target} PRIVATE
      -fsanitize=${SPIKELOOP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    target_link_options(${target} PUBLIC -fsanitize=${SPIKELOOP_SANITIZE})
  endif()
  if(SPIKELOOP_FUZZERS)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

# Lets a target include the current folder's headers as "spikeloop/NAME/...". Each folder has an
# include root of its own, so a header is found only where its library is linked.
function(spikeloop_headers target name)
  set(scope ${ARGN} PUBLIC)
  list(GET scope 0 scope)
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${root}/spikeloop)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/spikeloop/${name} SYMBOLIC)
  target_include_directories(${target} ${scope} $<BUILD_INTERFACE:${root}>)
endfunction()

# Installs spikeloop_NAME, with the current folder's headers and any files of a further pattern.
function(spikeloop_install_module name)
  set_target_properties(spikeloop_${name} PROPERTIES EXPORT_NAME ${name})
  if(NOT SPIKELOOP_INSTALL)
    return()
  endif()
  install(TARGETS spikeloop_${name} EXPORT SpikeloopTargets
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  file(GLOB_RECURSE files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.h ${ARGN})
  foreach(file IN LISTS files)
    cmake_path(GET file PARENT_PATH folder)
    install(FILES ${file} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/spikeloop/${name}/${folder})
  endforeach()
endfunction()

# Declares the library Spikeloop::NAME, made of the sources that follow.
function(spikeloop_module name)
  add_library(spikeloop_${name} STATIC ${ARGN})
  add_library(Spikeloop::${name} ALIAS spikeloop_${name})
  spikeloop_options(spikeloop_${name})
  spikeloop_headers(spikeloop_${name} ${name})
  # Plug-ins link these libraries too.
  set_target_properties(spikeloop_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(spikeloop_${name} PRIVATE -fno-semantic-interposition)
  spikeloop_install_module(${name})
endfunction()

# Adds to a target the code for the .proto files that follow, which are named from the current folder.
function(spikeloop_protos target)
  set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
  file(MAKE_DIRECTORY ${generated})
  set(outputs "")
  foreach(proto IN LISTS ARGN)
    cmake_path(REMOVE_EXTENSION proto OUTPUT_VARIABLE stem)
    foreach(ending pb.cc pb.h grpc.pb.cc grpc.pb.h)
      list(APPEND outputs ${generated}/${stem}.${ending})
    endforeach()
  endforeach()
  add_custom_command(
    OUTPUT ${outputs}
    COMMAND protobuf::protoc -I . --cpp_out=${generated} --grpc_out=${generated}
      --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin> ${ARGN}
    DEPENDS ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    VERBATIM)
  set_source_files_properties(${outputs} PROPERTIES COMPILE_OPTIONS "-w;-O2"
    SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${target} PRIVATE ${outputs})
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
endfunction()

# Compiles a folder's configs into a target, so that the program finds them wherever it is installed.
# Its sources include them as "shipped_configs.inc".
function(spikeloop_configs target folder)
  file(GLOB shipped CONFIGURE_DEPENDS ${folder}/*.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${shipped})
  set(entries "")
  foreach(path IN LISTS shipped)
    cmake_path(GET path STEM name)
    file(READ ${path} text)
    string(APPEND entries "{\"${name}\", R\"config(${text})config\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT shipped_configs.inc CONTENT "@entries@" @ONLY)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
