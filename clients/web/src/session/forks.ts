import type { SessionInfo } from "../protocol";

// The server keeps no family tree, so a fork is known by its name: NAME.fork1, NAME.fork2, ...

const originalOf = (name: string) => /^(.+)\.fork\d+$/.exec(name)?.[1];

export const forksOf = (name: string, sessions: SessionInfo[]) =>
  sessions.filter((session) => originalOf(session.name) === name);

export function nextForkName(name: string, forks: SessionInfo[]): string {
  let number = 1;
  while (forks.some((fork) => fork.name === `${name}.fork${number}`)) ++number;
  return `${name}.fork${number}`;
}
