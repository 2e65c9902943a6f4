import { useEffect, useState } from "react";
import type { Catalog } from "../protocol";
import { client } from "../server/client";
import { attempt } from "../ui/notice";

/** Asked for anew by each dialog, because hosts come and go. */
export function useCatalog(onFailure: () => void): Catalog | undefined {
  const [catalog, setCatalog] = useState<Catalog>();
  const [giveUp] = useState(() => onFailure);
  useEffect(() => {
    const asked = client.getCatalog({});
    asked.then(setCatalog, giveUp);
    attempt(asked);
  }, [giveUp]);
  return catalog;
}
