import { status } from "@grpc/grpc-js";

/**
 * The base of the errors that the client throws. An aborted call throws its signal's reason, and a
 * failure of the file system is a plain Error with Node's `code`, such as "ENOENT".
 */
export class SpikeloopError extends Error {
  /** The name of the gRPC status code, such as "NOT_FOUND". */
  readonly code: string = "INTERNAL";
  override readonly name: string = this.constructor.name;
}

/** A name, setting, number or spike is malformed. */
export class InvalidArgumentError extends SpikeloopError {
  override readonly code = "INVALID_ARGUMENT";
}

/** There is no such session, body, channel or fault. */
export class NotFoundError extends SpikeloopError {
  override readonly code = "NOT_FOUND";
}

/** The session's name or the fault's id is taken. */
export class AlreadyExistsError extends SpikeloopError {
  override readonly code = "ALREADY_EXISTS";
}

/**
 * The state of the session, the session link or the client forbids the call, or another server has
 * taken the address.
 */
export class FailedPreconditionError extends SpikeloopError {
  override readonly code = "FAILED_PRECONDITION";
}

/** The request passes one of the server's limits. */
export class ResourceExhaustedError extends SpikeloopError {
  override readonly code = "RESOURCE_EXHAUSTED";
}

/** The token is missing or wrong. */
export class UnauthenticatedError extends SpikeloopError {
  override readonly code = "UNAUTHENTICATED";
}

/** The server, or a body's host, cannot be reached now. Trying again may help. */
export class UnavailableError extends SpikeloopError {
  override readonly code = "UNAVAILABLE";
}

/** A file is damaged, of another kind, or newer than this package. */
export class FileFormatError extends SpikeloopError {
  override readonly code = "DATA_LOSS";
}

const BY_CODE = new Map<number, new (message: string) => SpikeloopError>([
  [status.INVALID_ARGUMENT, InvalidArgumentError],
  [status.NOT_FOUND, NotFoundError],
  [status.ALREADY_EXISTS, AlreadyExistsError],
  [status.FAILED_PRECONDITION, FailedPreconditionError],
  [status.RESOURCE_EXHAUSTED, ResourceExhaustedError],
  [status.UNAUTHENTICATED, UnauthenticatedError],
  [status.UNAVAILABLE, UnavailableError],
]);

export function errorOf(code: number, message: string): SpikeloopError {
  const Kind = BY_CODE.get(code);
  return Kind
    ? new Kind(message)
    : new SpikeloopError(`the server failed: ${message} (gRPC status ${code})`);
}
