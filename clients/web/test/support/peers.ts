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
import {
  AgentMessageSchema,
  HostMessageSchema,
  HostRequestSchema,
  ServerMessageSchema,
} from "../../src/protocol";

/** Speaks first, and then answers each message. Returns the function that hangs up. */
function converse<Out extends DescMessage, In extends DescMessage>(
  address: string,
  [method, outgoing, incoming]: [string, Out, In],
  first: MessageInitShape<Out>,
  answer: (message: MessageShape<In>) => MessageInitShape<Out>,
) {
  const client = new Client(address, credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
  const stream = client.makeBidiStreamRequest(
    `/spikeloop.v1.Spikeloop/${method}`,
    (message: MessageInitShape<Out>) => Buffer.from(toBinary(outgoing, create(outgoing, message))),
    (bytes) => fromBinary(incoming, bytes),
  );
  stream.on("data", (message: MessageShape<In>) => stream.write(answer(message)));
  // It ends with the server at the latest.
  stream.on("error", () => client.close());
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
