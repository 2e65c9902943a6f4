import { memo } from "react";
import { layersOf } from "../model/agent";
import { ownNetworkRule } from "../model/rules";
import { Chart, type Line } from "../plots/chart";
import type { AgentDescription, AgentReport } from "../protocol";
import { Card } from "../ui/card";
import { meanings } from "../ui/glossary";
import { IndexSelect, Select } from "../ui/select";
import { chosenNeuron, type Focus } from "./use-probe";

export interface AgentCardProps {
  description: AgentDescription | undefined;
  focus: Focus;
  look: (change: Partial<Focus>) => void;
  /** What to say if there is nothing to show. */
  absence: string;
}

const Choice = memo(function Choice({ description, focus, look }: Omit<AgentCardProps, "absence">) {
  const chosen = description && chosenNeuron(description, focus);
  if (!chosen) return null;
  const layers = layersOf(description).map(({ name }) => [name, name] as const);
  return (
    <>
      <Select
        label="Layer"
        value={chosen.layer}
        options={layers}
        onChange={(layer) => look({ layer })}
      />
      <IndexSelect
        label="Neuron"
        count={chosen.size}
        value={chosen.neuron}
        onChange={(neuron) => look({ neuron })}
      />
    </>
  );
});

export function NeuronCard({
  report,
  absence,
  ...choice
}: AgentCardProps & { report: AgentReport | undefined }) {
  const { description, focus } = choice;
  const chosen = description && chosenNeuron(description, focus);
  if (!report || !chosen) {
    return (
      <Card title="Neuron" className="neuron">
        <p className="empty">
          {description?.outline && !chosen ? "The rule shows no potentials." : absence}
        </p>
      </Card>
    );
  }
  const line = (values: number[], color: Line["color"]): Line[] => [
    {
      label: `${chosen.layer}/${chosen.neuron}`,
      color,
      x: values.map((_, i) => i - values.length),
      y: values.map((value) => (Number.isFinite(value) ? value : null)),
      filled: color !== "neuron",
    },
  ];
  const { ticks = [], channels = [] } =
    report.spikes.find(({ name }) => name === chosen.layer)?.spikes ?? {};
  const marks = ticks
    .filter((_, i) => channels[i] === chosen.neuron)
    .map((tick) => ({ tick: tick - report.ticks, color: "neuron" as const, dot: true }));
  const byChance = !ownNetworkRule(description) || report.probability.length > 0;
  const xRange: [number, number] = [-focus.window, 0];
  return (
    <Card
      title="Neuron"
      className="neuron"
      help={byChance ? meanings("Potential", "Firing probability") : meanings("Charge")}
      tools={<Choice {...choice} />}
    >
      <Chart
        title="Potential"
        lines={line(report.potential, "neuron")}
        marks={marks}
        level={1}
        xRange={xRange}
        yRange={[0, 1.2]}
        xAxis={!byChance}
        thin
      />
      {byChance && (
        <Chart
          title="Firing probability"
          lines={line(report.probability, "accent")}
          xRange={xRange}
          yRange={[0, 0.1]}
          thin
        />
      )}
    </Card>
  );
}
