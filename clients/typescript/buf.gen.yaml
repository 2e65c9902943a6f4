# `npm run build` turns proto/ into src/generated/.
version: v2
clean: true
inputs:
  - directory: ../../proto
    paths:
      - ../../proto/spikeloop/v1/spikeloop.proto
      - ../../proto/spikeloop/v1/storage.proto
plugins:
  - local: protoc-gen-ts_proto
    out: src/generated
    opt:
      - forceLong=bigint
      - importSuffix=.js
      - outputServices=grpc-js
      - outputJsonMethods=false
      - useExactTypes=false
