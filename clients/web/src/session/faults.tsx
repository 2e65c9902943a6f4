import { Wrench, Zap } from "lucide-react";
import type { ReactNode } from "react";
import { listed } from "../model/events";
import type { FaultSpec } from "../protocol";
import { attempt } from "../ui/notice";
import { useWish } from "../ui/use-wish";
import type { Steering } from "./steering";

interface MendProps {
  id: string;
  label?: string;
  steering: Steering;
  children: ReactNode;
}

function Mend({ id, label, steering, children }: MendProps) {
  const mending = useWish(false);
  const mend = () => {
    if (mending.value) return;
    attempt(mending.ask(true, steering.send({ case: "clearFaults", value: { id } })));
  };
  return (
    <button aria-label={label} aria-busy={mending.value} onClick={mend}>
      {children}
    </button>
  );
}

export function Faults({ faults, steering }: { faults: FaultSpec[]; steering: Steering }) {
  if (faults.length === 0)
    return <p className="help">Click a sensor or an actuator to break it.</p>;
  return (
    <ul className="faults" aria-label="Faults">
      {faults.map(({ id, kind, target, replica, settings }) => (
        <li key={id}>
          <Zap />
          <details>
            <summary>
              <b>{kind}</b> {target}
              {replica !== undefined && `, replica ${replica}`} <span className="aside">{id}</span>
            </summary>
            <p className="help">{listed(settings)}</p>
          </details>
          <Mend id={id} label={`Mend ${kind} ${target}`} steering={steering}>
            <Wrench /> Mend
          </Mend>
        </li>
      ))}
      {faults.length > 1 && (
        <li className="all">
          <Mend id="all" steering={steering}>
            Mend all
          </Mend>
        </li>
      )}
    </ul>
  );
}
