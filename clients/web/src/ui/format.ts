const whole = new Intl.NumberFormat("en");
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** 1,234,567 */
export const count = (value: number | bigint) => whole.format(value);
/** 1.23M */
export const compact = (value: number) => short.format(value);

export const plural = (number: number, noun: string) =>
  `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export const words = (name: string) => name.replaceAll("_", " ");

const rough = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** 0.26 s, 12.5 min or 1.5 h */
export function duration(seconds: number): string {
  if (seconds < 120) return `${rough.format(seconds)} s`;
  return seconds < 7200 ? `${rough.format(seconds / 60)} min` : `${rough.format(seconds / 3600)} h`;
}
