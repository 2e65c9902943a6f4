#!/usr/bin/env bash
# Edits copies of proto/, and sees what scripts/proto.sh makes of them.
set -euo pipefail
cd "$(dirname "$0")/../.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PROTO_DIR=$scratch/proto PROTO_BASELINE=$scratch/baseline.binpb
cp tests/contract/baseline.binpb "$PROTO_BASELINE"
passed=0 failed=0

# Makes a fresh copy, changed by this sed script.
edit() {
  rm -rf "$PROTO_DIR"
  mkdir "$PROTO_DIR"
  cp -r proto/spikeloop "$PROTO_DIR"
  sed -i -E "$1" "$PROTO_DIR"/spikeloop/v1/*.proto
}

# expect STATUS TEXT ARGUMENT...: the script ends with this status, and prints this text.
expect() {
  local status=0 output
  output=$(scripts/proto.sh "${@:3}" 2>&1) || status=$?
  if [[ $status == "$1" && $output == *"$2"* ]]; then
    passed=$((passed + 1))
  else
    failed=$((failed + 1))
    printf 'FAILED: wanted status %s and "%s"; got %s and:\n%s\n' "$1" "$2" "$status" "$output"
  fi
}

breaks() {
  edit "$1"
  expect 1 "$2" check
}

breaks '/string agent_id = 2;/d' 'field "2" with name "agent_id" on message "Hello" was deleted'
breaks 's/(string agent_id =) 2;/\1 99;/' '"agent_id" on message "Hello" was deleted'
breaks 's/string agent_id/string agent/' 'changed name from "agent_id" to "agent"'
breaks 's/repeated sfixed32 ticks/repeated int32 ticks/' 'changed type from "sfixed32" to "int32"'
breaks 's/optional uint64 seed/uint64 seed/' '"seed" on message "SessionSpec" changed cardinality'
breaks '/EPISODE_END_TRUNCATED = 2;/d' 'enum value "2" on enum "EpisodeEnd" was deleted'
breaks '/rpc ForkSession/d' 'RPC "ForkSession" on service "Spikeloop" was deleted'
breaks 's/stream View/View/' '"Watch" on service "Spikeloop" changed from server streaming'
breaks '/fixed64 digest = 2;/d' 'on message "ReplicaState" was deleted'
breaks 's/^package spikeloop.v1/package spikeloop.v2/' 'package changed'

# A breaking change becomes the baseline only by force.
expect 1 'would break existing clients' baseline
expect 1 'package changed' check
expect 0 '' baseline --force
expect 0 '' check
cp tests/contract/baseline.binpb "$PROTO_BASELINE"

# Additions pass. Once they are in the baseline, they are guarded.
edit 's/^message Hello \{/message Novel {}\n& Novel novel = 99;/
      s/EPISODE_END_TRUNCATED = 2;/& EPISODE_END_NOVEL = 99;/
      s/^service Spikeloop \{/& rpc Invent(Novel) returns (Novel);/'
expect 0 'has additions' check
expect 0 '' baseline
breaks '' '"novel" on message "Hello" was deleted'

# Without a baseline there is nothing to pass.
rm "$PROTO_BASELINE"
expect 1 'baseline.binpb' check

echo "$passed passed, $failed failed"
((failed == 0))
