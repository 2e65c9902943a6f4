// Clients of the public protocol that are not Spikeloop's own.
import {
  create,
  fromBinary,
  toBinary,
  type DescMessage,
  type MessageInitShape,
  type MessageShape,
} from "@bufbuild/protobuf";
import { Client, credentials } from "@grpc/grpc-js";
import { once } from "node:events";
import {
  AgentMessageSchema,
  HostMessageSchema,
  HostRequestSchema,
  ServerMessageSchema,
  type ServerMessage,
} from "../../src/protocol";

function openStream<Out extends DescMessage, In extends DescMessage>(
  address: string,
  [method, outgoing, incoming]: [string, Out, In],
) {
  const client = new Client(address, credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
  const stream = client.makeBidiStreamRequest(
    `/spikeloop.v1.Spikeloop/${method}`,
    (message: MessageInitShape<Out>) => Buffer.from(toBinary(outgoing, create(outgoing, message))),
    (bytes) => fromBinary(incoming, bytes),
  );
  // It ends with the server at the latest.
  return stream.on("error", () => client.close());
}

/** Speaks first, and then answers each message. Returns the function that hangs up. */
function converse<Out extends DescMessage, In extends DescMessage>(
  address: string,
  call: [string, Out, In],
  first: MessageInitShape<Out>,
  answer: (message: MessageShape<In>) => MessageInitShape<Out>,
) {
  const stream = openStream(address, call);
  stream.on("data", (message: MessageShape<In>) => stream.write(answer(message)));
  stream.write(first);
  return () => stream.cancel();
}

/** An agent that takes no requests, and fires the first actuator once in each frame. */
export function attachPlainAgent(address: string, session: string) {
  return converse(
    address,
    ["Attach", AgentMessageSchema, ServerMessageSchema],
    { message: { case: "hello", value: { session } } },
    ({ message }) => {
      const seen =
        message.case === "welcome"
          ? message.value.observation
          : message.case === "observation"
            ? message.value
            : undefined;
      const value = { frame: seen?.frame, actuators: { ticks: [0], channels: [0] } };
      return { message: { case: "action" as const, value } };
    },
  );
}

/** An agent that fires nothing, and makes frames and findings only when a test says so. */
export class ScriptedAgent {
  private readonly stream;
  private seen = { frame: 0n, tick: 0n };
  private noticedTick?: bigint;

  private constructor(address: string) {
    this.stream = openStream(address, ["Attach", AgentMessageSchema, ServerMessageSchema]);
  }

  static async attach(address: string, session: string) {
    const agent = new ScriptedAgent(address);
    await agent.exchange({ message: { case: "hello", value: { session } } });
    return agent;
  }

  /** Answers this many frames, and reports this surprisal for each of them. */
  async run(frames: number, surprisal?: number) {
    const notes = surprisal === undefined ? [] : [{ surprisal }];
    for (let made = 0; made < frames; ++made) {
      const value = { frame: this.seen.frame, notes };
      await this.exchange({ message: { case: "action", value } });
    }
  }

  /** The next findings will say that they were noticed in the present frame. */
  notice() {
    this.noticedTick = this.seen.tick;
  }

  /** Reports findings, each written as "KIND TARGET RESPONSE", in the present frame. */
  async find(texts: string[], replica = 0) {
    const { frame, tick } = this.seen;
    const findings = texts.map((text) => {
      const [kind, target, response] = text.split(" ");
      return { tick, noticedTick: this.noticedTick ?? tick, kind, target, response };
    });
    this.noticedTick = undefined;
    const value = { frame, notes: [{ replica, findings }] };
    await this.exchange({ message: { case: "notes", value } });
  }

  private async exchange(request: MessageInitShape<typeof AgentMessageSchema>) {
    this.stream.write(request);
    const [{ message }] = (await once(this.stream, "data")) as [ServerMessage];
    if (message.case === "error") throw new Error(message.value.message);
    if (message.case === "welcome") this.seen = message.value.observation ?? this.seen;
    if (message.case === "observation") this.seen = message.value;
  }
}

export const LAMP_COLOR = "abcdef";

/** Hosts the body `lamp`, whose one sensor fires once in each frame. */
export function hostLamp(address: string, summary: string) {
  const body = {
    kind: "lamp",
    summary,
    sensors: [{ name: "glow", size: 1 }],
    actuators: [{ name: "switch", size: 1 }],
    frameTicks: 20,
    metrics: [{ name: "lit" }],
  };
  const frame = {
    sensors: { ticks: [0], channels: [0] },
    shapes: [{ width: 2, height: 1, color: parseInt(LAMP_COLOR, 16) }],
  };
  return converse(
    address,
    ["Host", HostMessageSchema, HostRequestSchema],
    { message: { case: "offer", value: { body } } },
    ({ steps }) => ({
      message: { case: "answer" as const, value: { frames: steps.map(() => frame) } },
    }),
  );
}
