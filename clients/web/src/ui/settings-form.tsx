import { useId, type ReactNode } from "react";
import type { Settings } from "../model/agent";
import { SettingSpec_Type as Type, type SettingSpec } from "../protocol";
import { compact } from "./format";

interface FieldProps {
  spec: SettingSpec;
  value: string;
  /** With each key stroke. */
  onChange: (value: string) => void;
  /** When a value is complete: at a choice, at Enter, or on leaving the field. */
  onCommit?: (value: string) => void;
  children?: ReactNode;
}

/** The control for one declared setting. Its owner judges the value, so it stays text. */
export function SettingField({ spec, value, onChange, onCommit, children }: FieldProps) {
  const id = useId();
  const common = { id, "aria-describedby": `${id}-help` };
  const numeric = spec.type === Type.INTEGER || spec.type === Type.NUMBER;
  const choose = (chosen: string) => {
    onChange(chosen);
    onCommit?.(chosen);
  };
  return (
    <div className="field">
      <label htmlFor={id}>{spec.name}</label>
      {spec.type === Type.FLAG ? (
        <input
          {...common}
          type="checkbox"
          checked={value === "true"}
          onChange={(event) => choose(String(event.target.checked))}
        />
      ) : spec.type === Type.CHOICE ? (
        <select {...common} value={value} onChange={(event) => choose(event.target.value)}>
          {spec.choices.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : spec.type === Type.TEXT && spec.unit === "rows" ? (
        <textarea
          {...common}
          value={value}
          rows={Math.min(Math.max(value.split("\n").length, 3), 16)}
          wrap="off"
          autoCapitalize="off"
          spellCheck={false}
          onChange={(event) => onChange(event.target.value)}
          onBlur={() => onCommit?.(value)}
        />
      ) : (
        <input
          {...common}
          value={value}
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          onChange={(event) => onChange(event.target.value)}
          onBlur={() => onCommit?.(value)}
          onKeyDown={(event) => {
            if (event.key === "Enter") onCommit?.(value);
          }}
        />
      )}
      {children}
      <p className="help" id={`${id}-help`}>
        {spec.help}{" "}
        {numeric && <span>{`${bound(spec.min)} to ${bound(spec.max)} ${spec.unit}`}</span>}
      </p>
    </div>
  );
}

function bound(value: number) {
  return Math.abs(value) < 1e6
    ? String(value)
    : value < 1e9
      ? compact(value)
      : value.toExponential().replace("+", "");
}

interface FormProps {
  specs: SettingSpec[];
  /** Those that it lacks show their defaults. */
  values: Settings;
  /** What to show under the control of a setting, by the setting's name. */
  notes?: Record<string, ReactNode>;
  onChange: (values: Settings) => void;
}

export function SettingsForm({ specs, values, notes = {}, onChange }: FormProps) {
  const noted = new Map(Object.entries(notes));
  const given = new Map(Object.entries(values));
  return specs.map((spec) => (
    <SettingField
      key={spec.name}
      spec={spec}
      value={given.get(spec.name) ?? spec.defaultValue}
      onChange={(value) => onChange({ ...values, [spec.name]: value })}
    >
      {noted.get(spec.name)}
    </SettingField>
  ));
}
