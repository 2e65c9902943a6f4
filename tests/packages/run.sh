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
trap 'wait; rm -rf "$scratch"' EXIT

echo "The table of released headers"
unlisted=$(sed -n 's|^#include "spikeloop/\(.*\)"|\1|p' tests/packages/interface/release/every_header.cc |
  sort | comm -23 - <(cut -d ' ' -f 1 cmake/interface/released_headers.txt | sort))
[[ -z $unlisted ]] || fail "cmake/interface/released_headers.txt lacks: $unlisted"

echo "The manual's example"
example=tests/packages/interface/boundaries/simulation.cc
[[ $(<docs/guide/install.md) == *"$(<$example)"* ]] || fail "docs/guide/install.md differs from $example"

# It mostly waits for downloads, so it runs beside the other checks.
scripts/python.sh install
tests/packages/bare_root.sh "$scratch/root" "$python" &
making_root=$!

scripts/package.sh "$scratch/dist"
cp -r tests/packages/. "$scratch"
cd "$scratch"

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

# Where the system allows it, an empty folder hides the checkout.
if unshare --mount --map-root-user true 2>/dev/null; then
  # shellcheck disable=SC2016
  unshare --mount --map-root-user sh -c 'mount -t tmpfs none "$0" && exec ./installed.sh' "$root"
else
  echo "The checkout cannot be hidden here, and stays in sight."
  ./installed.sh
fi

./fetched.sh "$root"

# The runs that engine_test.py must repeat.
for run in adaptation=4e5 gymnasium=2e4 resilience=1e5 soccer=2e5; do
  quietly "$root/build/spikeloop" run "${run%=*}" --ticks "${run#*=}" --out "expected/${run%=*}"
done
./wheel_contents.sh "$root"
wait "$making_root"
./wheels.sh "$python"
./from_source.sh "$root"
