# shellcheck shell=bash
# Lets the builds of the engine's wheel take from ccache what scripts/setup.sh has compiled.
# The other scripts source this file. Without ccache, each build compiles everything.

# Usage: use_compiler_cache FOLDER    which contains the source
# ccache makes the paths in that folder relative, so every copy of the source looks the same to it.
use_compiler_cache() {
  command -v ccache >/dev/null || return 0
  export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER-"env;CCACHE_BASEDIR=$1;ccache"}
}

# Usage: reuse_compiled_sources BUILD FOLDER
# Makes pip compile a source in FOLDER with the compiler and the flags of the build folder BUILD.
reuse_compiled_sources() {
  use_compiler_cache "$2"
  CXX=$(sed -n 's/^CMAKE_CXX_COMPILER:[A-Z]*=//p' "$1/CMakeCache.txt")
  CMAKE_ARGS="-D$(grep '^SPIKELOOP_WERROR:' "$1/CMakeCache.txt") ${CMAKE_ARGS-}"
  export CXX CMAKE_ARGS
}
