# shellcheck shell=bash
# The Debian packages that the project needs, and a function that installs the missing ones.
# The other scripts source this file.
# shellcheck disable=SC2034

BUILD_PACKAGES=(
  g++ cmake ninja-build pkg-config
  libgrpc++-dev libprotobuf-dev protobuf-compiler protobuf-compiler-grpc
  libbox2d-dev libhwy-dev libyaml-cpp-dev libfmt-dev libspdlog-dev libcli11-dev nlohmann-json3-dev
  libtbb-dev libboost-dev libssl-dev zlib1g-dev libxxhash-dev
)
# What the extension module for Python needs as well.
ENGINE_PACKAGES=(python3-dev libprotozero-dev)
TEST_PACKAGES=(libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev openssl)
LINT_PACKAGES=(git clang-format clang-tidy shellcheck python3-venv)
SANITIZER_PACKAGES=(clang libclang-rt-dev llvm)
BENCH_PACKAGES=(python3-venv python3-dev make)
PACKAGING_PACKAGES=(dpkg-dev file)

# What each stands for, where its Debian name does not say enough. The versions are those tested.
declare -A PACKAGE_MEANINGS=(
  [g++]="a C++20 compiler, such as GCC 12" [cmake]="CMake 3.22" [ninja-build]=Ninja
  [libgrpc++-dev]="gRPC 1.51 for C++" [libprotobuf-dev]="Protocol Buffers 3.21"
  [protobuf-compiler]=protoc [protobuf-compiler-grpc]=grpc_cpp_plugin
  [libbox2d-dev]="Box2D 2.4 (not 3)" [libhwy-dev]="Highway 1.0" [libyaml-cpp-dev]="yaml-cpp 0.7"
  [libfmt-dev]="fmt 9" [libspdlog-dev]="spdlog 1.10" [libcli11-dev]="CLI11 2.1"
  [nlohmann-json3-dev]="nlohmann/json 3.11" [libtbb-dev]="oneTBB 2021" [libboost-dev]="Boost 1.74"
  [libssl-dev]="OpenSSL 3" [zlib1g-dev]=zlib [libxxhash-dev]="xxHash 0.8"
  [libgtest-dev]="GoogleTest 1.12" [libgmock-dev]=GoogleMock [librapidcheck-dev]=RapidCheck
  [libbenchmark-dev]="Google Benchmark" [python3-venv]="Python 3.10 or newer, with venv"
  [python3-dev]="the headers of your Python" [libprotozero-dev]="protozero 1.7"
  [ccache]="ccache (optional)" [nodejs]="Node 18.19 or newer" [golang-go]="Go 1.19 or newer"
)

describe_packages() {
  local package
  for package in "$@"; do echo "  ${PACKAGE_MEANINGS[$package]:-$package}"; done
}

install_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This system has no apt. Install these with its own tools; a library needs its headers:" >&2
    describe_packages "$@" >&2
    return
  fi
  local missing=() package as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null || ! sudo true; then
      echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs a requirements file into .venv.
install_python_packages() {
  [[ -x .venv/bin/pip ]] || python3 -m venv .venv
  .venv/bin/pip install --quiet --disable-pip-version-check --requirement "$1"
}
