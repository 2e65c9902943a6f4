import { ReactFlowProvider } from "@xyflow/react";
import { groupOf } from "../model/agent";
import { channelCount } from "../model/ports";
import { ownNetworkRule } from "../model/rules";
import type { Strip, Train } from "../plots/spikes";
import type { Steering } from "../session/steering";
import type { History } from "../session/use-histories";
import { agentAbsence, type Live } from "../session/use-probe";
import { Card } from "../ui/card";
import type { Color } from "../ui/theme";
import { Editor } from "./editor";
import { OwnNetwork } from "./own-network";
import { Activity, NODE_WINDOW } from "./part-node";

interface Props {
  shown: boolean;
  live: Live;
  /** How many ticks the probes ask for. */
  window: number;
  histories: History[];
  steering: Steering;
}

function activityOf({ info, body, raster, report, description }: Live) {
  const strip = (
    size: number,
    train: Train | undefined,
    tick: bigint | undefined,
    color: Color,
  ): Strip => ({
    first: 0,
    size,
    lanes: [{ train, color, offset: Number((tick ?? 0n) - info.tick) + NODE_WINDOW }],
  });
  return new Map([
    ["sensors", strip(channelCount(body.sensors), raster?.sensors, raster?.tick, "sensor")],
    // A rule's own motor node is shown by what it sends, unless the agent reports its spikes.
    ...(description?.outline
      ? [
          [
            "motor",
            strip(channelCount(body.actuators), raster?.actuators, raster?.tick, "actuator"),
          ] as const,
        ]
      : []),
    ...(report?.spikes ?? []).map(
      ({ name, channels, spikes }) =>
        [name, strip(channels, spikes, report?.tick, "neuron")] as const,
    ),
  ]);
}

export function NetworkView({ shown, live, window, histories, steering }: Props) {
  const { description, body } = live;
  const rule = description && ownNetworkRule(description);
  if (!description || !(rule ?? groupOf(description, "links.*"))) {
    return (
      shown && (
        <Card title="Network" className="narrow">
          <p className="empty">
            {description ? "This agent declares no links." : agentAbsence(live)}
          </p>
        </Card>
      )
    );
  }
  return (
    <ReactFlowProvider>
      <Activity value={activityOf(live)}>
        <Editor
          {...{ shown, description, body, histories, steering }}
          substitute={rule && <OwnNetwork {...{ rule, description, live, window, steering }} />}
        />
      </Activity>
    </ReactFlowProvider>
  );
}
