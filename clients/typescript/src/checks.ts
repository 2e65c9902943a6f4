// Checks of what a caller passes. Types do not stop plain JavaScript, and nothing in them tells 1.5
// from 1; the encoder would round, wrap or stringify such values. Ranges are the server's to judge.
import { inspect } from "node:util";

import { InvalidArgumentError } from "./errors.js";

export function refuse(what: string, wanted: string, value: unknown): never {
  const shown = inspect(value, { depth: 1, maxArrayLength: 3, maxStringLength: 80 });
  throw new InvalidArgumentError(`${what} must be ${wanted}, not ${shown}`);
}

export function text(what: string, value: unknown): string {
  return typeof value === "string" ? value : refuse(what, "a string", value);
}

export function flag(what: string, value: unknown): boolean {
  return typeof value === "boolean" ? value : refuse(what, "true or false", value);
}

export function number(what: string, value: unknown): number {
  return typeof value === "number" ? value : refuse(what, "a number", value);
}

export function list<T>(what: string, value: readonly T[]): readonly T[] {
  return Array.isArray(value) ? (value as T[]) : refuse(what, "an array", value);
}

export function bytes(what: string, value: unknown): Uint8Array {
  return value instanceof Uint8Array ? value : refuse(what, "a Uint8Array", value);
}

export function callable(what: string, value: unknown): void {
  if (typeof value !== "function") refuse(what, "a function", value);
}

export function path(value: unknown): string {
  return typeof value === "string" && value !== "" && !value.includes("\0")
    ? value
    : refuse("a path", "the name of a file", value);
}

export function amount(what: string, value: unknown): number {
  return typeof value === "number" && value >= 0 ? value : refuse(what, "a number from 0", value);
}

export function int32(what: string, value: unknown): number {
  return typeof value === "number" && (value | 0) === value
    ? value
    : refuse(what, "an integer that fits 32 bits", value);
}

export function int64(what: string, value: unknown): bigint {
  return typeof value === "number" && Number.isSafeInteger(value)
    ? BigInt(value)
    : refuse(what, "an integer below 2^53", value);
}

export function seed(what: string, value: unknown): bigint {
  const exact = typeof value === "number" && Number.isSafeInteger(value) ? BigInt(value) : value;
  return typeof exact === "bigint" && BigInt.asUintN(64, exact) === exact
    ? exact
    : refuse(what, "an integer from 0 to 2^64 - 1, and a bigint from 2^53", value);
}

/** Applies a check to a value that may be left out. */
export function optional<T>(
  check: (what: string, value: unknown) => T,
  what: string,
  value: unknown,
): T | undefined {
  return value === undefined ? undefined : check(what, value);
}

function entries(what: string, value: unknown): [string, unknown][] {
  // Of a Map, an array or an AbortSignal, Object.entries would find nothing, or the wrong thing.
  return Object.prototype.toString.call(value) === "[object Object]"
    ? Object.entries(value as object)
    : refuse(what, "a plain object", value);
}

export function settings(given: unknown = {}): Record<string, string> {
  const texts = entries("settings", given).map(([name, value]): [string, string] =>
    ["string", "number", "bigint", "boolean"].includes(typeof value)
      ? [name, String(value)]
      : refuse(`the setting '${name}'`, "a string, a number or a boolean", value),
  );
  return Object.fromEntries(texts);
}

export function only(what: string, noun: string, value: unknown, known: readonly string[]): void {
  for (const [key] of entries(what, value)) {
    if (!known.includes(key)) {
      throw new InvalidArgumentError(`there is no ${noun} '${key}'. Known: ${known.join(", ")}`);
    }
  }
}

export function fields(what: string, value: unknown, ...known: string[]): void {
  only(what, "field", value, known);
}

export function keys<T extends object>(options: T, ...known: (keyof T & string)[]): void {
  only("the options", "option", options, known);
  const { signal } = options as { signal?: unknown };
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    refuse("signal", "an AbortSignal", signal);
  }
}
