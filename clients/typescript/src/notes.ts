// An agent's notes, from the caller's values to the wire's.
import * as check from "./checks.js";
import type * as wire from "./generated/spikeloop/v1/spikeloop.js";
import type { NewFinding, Note } from "./options.js";
import type { Observation } from "./types.js";

function writeFinding(finding: NewFinding, frameStart: number): wire.Finding {
  // A finding that was read from a session may be passed on as it is.
  check.fields(
    "a finding",
    finding,
    "kind",
    "target",
    "response",
    "tick",
    "noticedTick",
    "replica",
  );
  const { kind, target = "", response = "", tick = frameStart, noticedTick = tick } = finding;
  return {
    tick: check.int64("a finding's tick", tick),
    noticedTick: check.int64("a finding's noticedTick", noticedTick),
    kind: check.text("a finding's kind", kind),
    target: check.text("a finding's target", target),
    response: check.text("a finding's response", response),
    replica: 0,
  };
}

export function writeNotes(notes: readonly Note[], about: Observation): wire.AgentNote[] {
  return check.list("the notes", notes).map((note) => {
    check.fields("a note", note, "replica", "surprisal", "findings");
    const { replica = 0, surprisal, findings = [] } = note;
    return {
      replica: check.int32("a note's replica", replica),
      surprisal: check.optional(check.number, "a surprisal", surprisal),
      findings: check.list("the findings", findings).map((one) => writeFinding(one, about.tick)),
    };
  });
}

/**
 * What still holds of some notes once the session is at another frame. A surprisal belongs to its
 * own frame, and a crash may have set the session back before a finding.
 */
export function carryOver(notes: wire.AgentNote[], to: Observation): wire.AgentNotes {
  const kept = notes.map(({ replica, findings }) => ({
    replica,
    findings: findings.filter(({ tick }) => tick <= to.tick),
  }));
  return { frame: BigInt(to.frame), notes: kept.filter(({ findings }) => findings.length > 0) };
}
