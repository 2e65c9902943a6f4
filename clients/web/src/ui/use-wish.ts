import { useState } from "react";

/**
 * A value of the server's that the user can change. From `ask` until its promise settles, `value` is
 * what they asked for, so that their next change starts from there.
 */
export function useWish<T>(actual: T) {
  const [wish, setWish] = useState<{ value: T }>();
  const ask = (value: T, shown: Promise<unknown>) => {
    const own = { value };
    setWish(own);
    return shown.finally(() => setWish((newest) => (newest === own ? undefined : newest)));
  };
  return { value: wish ? wish.value : actual, pending: wish !== undefined, ask };
}
