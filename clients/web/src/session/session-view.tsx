import { Activity, Workflow } from "lucide-react";
import { useCallback, useEffect, useMemo, useState } from "react";
import { NetworkView } from "../network/network-view";
import type { SessionInfo } from "../protocol";
import type { Refresh } from "../server/poll";
import { Failure } from "../ui/card";
import { sessionHref } from "../ui/route";
import { IndexSelect } from "../ui/select";
import { Controls } from "./controls";
import { FaultDialog } from "./fault-dialog";
import { forksOf } from "./forks";
import { LiveView } from "./live-view";
import { hostTrouble, Status } from "./status";
import { Steering } from "./steering";
import { useHistories } from "./use-histories";
import { useProbe, type Focus } from "./use-probe";

interface Props {
  name: string;
  editing: boolean;
  sessions: SessionInfo[] | undefined;
  relist: Refresh;
}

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
  const [breaking, setBreaking] = useState<string[]>();
  const forks = forksOf(name, sessions);
  const family = [name, ...forks.map((fork) => fork.name)];
  const { live, refusal, refresh: reprobe } = useProbe(name, focus, !editing);
  const { histories, refresh: reread } = useHistories(family, focus.replica);
  const look = useCallback(
    (change: Partial<Focus>) => setFocus((old) => ({ ...old, ...change })),
    [],
  );
  const steering = useMemo(
    () => new Steering(name, { session: reprobe, history: reread, list: relist }),
    [name, reprobe, reread, relist],
  );
  // The score comes from the history, and must not outlast its body.
  useEffect(() => void reread(), [live?.info.epoch, reread]);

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
  const trouble = hostTrouble(info);

  return (
    <>
      <div className="heading">
        <h1>{name}</h1>
        <nav className="tabs" aria-label="Views">
          <a href={sessionHref(name)} aria-current={editing ? undefined : "page"}>
            <Activity /> Live
          </a>
          <a href={`${sessionHref(name)}/network`} aria-current={editing ? "page" : undefined}>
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
        <Controls {...{ info, body, forks, steering }} onBreak={() => setBreaking([])} />
      </div>
      {trouble && (
        <p className="banner warn" role="status">
          {trouble}
        </p>
      )}
      <NetworkView
        shown={editing}
        live={live}
        window={focus.window}
        histories={histories}
        steering={steering}
      />
      {!editing && (
        <LiveView {...{ live, focus, look, histories, forks, steering }} onTargets={setBreaking} />
      )}
      {breaking && (
        <FaultDialog
          {...{ body, steering }}
          targets={breaking}
          replica={replicas > 1 ? focus.replica : undefined}
          onClose={() => setBreaking(undefined)}
        />
      )}
    </>
  );
}
