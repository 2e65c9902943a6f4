# Gives a target the project's language level, warnings and floating-point rules.
function(spikeloop_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # A fused multiply-add rounds once, not twice: results would depend on the processor.
  target_compile_options(${target} PRIVATE -ffp-contract=off
    -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
    # GCC 12 reports overlaps in std::string's operator+ that cannot happen (its bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    # GCC takes a source for a header when it is compiled together with others.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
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

# The option for code that no frame passes through, such as reports and the reading of flags. It
# compiles in two thirds of the time. Do not lower it to -O0: the linker keeps one copy of each
# template's code for the whole program, and it may keep this one.
set(SPIKELOOP_QUICK_TO_COMPILE $<$<CONFIG:Release>:-O1>)

# Lets a target include the current folder's headers as "spikeloop/PREFIX/...". Each target has an
# include root of its own, so a header is found only where its library is linked. Unless FOLDERS
# contains ".", only the headers of those subfolders are found.
function(spikeloop_headers target scope prefix)
  cmake_parse_arguments(PARSE_ARGV 3 arg "" "" FOLDERS)
  string(REPLACE spikeloop_ "" name ${target})
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  # The root may hold links from an earlier layout. Writing through one would change the sources.
  file(REMOVE_RECURSE ${root})
  if(NOT arg_FOLDERS OR "." IN_LIST arg_FOLDERS)
    file(MAKE_DIRECTORY ${root}/spikeloop)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/spikeloop/${prefix} SYMBOLIC)
  else()
    file(MAKE_DIRECTORY ${root}/spikeloop/${prefix})
    foreach(folder IN LISTS arg_FOLDERS)
      file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${root}/spikeloop/${prefix}/${folder}
        SYMBOLIC)
    endforeach()
  endif()
  target_include_directories(${target} ${scope} $<BUILD_INTERFACE:${root}>)
  set_property(GLOBAL APPEND PROPERTY SPIKELOOP_HEADER_FOLDERS ${prefix}=${CMAKE_CURRENT_SOURCE_DIR})
endfunction()

# Adds to a target every .cc file of the folders that follow. A folder may be a pattern.
#
# The compiler spends most of its time in the headers of gRPC, Protocol Buffers and the standard
# library, and on their templates. So it gets each folder's sources as one file, or with ONE_FILE
# all of the target's, and does that work once.
function(spikeloop_sources target)
  cmake_parse_arguments(PARSE_ARGV 1 arg ONE_FILE "" "")
  list(TRANSFORM arg_UNPARSED_ARGUMENTS APPEND /*.cc OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  foreach(source IN LISTS sources)
    cmake_path(NORMAL_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    if(arg_ONE_FILE)
      set(group ${target})
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    target_sources(${target} PRIVATE ${source})
  endforeach()
  if(SPIKELOOP_UNITY)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  endif()
endfunction()

# Makes spikeloop_NAME known as Spikeloop::NAME, both in this build and once it is installed.
function(spikeloop_export name)
  add_library(Spikeloop::${name} ALIAS spikeloop_${name})
  set_target_properties(spikeloop_${name} PROPERTIES EXPORT_NAME ${name})
  if(SPIKELOOP_INSTALL)
    install(TARGETS spikeloop_${name} EXPORT SpikeloopTargets
      INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  endif()
endfunction()

# Declares the library Spikeloop::NAME, made of the sources in FOLDERS. Its headers are included as
# "spikeloop/PREFIX/...", where PREFIX is NAME unless it is given.
function(spikeloop_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" PREFIX FOLDERS)
  if(NOT arg_PREFIX)
    set(arg_PREFIX ${name})
  endif()
  add_library(spikeloop_${name} STATIC)
  spikeloop_sources(spikeloop_${name} ONE_FILE ${arg_FOLDERS})
  spikeloop_options(spikeloop_${name})
  spikeloop_headers(spikeloop_${name} PUBLIC ${arg_PREFIX} FOLDERS ${arg_FOLDERS})
  # Plug-ins link these libraries too.
  set_target_properties(spikeloop_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(spikeloop_${name} PRIVATE -fno-semantic-interposition)
  spikeloop_export(${name})
endfunction()

# Adds to a target the code for .proto files, which are named from the subfolder `root`. `part` is
# "messages", which need only Protocol Buffers, or "services", which need gRPC and the messages.
function(spikeloop_protos target part root)
  set(generated ${PROJECT_BINARY_DIR}/generated)
  file(MAKE_DIRECTORY ${generated})
  if(part STREQUAL "messages")
    set(ending pb)
    set(flags --cpp_out=${generated})
  else()
    set(ending grpc.pb)
    set(flags --grpc_out=${generated} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
  endif()
  set(outputs "")
  foreach(proto IN LISTS ARGN)
    cmake_path(REMOVE_EXTENSION proto OUTPUT_VARIABLE stem)
    list(APPEND outputs ${generated}/${stem}.${ending}.cc ${generated}/${stem}.${ending}.h)
  endforeach()
  list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/${root}/ OUTPUT_VARIABLE inputs)
  add_custom_command(OUTPUT ${outputs} COMMAND protobuf::protoc -I . ${flags} ${ARGN}
    DEPENDS ${inputs} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${root} VERBATIM)
  # Without a target of its own, the command would wait for every library that `target` links, and
  # so would all who include the generated headers.
  add_custom_target(${target}_generate_${part} DEPENDS ${outputs})
  add_dependencies(${target} ${target}_generate_${part})
  if(part STREQUAL "messages")
    set_source_files_properties(${outputs} PROPERTIES COMPILE_OPTIONS "-w;-O2"
      SKIP_UNITY_BUILD_INCLUSION ON)
    target_sources(${target} PRIVATE ${outputs})
  else()
    # The services are mostly gRPC's headers, so they are compiled with the target's own sources.
    # As system includes they raise no warnings.
    list(TRANSFORM ARGN REPLACE "(.*)\\.proto" "#include <\\1.grpc.pb.cc>\n" OUTPUT_VARIABLE lines)
    list(JOIN lines "" includes)
    set(joined ${generated}/${target}_services.pb.cc)
    file(CONFIGURE OUTPUT ${joined} CONTENT "#ifndef __clang_analyzer__\n@includes@#endif\n" @ONLY)
    set_source_files_properties(${joined} PROPERTIES UNITY_GROUP ${target})
    target_sources(${target} PRIVATE ${joined})
  endif()
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
endfunction()

# Compiles the configs that match a pattern into a target, so that the program finds them wherever
# it is installed. The target's sources include them as "shipped_configs.inc".
function(spikeloop_configs target pattern)
  spikeloop_texts(${target} shipped_configs.inc ${PROJECT_SOURCE_DIR}/configs/${pattern})
endfunction()

# Writes the file `name`, which has the initialiser {"STEM", "TEXT"}, for each file that matches.
function(spikeloop_texts target name pattern)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(entries "")
  foreach(path IN LISTS files)
    cmake_path(GET path STEM stem)
    file(READ ${path} text)
    string(APPEND entries "{\"${stem}\", R\"text(${text})text\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${name} CONTENT "@entries@" @ONLY)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()
