import { CircleHelp } from "lucide-react";
import { useEffect, useId, useLayoutEffect, useRef, useState } from "react";

export type Meanings = (readonly [term: string, meaning: string])[];

const MARGIN = 8;

/** A question mark that explains some terms while it has the pointer or the focus. */
export function Help({ about, meanings }: { about: string; meanings: Meanings }) {
  const [open, setOpen] = useState(false);
  const id = useId();
  const panel = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!panel.current) return;
    const { right, bottom, height, top } = panel.current.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    panel.current.style.translate = `${Math.min(0, clientWidth - MARGIN - right)}px`;
    panel.current.classList.toggle("above", bottom > clientHeight && top - 4 * MARGIN > height);
  }, [open]);
  useEffect(() => {
    if (!open) return;
    const dismiss = (event: KeyboardEvent) => setOpen(event.key !== "Escape");
    document.addEventListener("keydown", dismiss, true);
    return () => document.removeEventListener("keydown", dismiss, true);
  }, [open]);
  return (
    <div
      className="explained"
      onMouseEnter={() => setOpen(true)}
      onMouseLeave={({ currentTarget }) =>
        setOpen(open && currentTarget.querySelector(":focus-visible") !== null)
      }
    >
      <button
        className="quiet"
        aria-label={`About ${about}`}
        aria-describedby={open ? id : undefined}
        onFocus={() => setOpen(true)}
        onClick={() => setOpen(true)}
        onBlur={() => setOpen(false)}
      >
        <CircleHelp />
      </button>
      {open && (
        <div ref={panel} id={id} role="tooltip">
          {meanings.map(([term, meaning]) => (
            <p key={term}>
              <b>{term}.</b> {meaning}
            </p>
          ))}
        </div>
      )}
    </div>
  );
}
