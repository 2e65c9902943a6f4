import { Code, ConnectError } from "@connectrpc/connect";
import { readStored, writeStored } from "../ui/storage";
import { Store } from "../ui/store";

interface Connection {
  state: "connecting" | "connected" | "lost" | "locked";
  reason?: string;
}

export const connection = new Store<Connection>({ state: "connecting" });

/** Takes a token from the end of an address such as "#/sessions/s?token=T", and hides it. */
function takeTokenFromAddress() {
  const [route = "", given] = location.hash.split("?token=");
  if (given === undefined) return null;
  history.replaceState(null, "", route);
  if (!/^[!-~]+$/.test(given)) return null;
  writeStored("sessionStorage", "token", given);
  return given;
}

let token = takeTokenFromAddress() ?? readStored("sessionStorage", "token");

export const hasToken = () => token !== null;

export function setToken(text: string) {
  token = text;
  writeStored("sessionStorage", "token", text);
  connection.set({ state: "connecting" });
}

export function authorize(headers: Headers) {
  if (token !== null) headers.set("authorization", `Bearer ${token}`);
  return headers;
}

export function noteAnswer() {
  if (connection.get().state !== "connected") connection.set({ state: "connected" });
}

export function noteFailure(error: unknown) {
  if (ConnectError.from(error).code === Code.Unauthenticated) connection.set({ state: "locked" });
  else connection.set({ state: "lost", reason: messageOf(error) });
}

/** Whether the server heard a request and refused it, as opposed to being out of reach. */
export function isRefusal(error: unknown): error is ConnectError {
  const codes = [
    Code.InvalidArgument,
    Code.NotFound,
    Code.FailedPrecondition,
    Code.ResourceExhausted,
  ];
  return error instanceof ConnectError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  const { code, cause, rawMessage } = ConnectError.from(error);
  if (code === Code.DeadlineExceeded) return "the server did not answer in time";
  // Each browser has its own words for a failed fetch.
  if (cause instanceof TypeError && /fetch|network|load failed/i.test(rawMessage)) {
    return "the server cannot be reached";
  }
  return rawMessage;
}
