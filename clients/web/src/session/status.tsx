import { HostStatus, type SessionInfo } from "../protocol";
import { plural } from "../ui/format";

const HOST_TROUBLE: Partial<Record<HostStatus, [tag: string, sentence: string]>> = {
  [HostStatus.STALLED]: ["host stalled", "The body’s host has owed an answer for over a second."],
  [HostStatus.ABSENT]: ["host absent", "Nobody hosts this body now. The session waits for a host."],
  [HostStatus.BUSY]: ["host busy", "Other sessions use up the capacity of this body’s host."],
  [HostStatus.CHANGED]: [
    "host changed",
    "The host now offers this body in another form. Swap to it to go on.",
  ],
};

export const isFrozen = (info: SessionInfo) => info.agentSettings.frozen === "true";

export const hostTrouble = (info: SessionInfo) => HOST_TROUBLE[info.hostStatus]?.[1];

/** A session's state, as a row of tags. */
export function Status({ info }: { info: SessionInfo }) {
  const trouble = HOST_TROUBLE[info.hostStatus]?.[0];
  const { paused = false, realTime = 0 } = info.pace ?? {};
  const running = !paused && !trouble && (info.attached || realTime > 0);
  return (
    <span className="tags">
      {running && <span className="tag good">running</span>}
      {paused && <span className="tag">paused</span>}
      {!info.attached && <span className="tag warn">no agent</span>}
      {info.hostStatus === HostStatus.READY && <span className="tag">hosted</span>}
      {trouble && <span className="tag bad">{trouble}</span>}
      {isFrozen(info) && <span className="tag cold">frozen</span>}
      {info.faults.length > 0 && (
        <span className="tag bad">{plural(info.faults.length, "fault")}</span>
      )}
    </span>
  );
}
