interface SelectProps<T> {
  label: string;
  value: T;
  options: (readonly [value: T, text: string])[];
  onChange: (value: T) => void;
}

/** A compact menu, whose options say what it chooses. */
export function Select<T extends string | number>(props: SelectProps<T>) {
  const { label, value, options, onChange } = props;
  return (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => onChange(options[event.target.selectedIndex]?.[0] ?? value)}
    >
      {options.map(([option, text]) => (
        <option key={option} value={option}>
          {text}
        </option>
      ))}
    </select>
  );
}

interface IndexProps {
  label: string;
  count: number;
  value: number;
  onChange: (value: number) => void;
}

/** Chooses one of `count` numbered things. */
export function IndexSelect({ label, count, ...rest }: IndexProps) {
  const options = Array.from({ length: count }, (_, i) => [i, `${label} ${i}`] as const);
  return <Select label={label} options={options} {...rest} />;
}
