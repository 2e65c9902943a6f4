import { equals, type MessageInitShape } from "@bufbuild/protobuf";
import { useCallback, useEffect, useRef, useState } from "react";
import { groupOf, layersOf, weightedLinks } from "../model/agent";
import {
  AgentDescriptionSchema,
  BodyDescriptionSchema,
  type AgentDescription,
  type AgentQuerySchema,
  type AgentReport,
  type BodyDescription,
  type LinkWeights,
  type Raster,
  type SessionInfo,
  type Shape,
} from "../protocol";
import { client } from "../server/client";
import { isRefusal } from "../server/connection";
import { SHORTEST_PERIOD_MS, usePoll, type Task } from "../server/poll";

const WEIGHTS_MS = 1000;
/** An agent that replaces another between two probes shows in nothing but its description. */
const DESCRIPTION_MS = 10_000;
/** A fast session makes more than this between two probes, and so leaves no trail. */
const TRAIL_TICKS = 300;
const IDLE_MS = 250;
const REFUSED_MS = 1000;

/** What the user looks at. A layer, neuron or link that is gone gives way to one that exists. */
export interface Focus {
  replica: number;
  window: number;
  layer: string;
  neuron: number;
  link: number;
  firstRow: number;
}

export interface Live {
  info: SessionInfo;
  /** The same object for as long as nothing in it changes. So is `description`. */
  body: BodyDescription;
  shapes: Shape[];
  /** The pictures just before, oldest first. */
  trail: Shape[][];
  raster?: Raster;
  description?: AgentDescription;
  report?: AgentReport;
  weights?: LinkWeights;
  agentError?: string;
}

/** Why there is nothing of the agent to show. */
export function agentAbsence({ info, agentError }: Live): string {
  if (!info.attached) return "No agent is attached.";
  if (agentError) return `The agent does not show its inside: ${agentError}`;
  return info.agentTakesRequests ? "Asking the agent…" : "This agent does not show its inside.";
}

export function chosenNeuron(description: AgentDescription, focus: Focus) {
  const layers = layersOf(description);
  const layer = layers.find(({ name }) => name === focus.layer) ?? layers.at(-1);
  return (
    layer && { layer: layer.name, neuron: Math.min(focus.neuron, layer.size - 1), size: layer.size }
  );
}

export function chosenLink(description: AgentDescription, focus: Focus) {
  const links = weightedLinks(description);
  return links.find(({ index }) => index === focus.link) ?? links[0];
}

/** Changes whenever the agent's description may have. */
const versionOf = (info: SessionInfo) =>
  [
    info.id,
    info.epoch,
    info.agentEdits,
    info.agentTakesRequests,
    Object.entries(info.agentSettings).sort(),
  ].join();

/** The live settings, such as `silenced`, are kept by the session and not in the description. */
function withControls(description: AgentDescription, info: SessionInfo): AgentDescription {
  const settings = { ...description.settings };
  for (const { name, live } of groupOf(description, "")?.specs ?? []) {
    const value = info.agentSettings[name];
    if (live && value !== undefined) settings[name] = value;
  }
  return { ...description, settings };
}

/** Probes a session, and asks its agent for the large things only when they are due. */
class Prober {
  private live?: Live;
  private described = { version: "", at: -Infinity };
  private weighed = { what: "", at: -Infinity };
  private pictures: { subject: string; tick: number; shapes: Shape[] }[] = [];
  private refusedAt = -Infinity;
  private movedAt = performance.now();

  constructor(private readonly session: string) {}

  get idle() {
    return performance.now() - this.movedAt > 1000;
  }

  /** Whether the agent has changed since the description on show. */
  get outdated() {
    return (
      this.live?.description !== undefined && this.described.version !== versionOf(this.live.info)
    );
  }

  async probe(focus: Focus, detailed: boolean, options: Parameters<Task>[0]): Promise<Live> {
    const before = this.live;
    const agent = this.query(focus, detailed);
    const reply = await client.probe(
      { session: this.session, replica: focus.replica, ticks: focus.window, agent },
      options,
    );
    const { session: info, shapes = [] } = reply.view ?? {};
    if (!info?.body) throw new Error("the server sent a probe without its session");
    const now = performance.now();
    const same = before && equals(BodyDescriptionSchema, before.body, info.body);
    const trail = this.trail(`${info.epoch}/${focus.replica}`, Number(info.tick), shapes);
    const live: Live = {
      info,
      shapes,
      trail,
      body: same ? before.body : info.body,
      raster: reply.raster,
    };
    if (info.tick !== before?.info.tick) this.movedAt = now;

    if (info.agentTakesRequests) {
      const fresh = reply.agent?.description && withControls(reply.agent.description, info);
      if (fresh) this.described = { version: versionOf(info), at: now };
      const unchanged =
        fresh && before?.description && equals(AgentDescriptionSchema, fresh, before.description);
      live.description = (unchanged ? undefined : fresh) ?? before?.description;
      live.report = reply.agent;
      live.weights = reply.agent?.weights ?? before?.weights;
      live.agentError = agent ? reply.agentError?.message : before?.agentError;
      if (reply.agentError) {
        // What was asked for may have been edited away. Only a refusal to describe is final.
        if (!agent?.layer && agent?.link === undefined) this.refusedAt = now;
        else [live.report, live.agentError] = [before?.report, undefined];
        this.described.version = "";
      }
    }
    return (this.live = live);
  }

  private trail(subject: string, tick: number, shapes: Shape[]): Shape[][] {
    const earlier = this.pictures.filter(
      (picture) =>
        picture.subject === subject && picture.tick < tick && picture.tick > tick - TRAIL_TICKS,
    );
    this.pictures = [...earlier, { subject, tick, shapes }];
    return earlier.map((picture) => picture.shapes);
  }

  private query(
    focus: Focus,
    detailed: boolean,
  ): MessageInitShape<typeof AgentQuerySchema> | undefined {
    const now = performance.now();
    const { info, description } = this.live ?? {};
    if (!info?.agentTakesRequests || now - this.refusedAt < REFUSED_MS) return undefined;
    if (!description || this.described.version !== versionOf(info)) {
      return { spikes: true, description: true };
    }
    const query = { spikes: true, description: now - this.described.at > DESCRIPTION_MS };
    if (!detailed) return query;
    const { layer, neuron } = chosenNeuron(description, focus) ?? {};
    const link = chosenLink(description, focus)?.index;
    const what = [this.described.version, focus.replica, link, focus.firstRow].join();
    if (what === this.weighed.what && now - this.weighed.at < WEIGHTS_MS) {
      return { ...query, layer, neuron };
    }
    const firstRow =
      this.live?.weights && focus.firstRow < this.live.weights.rows ? focus.firstRow : 0;
    this.weighed = { what, at: now };
    return { ...query, layer, neuron, link, firstRow };
  }
}

/** Follows a session: at 30 pictures a second if `detailed`, and otherwise at 10. */
export function useProbe(session: string, focus: Focus, detailed: boolean) {
  const [live, setLive] = useState<Live>();
  const [refusal, setRefusal] = useState("");
  const [prober] = useState(() => new Prober(session));
  const wanted = useRef({ focus, detailed });
  const task = useCallback<Task>(
    async (options) => {
      const { focus, detailed } = wanted.current;
      try {
        setLive(await prober.probe(focus, detailed, options));
        setRefusal("");
      } catch (error) {
        if (!isRefusal(error)) throw error;
        setRefusal(error.rawMessage);
        return REFUSED_MS;
      }
      return prober.idle ? IDLE_MS : detailed ? SHORTEST_PERIOD_MS : 100;
    },
    [prober],
  );
  const poll = usePoll(task);
  useEffect(() => {
    wanted.current = { focus, detailed };
    void poll();
  }, [focus, detailed, poll]);
  const refresh = useCallback(
    (described: boolean) => poll(() => !described || !prober.outdated),
    [poll, prober],
  );
  return { live, refusal, refresh };
}
