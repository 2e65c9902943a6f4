import { useState } from "react";
import type { Settings } from "../model/agent";
import type { BodyDescription } from "../protocol";
import { Dialog, KindChooser } from "../ui/dialog";
import { SettingsForm } from "../ui/settings-form";
import type { Steering } from "./steering";
import { useCatalog } from "./use-catalog";

interface Props {
  body: BodyDescription;
  steering: Steering;
  onClose: () => void;
}

export function SwapDialog({ body, steering, onClose }: Props) {
  const catalog = useCatalog(onClose);
  const [chosen, setChosen] = useState<string>();
  const [settings, setSettings] = useState<Settings>({});
  if (!catalog) return null;
  const kind =
    chosen ?? catalog.bodies.find((other) => other.kind !== body.kind)?.kind ?? body.kind;
  return (
    <Dialog
      title="Swap the body"
      verb="Swap"
      onSubmit={() => steering.send({ case: "swapBody", value: { body: { kind, settings } } })}
      onClose={onClose}
    >
      <p className="help">The agent keeps its neurons and weights. All faults end.</p>
      <KindChooser
        legend="Body"
        kinds={catalog.bodies.map(({ kind: name, summary, hosted }) => ({
          name,
          summary: hosted ? `${summary} (hosted)` : summary,
        }))}
        value={kind}
        onChange={(name) => {
          setChosen(name);
          setSettings({});
        }}
      />
      <SettingsForm
        specs={catalog.bodies.find((other) => other.kind === kind)?.specs ?? []}
        values={settings}
        onChange={setSettings}
      />
    </Dialog>
  );
}
