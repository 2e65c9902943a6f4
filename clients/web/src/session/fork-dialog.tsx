import { useState } from "react";
import type { SessionInfo } from "../protocol";
import { client, type EventInit } from "../server/client";
import { Dialog } from "../ui/dialog";
import { nextForkName } from "./forks";
import { isFrozen } from "./status";

interface Props {
  info: SessionInfo;
  forks: SessionInfo[];
  onForked: () => void;
  onClose: () => void;
}

export function ForkDialog({ info, forks, onForked, onClose }: Props) {
  const [freeze, setFreeze] = useState(isFrozen(info));
  const [mend, setMend] = useState(false);
  const copy = nextForkName(info.name, forks);
  const fork = async () => {
    const events: EventInit[] = [];
    if (freeze !== isFrozen(info)) {
      events.push({ case: "tuneAgent", value: { settings: { frozen: String(freeze) } } });
    }
    if (mend && info.faults.length > 0) events.push({ case: "clearFaults", value: {} });
    await client.forkSession({
      session: info.name,
      copy,
      runAgent: info.agentTakesRequests,
      events: events.map((event) => ({ event })),
    });
    if (info.pace?.paused) await client.setPace({ session: copy, paused: true });
    onForked();
  };
  return (
    <Dialog title="Fork the session" verb="Fork" onSubmit={fork} onClose={onClose}>
      <p className="help">
        <b>{copy}</b> starts as a copy of this frame, and its curves join these.{" "}
        {info.agentTakesRequests
          ? "The agent runs a copy of itself in it."
          : "No agent here can run a copy of itself, so the fork waits until you attach one."}
      </p>
      <label className="check">
        <input type="checkbox" checked={freeze} onChange={() => setFreeze(!freeze)} />
        Freeze learning in the fork
      </label>
      <label className="check">
        <input
          type="checkbox"
          checked={mend}
          disabled={info.faults.length === 0}
          onChange={() => setMend(!mend)}
        />
        Mend all faults in the fork
      </label>
    </Dialog>
  );
}
