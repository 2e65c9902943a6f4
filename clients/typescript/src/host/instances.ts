import * as check from "../checks.js";
import { required } from "../convert.js";
import { InvalidArgumentError } from "../errors.js";
import * as wire from "../generated/spikeloop/v1/spikeloop.js";
import { MOST_SPIKES, readLine } from "../spikes.js";
import type { Body, BodySettings, MakeBody } from "./body.js";
import { writeFrame, writeShape } from "./messages.js";

const { TYPE_FLAG, TYPE_INTEGER, TYPE_NUMBER } = wire.SettingSpec_Type;

function readSettings(specs: wire.SettingSpec[], texts: Record<string, string>): BodySettings {
  const values = specs.map(({ name, type }): [string, BodySettings[string]] => {
    const text = required(`the setting '${name}'`, texts[name]);
    if (type === TYPE_FLAG) return [name, text === "true"];
    return [name, type === TYPE_INTEGER || type === TYPE_NUMBER ? Number(text) : text];
  });
  return Object.fromEntries(values);
}

function checkBody(made: unknown): Body {
  const { start, step } = (made ?? {}) as Partial<Body>;
  return typeof start === "function" && typeof step === "function"
    ? (made as Body)
    : check.refuse("a body", "an object with the methods start and step", made);
}

/** Answers a server's requests from the instances of a body. */
export class Instances {
  readonly #specs: wire.SettingSpec[];
  readonly #metrics: string[];
  readonly #make: MakeBody;
  readonly #bodies = new Map<bigint, Body>();
  /** What the instances have thrown as they were closed. Whoever reports an error removes it. */
  readonly closingErrors: unknown[] = [];

  constructor(description: wire.BodyDescription, make: MakeBody) {
    this.#specs = description.specs;
    this.#metrics = description.metrics.map(({ name }) => name);
    this.#make = make;
  }

  async answer({ released, steps, draw }: wire.HostRequest): Promise<wire.HostedFrame[]> {
    await this.close(released);
    const most = Math.floor(MOST_SPIKES / steps.length);
    const frames = [];
    for (const step of steps) frames.push(await this.#step(step, most, draw));
    return frames;
  }

  async #step(step: wire.InstanceStep, most: number, draw: boolean): Promise<wire.HostedFrame> {
    const body = await this.#prepare(step, most);
    const restores = step.state.length > 0;
    if (restores && !(await body.restoreState?.(step.state))) {
      await this.close([step.instance]);
      const first = await this.#step({ ...step, state: new Uint8Array() }, most, draw);
      return { ...first, end: wire.EpisodeEnd.EPISODE_END_TRUNCATED };
    }
    const given = await (step.seed === undefined || restores
      ? body.step(readLine(step.actuators, 1).flat())
      : body.start(step.seed));
    const frame = writeFrame(given, this.#metrics, most);
    if (body.saveState) {
      const state: unknown = await body.saveState();
      frame.state =
        state instanceof Uint8Array ? state : check.refuse("a saved state", "a Uint8Array", state);
    }
    if (draw && body.draw) {
      frame.shapes = check.list("a picture", await body.draw()).map(writeShape);
    }
    return frame;
  }

  /** Closes these instances, or all of them, even if one fails to. */
  async close(instances = [...this.#bodies.keys()]): Promise<void> {
    for (const instance of instances) {
      const body = this.#bodies.get(instance);
      this.#bodies.delete(instance);
      try {
        await body?.close?.();
      } catch (error) {
        this.closingErrors.push(error);
      }
    }
  }

  /** Returns the step's instance, which is made if it is new, and has the step's settings. */
  async #prepare({ instance, seed, settings }: wire.InstanceStep, most: number): Promise<Body> {
    const starts = seed !== undefined;
    if (starts) this.#bodies.set(instance, checkBody(await this.#make()));
    const body = required("an instance's seed", this.#bodies.get(instance));
    if (starts) await body.limitSpikes?.(most);
    if (starts || Object.keys(settings).length > 0) {
      if (!body.configure && this.#specs.length > 0) {
        throw new InvalidArgumentError("a body with settings must have the method configure");
      }
      await body.configure?.(readSettings(this.#specs, settings));
    }
    return body;
  }
}
