import { useState } from "react";
import { groupOf, itemsOf } from "../model/agent";
import { SettingSpec_Type, type AgentDescription, type SettingSpec } from "../protocol";
import { messageOf } from "../server/connection";
import type { Steering } from "../session/steering";
import { Card, Failure } from "../ui/card";
import { SettingField } from "../ui/settings-form";
import { useWish } from "../ui/use-wish";

interface Props {
  description: AgentDescription;
  steering: Steering;
}

/** Each slider spans this factor to either side of the setting's default. */
const SLIDER_REACH = 30;

/** A setting that goes to the agent as soon as its value is complete. */
function LiveField({
  description,
  steering,
  spec,
  path,
}: Props & { spec: SettingSpec; path: string }) {
  const { value, ask } = useWish(description.settings[path] ?? spec.defaultValue);
  const [text = value, setText] = useState<string>();
  const [error, setError] = useState("");
  const commit = (next: string) => {
    setText(undefined);
    if (next === value) return;
    setError("");
    const settings = { [path]: next };
    const shown = steering.send(
      spec.live
        ? { case: "tuneAgent", value: { settings } }
        : { case: "editAgent", value: { settings } },
    );
    ask(next, shown).catch((failure: unknown) => setError(messageOf(failure)));
  };
  const usual = Number(spec.defaultValue);
  const slides =
    spec.type === SettingSpec_Type.NUMBER && usual > 0 && /^kappa$|_rate$/.test(spec.name);
  return (
    <>
      <SettingField spec={spec} value={text} onChange={setText} onCommit={commit}>
        {slides && (
          <input
            type="range"
            aria-label={`Slider for ${path}`}
            aria-valuetext={text}
            min={Math.log10(Math.max(spec.min, usual / SLIDER_REACH))}
            max={Math.log10(Math.min(spec.max, usual * SLIDER_REACH))}
            step={0.05}
            value={Number(text) > 0 ? Math.log10(Number(text)) : -100}
            onChange={(event) =>
              setText(String(Number((10 ** event.target.valueAsNumber).toPrecision(2))))
            }
            onPointerUp={() => commit(text)}
            onKeyUp={() => commit(text)}
            onBlur={() => commit(text)}
          />
        )}
      </SettingField>
      <Failure>{error}</Failure>
    </>
  );
}

/** The agent's settings other than its wiring. */
export function Tuning(props: Props) {
  const { description } = props;
  const fields = (specs: SettingSpec[] = [], prefix = "") =>
    specs.map((spec) => (
      <LiveField key={spec.name} {...props} spec={spec} path={prefix + spec.name} />
    ));
  const top = groupOf(description, "")?.specs ?? [];
  const leading = (spec: SettingSpec) => spec.name === "rule" || spec.name === "kappa";
  const rate = (spec: SettingSpec) => spec.name.endsWith("_rate");

  const rules = [
    description.settings.rule,
    ...itemsOf(description, "layers").map((layer) => layer.rule),
  ];
  if (rules.includes("composite")) rules.push("supervised", "entropy");
  const sections = description.groups.filter(({ path }) => path !== "" && rules.includes(path));
  return (
    <Card title="Tuning" tools={<span className="aside">takes effect at once</span>}>
      {fields(top.filter(leading))}
      {sections.map(({ path, specs }) => (
        <fieldset key={path}>
          <legend>{path}</legend>
          {fields(specs.filter(rate), `${path}.`)}
          <details>
            <summary>More of {path}</summary>
            {fields(
              specs.filter((spec) => !rate(spec)),
              `${path}.`,
            )}
          </details>
        </fieldset>
      ))}
      <details>
        <summary>Neurons</summary>
        {fields(
          top.filter((spec) => !leading(spec) && spec.name !== "frozen" && spec.name !== "neurons"),
        )}
      </details>
      <details>
        <summary>Kernels</summary>
        {itemsOf(description, "kernels").map((_, index) => (
          <fieldset key={index}>
            <legend>Kernel {index}</legend>
            {fields(groupOf(description, "kernels.*")?.specs, `kernels.${index}.`)}
          </fieldset>
        ))}
      </details>
    </Card>
  );
}
