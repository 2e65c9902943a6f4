import { Store } from "./store";

// A session's name has only characters that need no escaping.
const read = () => location.hash.slice(1).replace(/\?.*/, "").split("/").filter(Boolean);

/** The parts of the address after "#", up to any "?". */
export const route = new Store(read());
addEventListener("hashchange", () => route.set(read()));

export const sessionHref = (name: string) => `#/sessions/${name}`;
