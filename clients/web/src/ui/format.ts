const whole = new Intl.NumberFormat("en");
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** 1,234,567 */
export const count = (value: number | bigint) => whole.format(value);
/** 1.23M */
export const compact = (value: number) => short.format(value);

export const plural = (number: number, noun: string) =>
  `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export const words = (name: string) => name.replaceAll("_", " ");
