import { Wrench, Zap } from "lucide-react";
import type { ReactNode } from "react";
import { listed } from "../model/events";
import type { FaultSpec } from "../protocol";
import { reportFailure } from "../ui/notice";
import { useOptimisticValue } from "../ui/use-optimistic-value";
import type { Steering } from "./steering";

interface ClearButtonProps {
  id: string;
  label?: string;
  steering: Steering;
  children: ReactNode;
}

function ClearButton({ id, label, steering, children }: ClearButtonProps) {
  const clearing = useOptimisticValue(false);
  const clear = () => {
    if (clearing.value) return;
    reportFailure(clearing.ask(true, steering.send({ case: "clearFaults", value: { id } })));
  };
  return (
    <button aria-label={label} aria-busy={clearing.value} onClick={clear}>
      {children}
    </button>
  );
}

export function Faults({ faults, steering }: { faults: FaultSpec[]; steering: Steering }) {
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
          <ClearButton id={id} label={`Clear ${kind} ${target}`} steering={steering}>
            <Wrench /> Clear
          </ClearButton>
        </li>
      ))}
      {faults.length > 1 && (
        <li className="all">
          <ClearButton id="all" steering={steering}>
            Clear all
          </ClearButton>
        </li>
      )}
    </ul>
  );
}
