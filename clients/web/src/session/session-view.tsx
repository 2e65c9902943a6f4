import { Activity, ArrowLeftRight, GitFork, Snowflake, Workflow, Zap } from "lucide-react";
import { useCallback, useState } from "react";
import { NetworkView } from "../network/network-view";
import type { SessionInfo } from "../protocol";
import { applyEvent, type EventInit } from "../server/client";
import { Failure } from "../ui/card";
import { attempt } from "../ui/notice";
import { sessionLink } from "../ui/route";
import { IndexSelect } from "../ui/select";
import { FaultDialog } from "./fault-dialog";
import { ForkDialog } from "./fork-dialog";
import { forksOf } from "./forks";
import { LiveView } from "./live-view";
import { PaceControls } from "./pace-controls";
import { hostTrouble, isFrozen, Status } from "./status";
import { SwapDialog } from "./swap-dialog";
import { useHistories } from "./use-histories";
import { useProbe, type Focus } from "./use-probe";

interface Props {
  name: string;
  editing: boolean;
  sessions: SessionInfo[] | undefined;
  relist: () => void;
}

type Asking = { kind: "fault"; target: string } | { kind: "swap" | "fork" };

const FIRST_FOCUS: Focus = {
  replica: 0,
  window: 1000,
  layer: "motor",
  neuron: 0,
  link: 0,
  firstRow: 0,
};

export function SessionView({ name, editing, sessions = [], relist }: Props) {
  const [focus, setFocus] = useState(FIRST_FOCUS);
  const [asking, setAsking] = useState<Asking>();
  const forks = forksOf(name, sessions);
  const family = [name, ...forks.map((fork) => fork.name)];
  const { live, refusal, refresh: reprobe } = useProbe(name, focus, !editing);
  const { histories, refresh: reread } = useHistories(family, focus.replica);
  const look = useCallback(
    (change: Partial<Focus>) => setFocus((old) => ({ ...old, ...change })),
    [],
  );
  const send = useCallback(
    async (event: EventInit) => {
      await applyEvent(name, event);
      reprobe();
      reread();
    },
    [name, reprobe, reread],
  );

  if (refusal) {
    return (
      <>
        <h1 className="heading">{name}</h1>
        <Failure>{refusal}</Failure>
        <a href="#/sessions">All sessions</a>
      </>
    );
  }
  if (!live) return null;
  const { info, body } = live;
  const replicas = info.digests.length;
  const frozen = isFrozen(info);
  const trouble = hostTrouble(info);
  const dialog = { send, body, onClose: () => setAsking(undefined) };
  const askFault = (target: string) => setAsking({ kind: "fault", target });

  return (
    <>
      <div className="heading">
        <h1>{name}</h1>
        <nav className="tabs" aria-label="Views">
          <a href={sessionLink(name)} aria-current={editing ? undefined : "page"}>
            <Activity /> Live
          </a>
          <a href={`${sessionLink(name)}/network`} aria-current={editing ? "page" : undefined}>
            <Workflow /> Network
          </a>
        </nav>
        {replicas > 1 && (
          <IndexSelect
            label="Replica"
            count={replicas}
            value={focus.replica}
            onChange={(replica) => look({ replica })}
          />
        )}
        <Status info={info} />
        <PaceControls sessions={family} pace={info.pace} onChanged={reprobe} />
        <div className="row steering">
          <button onClick={() => askFault(`actuator/${body.actuators[0]?.name ?? 0}`)}>
            <Zap /> Break
          </button>
          <button onClick={() => setAsking({ kind: "swap" })}>
            <ArrowLeftRight /> Swap
          </button>
          <button
            aria-pressed={frozen}
            onClick={() =>
              attempt(send({ case: "tuneAgent", value: { settings: { frozen: String(!frozen) } } }))
            }
          >
            <Snowflake /> Freeze
          </button>
          <button onClick={() => setAsking({ kind: "fork" })}>
            <GitFork /> Fork
          </button>
        </div>
      </div>
      {trouble && (
        <p className="banner warn" role="status">
          {trouble}
        </p>
      )}
      <NetworkView shown={editing} live={live} histories={histories} send={send} />
      {!editing && (
        <LiveView {...{ live, focus, look, histories, forks, send, relist }} onTarget={askFault} />
      )}
      {asking?.kind === "fault" && (
        <FaultDialog
          {...dialog}
          target={asking.target}
          replica={replicas > 1 ? focus.replica : undefined}
        />
      )}
      {asking?.kind === "swap" && <SwapDialog {...dialog} />}
      {asking?.kind === "fork" && (
        <ForkDialog info={info} forks={forks} onForked={relist} onClose={dialog.onClose} />
      )}
    </>
  );
}
