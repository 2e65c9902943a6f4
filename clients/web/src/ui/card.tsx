import type { ReactNode } from "react";
import { meanings, type Term } from "./glossary";
import { Help, type Meanings } from "./help";

interface Props {
  title: string;
  className?: string;
  help?: Meanings;
  /** Goes beside the title. */
  tools?: ReactNode;
  children: ReactNode;
}

export function Card({ title, className = "", help, tools, children }: Props) {
  return (
    <section className={`card ${className}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {help && <Help about={title} meanings={help} />}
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

interface FigureProps {
  label: string;
  explained?: Term[];
  children: ReactNode;
}

export function Figure({ label, explained, children }: FigureProps) {
  return (
    <div>
      <dt>
        {label}
        {explained && <Help about={label} meanings={meanings(...explained)} />}
      </dt>
      <dd data-figure={label}>{children}</dd>
    </div>
  );
}
