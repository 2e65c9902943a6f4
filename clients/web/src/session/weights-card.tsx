import { memo, useMemo, useState } from "react";
import { weightedLinks } from "../model/agent";
import { channelCount, channelName, type Port } from "../model/ports";
import { ownNetworkRule } from "../model/rules";
import { HeatMap } from "../plots/heat-map";
import type { BodyDescription, LinkWeights } from "../protocol";
import { Card } from "../ui/card";
import { meanings } from "../ui/glossary";
import { Select } from "../ui/select";
import type { AgentCardProps } from "./neuron-card";
import { chosenLink } from "./use-probe";

const SUM = -1;
/** The most values that a report holds. */
const PAGE_VALUES = 262_144;

/** As [row][neuron]: one kernel's weights, or the sum of all. */
function slice({ values, kernels, neurons }: LinkWeights, kernel: number): number[] {
  const sums = new Array<number>(Math.floor(values.length / kernels)).fill(0);
  values.forEach((value, i) => {
    if (kernel !== SUM && Math.floor(i / neurons) % kernels !== kernel) return;
    const at = Math.floor(i / neurons / kernels) * neurons + (i % neurons);
    sums[at] = (sums[at] ?? 0) + value;
  });
  return sums;
}

type Props = AgentCardProps & { weights: LinkWeights | undefined; body: BodyDescription };

export const WeightsCard = memo(function WeightsCard({
  description,
  weights,
  body,
  focus,
  look,
  absence,
}: Props) {
  const [wanted, setKernel] = useState(SUM);
  const kernel = weights && wanted < weights.kernels ? wanted : SUM;
  const values = useMemo(
    () => (weights?.kernels && weights.neurons ? slice(weights, kernel) : []),
    [weights, kernel],
  );
  const link = description && chosenLink(description, focus);
  if (!link || !weights || values.length === 0) {
    const unlinked = description && !link && (description.outline ?? !ownNetworkRule(description));
    return (
      <Card title="Weights" className="weights">
        <p className="empty">{unlinked ? "No link has weights." : absence}</p>
      </Card>
    );
  }

  const names = weightedLinks(description).map(
    ({ index, from, to, label }) => [index, `${from} → ${to}${label && `, ${label}`}`] as const,
  );
  const links = names.map(([index, name]) => {
    const shared = names.some((other) => other[0] !== index && other[1] === name);
    return [index, shared ? `${name} (link ${index})` : name] as const;
  });
  const kernels = Array.from({ length: weights.kernels }, (_, k) => [k, `Kernel ${k}`] as const);
  const pageRows = Math.max(1, Math.floor(PAGE_VALUES / weights.kernels / weights.neurons));
  const pages = Array.from({ length: Math.ceil(weights.rows / pageRows) }, (_, page) => {
    const first = page * pageRows;
    return [first, `Channels ${first}–${Math.min(weights.rows, first + pageRows) - 1}`] as const;
  });
  const own = ownNetworkRule(description);
  // The weights may be older than the body or the description.
  const portsOf = (name: string, size: number): Port[] => {
    const outlined = description.outline?.nodes.find((node) => node.name === name)?.ports;
    const known = name === "sensors" ? body.sensors : outlined;
    return known && channelCount(known) === size ? known : [{ name, size }];
  };
  const ports = portsOf(link.from, weights.rows);
  const targets = portsOf(link.to, weights.neurons);
  return (
    <Card
      title="Weights"
      className="weights"
      help={own ? meanings("Link") : meanings("Link", "Kernel")}
      tools={
        <>
          <Select
            label="Link"
            value={link.index}
            options={links}
            onChange={(link) => look({ link, firstRow: 0 })}
          />
          {!own && (
            <Select
              label="Kernel"
              value={kernel}
              options={[[SUM, "Sum"], ...kernels]}
              onChange={setKernel}
            />
          )}
          {pages.length > 1 && (
            <Select
              label="Channels"
              value={weights.firstRow}
              options={pages}
              onChange={(firstRow) => look({ firstRow })}
            />
          )}
        </>
      }
    >
      <HeatMap
        label={`Weights from ${link.from} to ${link.to}, with a row for each neuron`}
        columns={Math.floor(values.length / weights.neurons)}
        rows={weights.neurons}
        values={values}
        runs={pages.length > 1 || ports.length > 12 ? [] : ports}
        nameOf={(column, row) =>
          `${channelName(ports, weights.firstRow + column)} → ${channelName(targets, row)}`
        }
      />
    </Card>
  );
});
