export * from "./generated/spikeloop/v1/spikeloop_pb";
export * from "./generated/spikeloop/v1/storage_pb";
