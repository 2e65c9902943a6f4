// The server asks an agent for its state in reply to a step. Code that awaits a save or a fork does
// not step, so the agents of this process are made to send their state unasked.
import { following, pause } from "../abort.js";
import type { Connection } from "../connection.js";

/** The session link of an agent that can save its state. */
export interface LocalAgent {
  readonly connection: Connection;
  /** Stores the agent's state, unless a step is under way. */
  offerState(signal: AbortSignal): Promise<void>;
  /** Whether the agent has stepped since it last stored its state. */
  hasNewState(): boolean;
}

const CHECK_MS = 50;

const agents = new Map<string, LocalAgent>();
const keyOf = (connection: Connection, session: string) => `${connection.target} ${session}`;

export function addLocalAgent(session: string, agent: LocalAgent): void {
  agents.set(keyOf(agent.connection, session), agent);
}

export function removeLocalAgents(which: (agent: LocalAgent) => boolean): void {
  for (const [key, agent] of agents) if (which(agent)) agents.delete(key);
}

/** Makes a call for which the server needs the agent's state, until it ends or calls `begun`. */
export function withAgentState<Result>(
  connection: Connection,
  session: string,
  signal: AbortSignal | undefined,
  call: (signal: AbortSignal, begun: () => void) => Promise<Result>,
): Promise<Result> {
  const agent = agents.get(keyOf(connection, session));
  return following(signal, async (calling) => {
    await agent?.offerState(calling.signal);
    const waiting = new AbortController();
    // Meanwhile, other code may complete a step that the server had already answered, and stop.
    const keepOffering = async () => {
      while (agent) {
        await pause(CHECK_MS, waiting.signal);
        if (agent.hasNewState()) await agent.offerState(calling.signal);
      }
    };
    keepOffering().catch((error: unknown) => waiting.signal.aborted || calling.abort(error));
    return call(calling.signal, () => waiting.abort()).finally(() => waiting.abort());
  });
}
