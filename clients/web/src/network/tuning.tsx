import { useState } from "react";
import { groupOf, itemsOf } from "../model/agent";
import { ownNetworkRule, sectionsOf } from "../model/rules";
import {
  SettingSpec_Type,
  type AgentDescription,
  type SettingGroup,
  type SettingSpec,
} from "../protocol";
import { messageOf } from "../server/connection";
import type { Steering } from "../session/steering";
import { Card, Failure } from "../ui/card";
import { SettingField } from "../ui/settings-form";
import { useOptimisticValue } from "../ui/use-optimistic-value";
import { RuleSummary } from "./rule-summary";

interface Props {
  description: AgentDescription;
  steering: Steering;
}

/** Each slider spans this factor to either side of the setting's default. */
const SLIDER_REACH = 30;
/** The top-level settings that apply to a rule with its own network. See RuleDescription. */
const OWN_NETWORK_SETTINGS = ["rule", "frozen", "silenced", "carry_over", "self_model"];
/** Such a rule has this many of its settings in view, in the order in which it declares them. */
const OWN_NETWORK_LEADING = 4;

/** A setting that goes to the agent as soon as its value is complete. */
function LiveField({
  description,
  steering,
  spec,
  path,
}: Props & { spec: SettingSpec; path: string }) {
  const { value, ask } = useOptimisticValue(description.settings[path] ?? spec.defaultValue);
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
        {path === "rule" && <RuleSummary description={description} rule={text} />}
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

function LiveFields({
  specs,
  prefix = "",
  ...props
}: Props & { specs: SettingSpec[]; prefix?: string }) {
  return specs.map((spec) => (
    <LiveField key={spec.name} {...props} spec={spec} path={prefix + spec.name} />
  ));
}

/** A section of a rule's settings. The main ones come first, and the rest is folded. */
function Section({ group: { path, specs }, ...props }: Props & { group: SettingGroup }) {
  const rates = specs.filter((spec) => spec.name.endsWith("_rate"));
  const usual = rates.length > 0 ? rates : specs;
  const leading = ownNetworkRule(props.description) ? specs.slice(0, OWN_NETWORK_LEADING) : usual;
  const folded = specs.filter((spec) => !leading.includes(spec));
  return (
    <fieldset>
      <legend>{path}</legend>
      <LiveFields {...props} specs={leading} prefix={`${path}.`} />
      {folded.length > 0 && (
        <details>
          <summary>More of {path}</summary>
          <LiveFields {...props} specs={folded} prefix={`${path}.`} />
        </details>
      )}
    </fieldset>
  );
}

/** The agent's settings other than its wiring. */
export function Tuning(props: Props) {
  const { description } = props;
  const layered = !ownNetworkRule(description);
  const top = (groupOf(description, "")?.specs ?? []).filter(
    ({ name }) => layered || OWN_NETWORK_SETTINGS.includes(name),
  );
  const leading = (spec: SettingSpec) => ["rule", "kappa", "self_model"].includes(spec.name);
  const layers = layered ? itemsOf(description, "layers") : [];
  const { read, unknown } = sectionsOf(description, [
    description.settings.rule,
    ...layers.map(({ rule }) => rule),
  ]);
  const sections = (groups: SettingGroup[]) =>
    groups.map((group) => <Section key={group.path} {...props} group={group} />);
  return (
    <Card title="Tuning" tools={<span className="aside">takes effect at once</span>}>
      <LiveFields {...props} specs={top.filter(leading)} />
      {sections(read)}
      {unknown.length > 0 && (
        <details>
          <summary>Other sections</summary>
          {sections(unknown)}
        </details>
      )}
      <details>
        <summary>Neurons</summary>
        <LiveFields
          {...props}
          specs={top.filter(
            (spec) => !leading(spec) && spec.name !== "frozen" && spec.name !== "neurons",
          )}
        />
      </details>
      {layered && (
        <details>
          <summary>Kernels</summary>
          {itemsOf(description, "kernels").map((_, index) => (
            <fieldset key={index}>
              <legend>Kernel {index}</legend>
              <LiveFields
                {...props}
                specs={groupOf(description, "kernels.*")?.specs ?? []}
                prefix={`kernels.${index}.`}
              />
            </fieldset>
          ))}
        </details>
      )}
    </Card>
  );
}
