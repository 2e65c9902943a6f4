// Plays tests/contract/scenario.json, which docs/reference/protocol.md describes.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  channelCount,
  type History,
  metricOf,
  readCheckpoint,
  type Reconnection,
  type Recorder,
  type SessionLink,
  type Settings,
  SpikeloopError,
  writeCheckpoint,
} from "spikeloop";

import { Digests } from "./support/digest.js";
import { CHECKOUT, Lab, program } from "./support/lab.js";
import { Relay } from "./support/relay.js";
import { hostWheel, type WheelSpec } from "./support/wheel.js";

type Action = [tick: number, channel: number][][];
type Step =
  | { do: "act"; frames: number; actions: Action[]; surprisal?: number }
  | { do: "fault"; id: string; kind: string; target: string; settings: Settings; replica?: number }
  | { do: "clear"; id: string }
  | { do: "swap"; kind: string; settings: Settings }
  | { do: "refuse"; action: Action; code: string; says: string }
  | { do: "reconnect" }
  | {
      do: "find";
      replica: number;
      kind: string;
      target: string;
      response: string;
      noticed_tick: number;
    }
  | { do: "history"; replica: number; expected: unknown }
  | { do: "record" }
  | { do: "replay"; frames: number; events: number }
  | { do: "restore"; agent: string };
interface Part {
  body?: WheelSpec;
  session: { kind: string; settings: Settings; seed: string; replicas: number };
  steps: Step[];
  expected: { digests: string[] };
}

const spikesOf = (action: Action = []) =>
  action.map((spikes) => spikes.map(([tick, channel]) => ({ tick, channel })));

const STEPS: Record<string, string> = { addFault: "fault", clearFault: "clear", swap: "swap" };

function summaryOf({ phases, events, findings }: History) {
  return {
    phases: phases.map((phase) => {
      const { tick, rewards, punishments } = phase.samples.at(-1) ?? {};
      const surprisals = phase.samples.map(({ surprisal: s }) => (s ? s.frames * s.mean : 0));
      return {
        ...{ name: phase.name, samples: phase.samples.length, tick, rewards, punishments },
        score: metricOf(phase, "score"),
        surprisal: surprisals.reduce((sum, each) => sum + each),
      };
    }),
    events: events.map((e) => [STEPS[e.type], e.frame, e.tick, e.epoch].join(" ")),
    findings: findings.map((f) => [f.kind, f.target, f.response, f.noticedTick, f.tick].join(" ")),
  };
}

async function play(lab: Lab, part: Part): Promise<void> {
  const server = await lab.serve();
  const client = lab.connect(server);
  const host = part.body && (await hostWheel(client, part.body));
  const { kind, seed, ...options } = part.session;
  let session = await client.createSession("s", kind, { ...options, seed: BigInt(seed) });
  const relay = await Relay.to(lab, server);
  const reconnections: Reconnection[] = [];
  const wanted: Reconnection[] = [];
  const relayed = lab.connect(relay);
  const attach = (): Promise<SessionLink> =>
    relayed.session(session.name).attach({
      onReconnect: (where) => reconnections.push(where),
      saveState: () => Buffer.from(String(link.observation.frame)),
    });
  let link = await attach();
  let recorder: Recorder | undefined;

  const digests = new Digests(link.observation);
  let terminated = link.observation.replicas.map(({ end }) => Number(end === "terminated"));
  for (const step of part.steps) {
    switch (step.do) {
      case "act":
        for (let i = 0; i < step.frames; i++) {
          const actions = spikesOf(step.actions[i % step.actions.length]);
          const notes = step.surprisal === undefined ? [] : [{ surprisal: step.surprisal }];
          const observation = await link.stepReplicas(actions, { notes });
          digests.add(actions, observation);
          terminated = terminated.map(
            (count, r) => count + Number(observation.replicas[r]?.end === "terminated"),
          );
        }
        break;
      case "fault":
        await session.addFault(step.kind, step.target, {
          id: step.id,
          settings: step.settings,
          replica: step.replica,
        });
        break;
      case "clear":
        await session.clearFault(step.id);
        break;
      case "swap":
        await session.swap(step.kind, { settings: step.settings });
        break;
      case "refuse":
        await assert.rejects(
          link.stepReplicas(spikesOf(step.action)),
          (error) =>
            error instanceof SpikeloopError &&
            error.code === step.code &&
            error.message.includes(step.says),
        );
        break;
      case "reconnect":
        relay.cut();
        wanted.push({ answered: link.observation.frame, newest: link.observation.frame });
        break;
      case "find": {
        const { replica, kind, target, response, noticed_tick: noticedTick } = step;
        await link.sendNotes([{ replica, findings: [{ kind, target, response, noticedTick }] }]);
        break;
      }
      case "history":
        assert.deepEqual(
          summaryOf(await session.history({ replica: step.replica })),
          step.expected,
        );
        break;
      case "record":
        recorder = await session.record(lab.path("recording"), { hold: true });
        break;
      case "replay": {
        await recorder?.close();
        const said = await program("replay", lab.path("recording"));
        assert.match(
          said,
          new RegExp(`^all ${step.frames} frames match, with ${step.events} event`),
        );
        assert.doesNotMatch(said, /cut off/);
        break;
      }
      case "restore": {
        const [before, path] = [link.observation, lab.path("checkpoint")];
        await writeCheckpoint(path, await relayed.session(session.name).save());
        await link.detach();
        await session.close();
        assert.equal(Buffer.from((await readCheckpoint(path)).agent).toString(), step.agent);
        session = await client.restore(`${session.name}-restored`, path);
        link = await attach();
        assert.deepEqual(link.observation, before);
        break;
      }
      default:
        assert.fail(`unknown step: ${JSON.stringify(step)}`);
    }
  }

  const { frame, tick, epoch, body } = link.observation;
  assert.deepEqual(
    {
      frame,
      tick,
      epoch,
      sensor_channels: channelCount(body.sensors),
      terminated,
      digests: digests.hex(),
    },
    part.expected,
  );
  assert.deepEqual((await session.info()).digests, part.expected.digests);
  assert.deepEqual(reconnections, wanted);
  await host?.stop();
}

const file = join(CHECKOUT, "tests/contract/scenario.json");
const scenario = JSON.parse(readFileSync(file, "utf8")) as Part & { version: number; hosted: Part };
assert.equal(scenario.version, 1);

test("the scenario gives the digests that it gives in every client", (t) =>
  play(new Lab(t), scenario));

test("so does its part with a hosted body", (t) => play(new Lab(t), scenario.hosted));
