import { Fragment, memo, useState } from "react";
import type { BodyChange, Epoch } from "../model/body-changes";
import { tickOf, type Pairing, type Verdict } from "../model/verdicts";
import { Card } from "../ui/card";
import { count, duration, plural } from "../ui/format";
import { meanings } from "../ui/glossary";
import { sessionHref } from "../ui/route";
import { Select } from "../ui/select";
import type { History } from "./use-histories";

const MOST_SHOWN = 200;
/** A longer target is cut off until it is clicked. */
const LONG_TARGET = 48;

const TONES: Record<Verdict, string> = {
  "right kind": "good",
  "right part": "good",
  noticed: "good",
  "not named": "cold",
  "wrong target": "warn",
  "wrong kind": "warn",
  "false alarm": "bad",
  "not noticed so far": "warn",
  "not noticed": "bad",
  "cause not kept": "",
};

function Named({ kind, target }: { kind: string; target: string }) {
  const [whole, setWhole] = useState(false);
  const long = target.length > LONG_TARGET;
  const shown =
    long && !whole ? `${target.slice(0, LONG_TARGET - 12).replace(/,[^,]*$/, ",")}…` : target;
  return (
    <span>
      <b>{kind}</b>{" "}
      {shown.split(/(?<=,)/).map((item, index) => (
        <Fragment key={index}>
          {item}
          <wbr />
        </Fragment>
      ))}{" "}
      {long && (
        <button className="more" aria-expanded={whole} onClick={() => setWhole(!whole)}>
          {whole ? "less" : "more"}
        </button>
      )}
    </span>
  );
}

function TrueChange({ change, epoch }: { change: BodyChange; epoch: Epoch }) {
  const when = `at tick ${count(change.tick)}`;
  if (!change.fault) {
    return (
      <>
        <Named kind="swap" target={`to ${epoch.swappedTo ?? ""}`} />
        <small>{when}</small>
      </>
    );
  }
  const { spec, bursts } = change.fault;
  const ended = change.what !== "began" && change.what !== "returned";
  return (
    <>
      <Named kind={ended ? `end of ${spec.kind}` : spec.kind} target={spec.target} />
      <small>
        {change.what} {when}
        {bursts && !ended && ", in bursts"}
      </small>
    </>
  );
}

/** The time from a change to a tick, in frames and in the body's time. */
function Delay({ label, tick, change, epoch }: Pairing & { label: string; tick?: bigint }) {
  const ticks = change && tick !== undefined ? Number(tick) - change.tick : -1;
  if (ticks < 0) return <td className="delay none">–</td>;
  const { frameTicks, tickSeconds } = epoch;
  return (
    <td className="delay" data-label={label}>
      <span>{plural(Math.round(ticks / frameTicks), "frame")}</span>
      <small>{tickSeconds ? duration(ticks * tickSeconds) : plural(ticks, "tick")}</small>
    </td>
  );
}

function Row(pairing: Pairing) {
  const { finding, change, epoch, verdict, repeated } = pairing;
  return (
    <tr>
      <td data-label="True change">
        {change ? (
          <TrueChange change={change} epoch={epoch} />
        ) : (
          <span className="none">{verdict === "false alarm" ? "none" : "not known"}</span>
        )}
      </td>
      <td data-label="Finding">
        {finding ? (
          <>
            <Named kind={finding.kind} target={finding.target} />
            <small>
              {finding.response && (
                <em>{finding.response === "none" ? "no response" : finding.response}</em>
              )}{" "}
              at tick {count(finding.tick)}
            </small>
          </>
        ) : (
          <span className="none">none</span>
        )}
      </td>
      <Delay {...pairing} label="Noticed after" tick={finding?.noticedTick} />
      <Delay {...pairing} label="Responded after" tick={finding?.tick} />
      <td className="verdict">
        <span className={`tag ${TONES[verdict]}`}>{verdict}</span>
        {repeated && <small>repeated alarm</small>}
      </td>
    </tr>
  );
}

function Tally({ pairings, dropped }: { pairings: Pairing[]; dropped: number }) {
  const alarms = pairings.filter(({ verdict }) => verdict === "false alarm").length;
  const findings = pairings.filter(({ finding }) => finding).length;
  const unnoticed = pairings.length - findings;
  const parts = [
    dropped > 0
      ? `the last ${count(findings)} of ${count(findings + dropped)} findings`
      : plural(findings, "finding"),
    plural(alarms, "false alarm"),
    unnoticed > 0 && `${count(unnoticed)} not noticed`,
    pairings.length > MOST_SHOWN && `the newest ${MOST_SHOWN} rows`,
  ];
  return <span className="aside">{parts.filter(Boolean).join(" · ")}</span>;
}

/** The findings of a session, or of one of its forks, beside the true changes to its body. */
export const FindingsCard = memo(function FindingsCard({ histories }: { histories: History[] }) {
  const [chosen, setChosen] = useState<string>();
  const history = histories.find(({ session }) => session === chosen) ?? histories[0];
  const pairings = history?.pairings ?? [];
  const rows = pairings.map((pairing, index) => ({ pairing, index })).slice(-MOST_SHOWN);
  return (
    <Card
      title="Findings"
      className="findings"
      help={meanings("Finding", "True change", "Noticed, responded", "Verdict")}
      tools={
        history && (
          <>
            <Tally pairings={pairings} dropped={history.droppedFindings} />
            {histories.length > 1 && (
              <Select
                label="Findings of"
                value={history.session}
                options={histories.map(({ session }) => [session, session] as const)}
                onChange={setChosen}
              />
            )}
          </>
        )
      }
    >
      {rows.length === 0 ? (
        <p className="empty">
          The agent has found no change so far. Break something, and see whether it notices.
        </p>
      ) : (
        <div className="rows" tabIndex={0}>
          <table aria-label="Findings, newest first">
            <thead>
              <tr>
                <th>True change</th>
                <th>Finding</th>
                <th className="delay">Noticed after</th>
                <th className="delay">Responded after</th>
                <th className="verdict">Verdict</th>
              </tr>
            </thead>
            <tbody>
              {rows.toReversed().map(({ pairing, index }) => (
                <Row key={`${tickOf(pairing)} ${index}`} {...pairing} />
              ))}
            </tbody>
          </table>
        </div>
      )}
    </Card>
  );
});

/** Takes the card's place while the agent reports nothing. `offered` says that it has the setting. */
export function NoFindingsCard({ session, offered }: { session: string; offered: boolean }) {
  return (
    <Card title="Findings" className="findings off" help={meanings("Finding", "Surprisal")}>
      <p className="help">
        {offered ? (
          <>
            This agent has no self-model, so it does not look for faults. Turn on{" "}
            <code>self_model</code> under <a href={`${sessionHref(session)}/network`}>Tuning</a>.
          </>
        ) : (
          <>
            No agent has reported a surprisal or a finding. Spikeloop’s own does so if you start it
            with <code>--set agent.self_model=true</code>.
          </>
        )}
      </p>
    </Card>
  );
}
