import { useId, useState } from "react";
import type { Settings } from "../model/agent";
import { harmfulValue, settingOf } from "../model/parts";
import { recoveryAdviceFor } from "../model/recovery-advice";
import { channelCount, channelName } from "../model/ports";
import type { BodyDescription } from "../protocol";
import { Dialog, KindChooser } from "../ui/dialog";
import { SettingsForm } from "../ui/settings-form";
import type { Steering } from "./steering";
import { useCatalog } from "./use-catalog";

interface Props {
  body: BodyDescription;
  /** What the user clicked: nothing, a port, or the targets of a part of the body. */
  targets: string[];
  /** The one in view, if there are several. */
  replica: number | undefined;
  steering: Steering;
  onClose: () => void;
}

/**
 * A clicked port dies, and a clicked setting changes. Otherwise two actuators are crossed, which an
 * agent can learn around.
 */
function firstFault(body: BodyDescription, target: string | undefined) {
  const { actuators } = body;
  if (target !== undefined && settingOf(body, target)) return { kind: "setting", target };
  if (target !== undefined || channelCount(actuators) < 2) {
    return { kind: "dead", target: target ?? "actuator" };
  }
  const names = [0, 1].map((channel) => channelName(actuators, channel));
  return { kind: "permute", target: `actuator/${names.join()}` };
}

export function FaultDialog({ body, targets, replica, steering, onClose }: Props) {
  const catalog = useCatalog(onClose);
  const id = useId();
  const first = firstFault(body, targets[0]);
  const clicked = first.kind === "setting" ? first.target : undefined;
  const liveSpecs = body.specs.filter((spec) => spec.live);
  const [kind, setKind] = useState(first.kind);
  const [channels, setChannels] = useState(clicked ? "actuator" : first.target);
  const [setting, setSetting] = useState(clicked ?? `body/${liveSpecs[0]?.name ?? ""}`);
  const [own, setOwn] = useState<Settings>(clicked ? { value: harmfulValue(body, clicked) } : {});
  const [common, setCommon] = useState<Settings>({});
  const [alone, setAlone] = useState(false);
  if (!catalog) return null;

  const onBody = kind === "setting";
  const target = onBody ? setting : channels;
  const changed = settingOf(body, target);
  const choose = (part: string) => {
    const ofBody = settingOf(body, part) !== undefined;
    setKind(ofBody ? "setting" : "dead");
    (ofBody ? setSetting : setChannels)(part);
    setOwn(ofBody ? { value: harmfulValue(body, part) } : {});
  };
  const specs = catalog.faultKinds.find(({ name }) => name === kind)?.specs ?? [];
  const suggestions = [
    ...body.sensors.map((port) => `sensor/${port.name}`),
    ...body.actuators.map((port) => `actuator/${port.name}`),
    ...["sensor", "actuator", "reward", "punishment", "stimulation"],
  ];
  const advice = recoveryAdviceFor(kind, target);
  const fault = {
    kind,
    target,
    settings: { ...common, ...own },
    replica: alone ? replica : undefined,
  };
  return (
    <Dialog
      title="Break something"
      verb="Break"
      onSubmit={() => steering.send({ case: "addFault", value: fault })}
      onClose={onClose}
    >
      {targets.length > 1 && (
        <fieldset className="kinds">
          <legend>What to break in this part</legend>
          {targets.map((part) => (
            <label key={part}>
              <input
                type="radio"
                name="part"
                checked={part === target}
                onChange={() => choose(part)}
              />
              {part.replace(/^body\//, "")}
            </label>
          ))}
        </fieldset>
      )}
      <KindChooser
        legend="Kind of fault"
        kinds={catalog.faultKinds}
        value={kind}
        onChange={(name) => {
          setKind(name);
          setOwn({});
        }}
      />
      <div className="field">
        <label htmlFor={id}>target</label>
        {onBody ? (
          <select id={id} value={setting} onChange={(event) => setSetting(event.target.value)}>
            {liveSpecs.map(({ name }) => (
              <option key={name}>body/{name}</option>
            ))}
          </select>
        ) : (
          <input
            id={id}
            list={`${id}-list`}
            value={channels}
            spellCheck={false}
            onChange={(event) => setChannels(event.target.value)}
          />
        )}
        <datalist id={`${id}-list`}>
          {suggestions.map((suggestion) => (
            <option key={suggestion} value={suggestion} />
          ))}
        </datalist>
        <p className="help">
          {changed
            ? `${changed.help} The body was made with ${body.settings[changed.name] ?? changed.defaultValue} ${changed.unit}`
            : "A line, a port, a channel, a range, or a list of them with commas."}
        </p>
      </div>
      {advice && (
        <p className={`banner ${advice.permanent ? "warn" : ""}`} role="note" aria-live="polite">
          {advice.text}
        </p>
      )}
      <SettingsForm specs={specs} values={own} onChange={setOwn} />
      {replica !== undefined && (
        <label className="check">
          <input type="checkbox" checked={alone} onChange={() => setAlone(!alone)} />
          Only replica {replica}
        </label>
      )}
      <details>
        <summary>Share and schedule</summary>
        <SettingsForm specs={catalog.commonFaultSpecs} values={common} onChange={setCommon} />
      </details>
    </Dialog>
  );
}
