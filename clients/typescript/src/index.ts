export { Client } from "./client.js";
export {
  AlreadyExistsError,
  FailedPreconditionError,
  FileFormatError,
  InvalidArgumentError,
  NotFoundError,
  ResourceExhaustedError,
  SpikeloopError,
  UnauthenticatedError,
  UnavailableError,
} from "./errors.js";
export { metricOf } from "./history.js";
export type * from "./host/body.js";
export type { Host } from "./host/host.js";
export type { Link, SessionLink } from "./session-link.js";
export type * from "./options.js";
export { channelCount, channelNames, channelOf } from "./ports.js";
export type { Session } from "./session.js";
export { type Checkpoint, readCheckpoint, writeCheckpoint } from "./storage/checkpoint.js";
export type { Recorder } from "./storage/recorder.js";
export type * from "./types.js";
