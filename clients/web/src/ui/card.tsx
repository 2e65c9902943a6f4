import type { ReactNode } from "react";

interface Props {
  title: string;
  className?: string;
  /** Goes beside the title. */
  tools?: ReactNode;
  children: ReactNode;
}

export function Card({ title, className = "", tools, children }: Props) {
  return (
    <section className={`card ${className}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}

export function Failure({ children }: { children: string }) {
  if (!children) return null;
  return (
    <p className="banner bad" role="alert">
      {children}
    </p>
  );
}

export function Figure({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div>
      <dt>{label}</dt>
      <dd data-figure={label}>{children}</dd>
    </div>
  );
}
