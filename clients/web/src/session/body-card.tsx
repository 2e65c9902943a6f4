import { MessageCircleWarning } from "lucide-react";
import { useMemo } from "react";
import { BodyPicture } from "../plots/body-picture";
import type { Finding } from "../protocol";
import { Card, Figure } from "../ui/card";
import { count } from "../ui/format";
import { Faults } from "./faults";
import { newestSuccess } from "./learning-charts";
import type { Steering } from "./steering";
import type { History } from "./use-histories";
import type { Live } from "./use-probe";

interface Props {
  live: Live;
  replica: number;
  histories: History[];
  steering: Steering;
  onPart: (targets: string[]) => void;
}

/** What the agent has concluded last about the present body. Several findings may share a tick. */
function newestFindings(history: History | undefined): Finding[] {
  // Only the epoch of the present body knows the length of its ticks.
  const findings = (history?.pairings ?? []).flatMap(({ finding, epoch }) =>
    finding && epoch.tickSeconds !== undefined ? [finding] : [],
  );
  return findings.filter(({ tick }) => tick === findings.at(-1)?.tick);
}

function sentenceOf({ kind, target, response }: Finding) {
  const place = target.replace(/^\w+\//, "").replaceAll(",", ", ");
  const seen =
    kind === "mended"
      ? "my body is mended"
      : kind === "unknown"
        ? `something has changed${place && ` at ${place}`}`
        : `${kind} ${target.replaceAll(",", ", ")}`;
  return response && response !== "none" ? `${seen} (${response})` : seen;
}

export function BodyCard({ live, replica, histories, steering, onPart }: Props) {
  const { info, body, shapes } = live;
  const success = useMemo(() => newestSuccess(histories), [histories]);
  const hasParts = shapes.some(({ targets }) => targets.length > 0);
  const findings = useMemo(
    () => (hasParts ? newestFindings(histories[0]) : []),
    [hasParts, histories],
  );
  return (
    <Card
      title="Body"
      className="body"
      tools={
        <span className="aside">
          {info.phase === body.kind ? body.kind : `${body.kind} · ${info.phase}`}
        </span>
      }
    >
      <BodyPicture
        shapes={shapes}
        trail={live.trail}
        kind={body.kind}
        faulty={info.faults
          .filter((fault) => (fault.replica ?? replica) === replica)
          .map(({ target }) => target)}
        suspected={findings.filter(({ kind }) => kind !== "mended").map(({ target }) => target)}
        onPart={onPart}
      />
      {findings.length > 0 && (
        <p className="says" role="status">
          <MessageCircleWarning />
          <span>The agent says: {findings.map(sentenceOf).join("; ")}.</span>
        </p>
      )}
      <dl className="figures">
        <Figure label="Tick" explained={["Tick", "Frame"]}>
          {count(info.tick)}
        </Figure>
        <Figure label={success.term} explained={[success.term, "Phase"]}>
          {success.value?.toFixed(2) ?? "–"}
        </Figure>
        {info.missedDeadlines > 0 && (
          <Figure label="Missed deadlines" explained={["Missed deadlines"]}>
            {count(info.missedDeadlines)}
          </Figure>
        )}
      </dl>
      {info.faults.length === 0 ? (
        <p className="help">
          Click {hasParts && "a part of the body, "}a sensor or an actuator to break it.
        </p>
      ) : (
        <Faults faults={info.faults} steering={steering} />
      )}
    </Card>
  );
}
