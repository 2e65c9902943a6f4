import { Wrench, Zap } from "lucide-react";
import type { FaultSpec } from "../protocol";
import type { EventInit } from "../server/client";
import { attempt } from "../ui/notice";

interface Props {
  faults: FaultSpec[];
  send: (event: EventInit) => Promise<void>;
}

export function Faults({ faults, send }: Props) {
  if (faults.length === 0)
    return <p className="help">Click a sensor or an actuator to break it.</p>;
  const mend = (id: string) => attempt(send({ case: "clearFaults", value: { id } }));
  return (
    <ul className="faults" aria-label="Faults">
      {faults.map(({ id, kind, target, replica, settings }) => (
        <li key={id}>
          <Zap />
          <span
            title={Object.entries(settings)
              .map((entry) => entry.join("="))
              .sort()
              .join("\n")}
          >
            <b>{kind}</b> {target}
            {replica !== undefined && `, replica ${replica}`}
          </span>
          <button aria-label={`Mend ${kind} ${target}`} onClick={() => mend(id)}>
            <Wrench /> Mend
          </button>
        </li>
      ))}
      {faults.length > 1 && (
        <li className="all">
          <button onClick={() => mend("all")}>Mend all</button>
        </li>
      )}
    </ul>
  );
}
