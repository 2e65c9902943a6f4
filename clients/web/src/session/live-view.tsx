import { useMemo } from "react";
import { layersOf } from "../model/agent";
import { ownNetworkRule } from "../model/rules";
import type { SessionInfo } from "../protocol";
import { Card } from "../ui/card";
import { EventList } from "../ui/event-list";
import { count } from "../ui/format";
import { meanings } from "../ui/glossary";
import { Select } from "../ui/select";
import { BodyCard } from "./body-card";
import { FindingsCard, NoFindingsCard } from "./findings-card";
import { ForkList } from "./fork-list";
import { newestSuccess, RateChart, ScoreChart, SurprisalChart } from "./learning-charts";
import { LiveRasters } from "./live-rasters";
import { NeuronCard } from "./neuron-card";
import type { Steering } from "./steering";
import type { History } from "./use-histories";
import { agentAbsence, type Focus, type Live } from "./use-probe";
import { WeightsCard } from "./weights-card";

const WINDOWS = [250, 500, 1000, 2000, 4000].map(
  (ticks) => [ticks, `${count(ticks)} ticks`] as const,
);

interface Props {
  live: Live;
  focus: Focus;
  look: (change: Partial<Focus>) => void;
  histories: History[];
  forks: SessionInfo[];
  steering: Steering;
  /** Gets what the user has clicked in order to break it. */
  onTargets: (targets: string[]) => void;
}

export function LiveView({ live, focus, look, histories, forks, steering, onTargets }: Props) {
  const { info, body, report, description, weights } = live;
  const own = description && ownNetworkRule(description);
  const probed = own && layersOf(description).map(({ name }) => name);
  const absence =
    own && !description.outline
      ? `The rule ${own.name} runs neurons of its own, and the lab shows only their spikes.`
      : agentAbsence(live);
  const agent = { description, focus, look, absence };
  const success = useMemo(() => newestSuccess(histories), [histories]);
  const selfModel = description?.settings.self_model;
  const diagnosed = selfModel === "true" || histories.some(({ reported }) => reported);
  return (
    <div className={diagnosed ? "live diagnosed" : "live"}>
      <BodyCard {...{ live, histories, steering }} replica={focus.replica} onPart={onTargets} />
      <Card
        title="Spikes"
        className="spikes"
        help={meanings("Rows", "Motor", "Sent → delivered", "Reward, punishment", "Stimulation")}
        tools={
          <>
            <span className="key">
              <i style={{ color: "var(--muted)" }} /> sent
            </span>
            <span className="key">
              <i style={{ color: "var(--actuator)" }} /> delivered
            </span>
            <Select
              label="Window"
              value={focus.window}
              options={WINDOWS}
              onChange={(window) => look({ window })}
            />
          </>
        }
      >
        <LiveRasters
          live={live}
          window={focus.window}
          faults={info.faults.filter(({ replica }) => (replica ?? focus.replica) === focus.replica)}
          onTarget={(target) => onTargets([target])}
          onNeuron={(layer, neuron) => look({ layer, neuron })}
          probed={probed}
        />
      </Card>
      <Card
        title="Learning"
        className="learning"
        help={meanings(
          success.term,
          ...(diagnosed ? (["Surprisal"] as const) : []),
          "Per 1,000 ticks",
          "Markers",
        )}
        tools={<ForkList forks={forks} steering={steering} />}
      >
        <ScoreChart histories={histories} />
        {diagnosed && <SurprisalChart histories={histories} />}
        <RateChart histories={histories} />
      </Card>
      {diagnosed && <FindingsCard histories={histories} />}
      <NeuronCard {...agent} report={report} />
      <WeightsCard {...agent} weights={weights} body={body} />
      {!diagnosed && <NoFindingsCard session={info.name} offered={selfModel !== undefined} />}
      <EventList events={histories[0]?.events} />
    </div>
  );
}
