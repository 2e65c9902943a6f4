import { BodyPicture } from "../plots/body-picture";
import { Rasters } from "../plots/rasters";
import type { SessionInfo } from "../protocol";
import type { EventInit } from "../server/client";
import { Card, Figure } from "../ui/card";
import { EventList } from "../ui/event-list";
import { count } from "../ui/format";
import { Select } from "../ui/select";
import { Faults } from "./faults";
import { ForkList } from "./fork-list";
import { RateChart, ScoreChart } from "./learning-charts";
import { NeuronCard } from "./neuron-card";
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
  send: (event: EventInit) => Promise<void>;
  relist: () => void;
  onTarget: (target: string) => void;
}

export function LiveView({ live, focus, look, histories, forks, send, relist, onTarget }: Props) {
  const { info, body, raster, report, description, weights } = live;
  const agent = { description, focus, look, absence: agentAbsence(live) };
  return (
    <div className="live">
      <Card
        title="Body"
        className="body"
        tools={
          <span className="aside">
            {info.phase === body.kind ? body.kind : `${body.kind} · ${info.phase}`}
          </span>
        }
      >
        <BodyPicture shapes={live.shapes} trail={live.trail} kind={body.kind} />
        <dl className="figures">
          <Figure label="Tick">{count(info.tick)}</Figure>
          <Figure label={focus.replica === 0 ? "Score" : "Score of replica 0"}>
            {info.score?.toFixed(2) ?? "–"}
          </Figure>
          {info.missedDeadlines > 0 && (
            <Figure label="Missed deadlines">{count(info.missedDeadlines)}</Figure>
          )}
        </dl>
        <Faults faults={info.faults} send={send} />
      </Card>
      <Card
        title="Spikes"
        className="spikes"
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
        <Rasters
          body={body}
          lines={{ ...raster, tick: Number(raster?.tick ?? 0) }}
          layers={report?.spikes.map(({ name, channels, spikes }) => ({
            name,
            size: channels,
            tick: Number(report.tick),
            train: spikes,
          }))}
          end={Number(info.tick)}
          window={focus.window}
          faults={info.faults.filter(({ replica }) => (replica ?? focus.replica) === focus.replica)}
          onTarget={onTarget}
          onNeuron={(layer, neuron) => look({ layer, neuron })}
        />
      </Card>
      <Card
        title="Learning"
        className="learning"
        tools={<ForkList forks={forks} onClosed={relist} />}
      >
        <ScoreChart histories={histories} />
        <RateChart histories={histories} />
      </Card>
      <NeuronCard {...agent} report={report} />
      <WeightsCard {...agent} weights={weights} body={body} />
      <EventList events={histories[0]?.events} />
    </div>
  );
}
