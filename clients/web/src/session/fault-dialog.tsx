import { useId, useState } from "react";
import type { Settings } from "../model/agent";
import type { BodyDescription } from "../protocol";
import type { EventInit } from "../server/client";
import { Dialog, Kinds } from "../ui/dialog";
import { SettingsForm } from "../ui/settings-form";
import { useCatalog } from "./use-catalog";

interface Props {
  body: BodyDescription;
  target: string;
  /** The one in view, if there are several. */
  replica: number | undefined;
  send: (event: EventInit) => Promise<void>;
  onClose: () => void;
}

export function FaultDialog({ body, replica, send, onClose, ...props }: Props) {
  const catalog = useCatalog(onClose);
  const id = useId();
  const [kind, setKind] = useState("dead");
  const [channels, setChannels] = useState(props.target);
  const liveSpecs = body.specs.filter((spec) => spec.live);
  const [setting, setSetting] = useState(`body/${liveSpecs[0]?.name ?? ""}`);
  const [own, setOwn] = useState<Settings>({});
  const [common, setCommon] = useState<Settings>({});
  const [alone, setAlone] = useState(false);
  if (!catalog) return null;

  const onBody = kind === "setting";
  const target = onBody ? setting : channels;
  const changed = liveSpecs.find((spec) => `body/${spec.name}` === target);
  const specs = catalog.faultKinds.find(({ name }) => name === kind)?.specs ?? [];
  const suggestions = [
    ...body.sensors.map((port) => `sensor/${port.name}`),
    ...body.actuators.map((port) => `actuator/${port.name}`),
    ...["sensor", "actuator", "reward", "punishment", "stimulation"],
  ];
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
      onSubmit={() => send({ case: "addFault", value: fault })}
      onClose={onClose}
    >
      <Kinds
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
