import { memo } from "react";
import type { EventNote } from "../model/events";
import { Card } from "./card";
import { count } from "./format";

const MOST_SHOWN = 200;

interface Props {
  events: EventNote[] | undefined;
  /** Makes each event's tick a button. */
  onSeek?: (tick: number) => void;
}

export const EventList = memo(function EventList({ events = [], onSeek }: Props) {
  const newest = events
    .map((event, index) => ({ ...event, index }))
    .slice(-MOST_SHOWN)
    .reverse();
  return (
    <Card
      title="Events"
      className="events"
      tools={events.length > MOST_SHOWN && <span className="aside">the newest {MOST_SHOWN}</span>}
    >
      {events.length === 0 ? (
        <p className="help">None so far.</p>
      ) : (
        <ol tabIndex={0} aria-label="Events, newest first">
          {newest.map(({ index, tick, label, detail, color }) => (
            <li key={index}>
              {onSeek ? (
                <button className="tick" onClick={() => onSeek(tick)}>
                  tick {count(tick)}
                </button>
              ) : (
                <span className="tick">tick {count(tick)}</span>
              )}
              <b style={{ color: `var(--${color})` }}>{label}</b>
              <span className="detail">{detail}</span>
            </li>
          ))}
        </ol>
      )}
    </Card>
  );
});
