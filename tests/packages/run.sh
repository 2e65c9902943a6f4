#!/usr/bin/env bash
# Tries the packages as a user would, and both ways for a C++ project to get the libraries.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/packages.sh
source tests/packages/common.sh
root=$PWD
python=$root/.venv/bin/python
install_packages git curl
((EUID != 0)) || install_packages debootstrap
scratch=$(mktemp -d)

clean_up() {
  local job
  for job in $(jobs -p); do kill -- "-$job" 2>/dev/null || true; done
  wait
  rm -rf "$scratch"
}
trap clean_up EXIT

# Starts a command in a process group of its own, which clean_up can end. Packing and installing
# keep only one core busy, so each runs beside a check that compiles.
in_background() {
  set -m
  "$@" </dev/null &
  set +m
}

echo "The table of released headers"
unlisted=$(sed -n 's|^#include "spikeloop/\(.*\)"|\1|p' tests/packages/interface/release/every_header.cc |
  sort | comm -23 - <(cut -d ' ' -f 1 cmake/interface/released_headers.txt | sort))
[[ -z $unlisted ]] || fail "cmake/interface/released_headers.txt lacks: $unlisted"

echo "The manual's example"
example=tests/packages/interface/boundaries/simulation.cc
[[ $(<docs/guide/install.md) == *"$(<$example)"* ]] || fail "docs/guide/install.md differs from $example"

quietly scripts/setup.sh
cp -r tests/packages/. "$scratch"
cd "$scratch"
in_background ./bare_root.sh root "$python"
making_root=$!
in_background ./fetched.sh "$root"
fetching=$!
"$root/scripts/package.sh" dist

# Unpacked rather than installed, so that a test leaves the system alone.
if compgen -G 'dist/*.deb' >/dev/null; then
  dpkg-deb --extract dist/*.deb .
  dpkg-deb --field dist/*.deb Depends | grep --quiet 'libgrpc++.*libprotobuf'
  apt-get install --simulate --quiet ./dist/*.deb >/dev/null
else
  cmake --install "$root/build" --prefix usr >/dev/null
fi
"$python" -m venv --without-pip venv
"$python" -m pip install --quiet --disable-pip-version-check uv
wheel=$(echo dist/spikeloop-*.whl)
"$root/.venv/bin/uv" pip install --quiet --python venv/bin/python "${wheel}[study]"
npm install --silent --no-audit --no-fund --prefix node ./dist/*.tgz

wait "$making_root"
in_background ./engine.sh "$root"
trying_engine=$!

# Where the system allows it, an empty folder hides the checkout.
if unshare --mount --map-root-user true 2>/dev/null; then
  # shellcheck disable=SC2016
  unshare --mount --map-root-user sh -c 'mount -t tmpfs none "$0" && exec ./installed.sh' "$root"
else
  echo "The checkout cannot be hidden here, and stays in sight."
  ./installed.sh
fi

wait "$fetching"
wait "$trying_engine"
