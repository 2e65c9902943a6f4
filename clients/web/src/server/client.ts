import type { MessageInitShape } from "@bufbuild/protobuf";
import { createClient } from "@connectrpc/connect";
import { createGrpcWebTransport } from "@connectrpc/connect-web";
import { Spikeloop, type EventSchema } from "../protocol";
import { authorize } from "./connection";

export const client = createClient(
  Spikeloop,
  createGrpcWebTransport({
    baseUrl: location.origin,
    defaultTimeoutMs: 30_000,
    interceptors: [
      (next) => (request) => {
        authorize(request.header);
        return next(request);
      },
    ],
  }),
);

export type EventInit = NonNullable<MessageInitShape<typeof EventSchema>["event"]>;

export async function collect<T>(stream: AsyncIterable<T>): Promise<T[]> {
  const items: T[] = [];
  for await (const item of stream) items.push(item);
  return items;
}
