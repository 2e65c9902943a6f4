#!/usr/bin/env bash
# Tries the packages as a user would, and both ways for a C++ project to get the libraries.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/packages.sh
root=$PWD
install_packages git curl
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

scripts/package.sh "$scratch/dist"
cp -r tests/packages/{consumer,installed.sh,study.yaml} "$scratch"
cd "$scratch"

# Unpacked rather than installed, so that a test leaves the system alone.
if compgen -G 'dist/*.deb' >/dev/null; then
  dpkg-deb --extract dist/*.deb .
  dpkg-deb --field dist/*.deb Depends | grep --quiet 'libgrpc++.*libprotobuf'
  apt-get install --simulate --quiet ./dist/*.deb >/dev/null
else
  cmake --install "$root/build" --prefix usr >/dev/null
fi
"$root/.venv/bin/python" -m venv --without-pip venv
"$root/.venv/bin/python" -m pip install --quiet --disable-pip-version-check uv
wheel=$(echo dist/*.whl)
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

echo "FetchContent"
cmake -S consumer -B fetched -G Ninja --log-level=WARNING \
  -DSPIKELOOP_GIT="file://$root" -DSPIKELOOP_TAG="$(git -C "$root" rev-parse HEAD)" >/dev/null
cmake --build fetched >fetched.log || { cat fetched.log && exit 1; }
fetched/local
if grep -E 'tests|spikeloop_server|spikeloop_lab' fetched.log; then
  echo "The project has built more than it links." >&2
  exit 1
fi
