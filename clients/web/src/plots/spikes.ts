import type { Color, Theme } from "../ui/theme";

export interface Train {
  ticks: number[];
  /** Empty on a line without channels. */
  channels: number[];
}

/** The spikes of some neighbouring channels, to be drawn in one colour. */
export interface Lane {
  train: Train | undefined;
  /** Where the train's tick 0 lies in the window. */
  offset: number;
  color: Color;
}

export interface Strip {
  first: number;
  size: number;
  /** Each channel's row is divided among them, from the top. */
  lanes: Lane[];
}

function visit(
  strip: Strip,
  lane: Lane,
  window: number,
  each: (tick: number, row: number) => void,
) {
  const { ticks = [], channels = [] } = lane.train ?? {};
  for (let i = 0; i < ticks.length; ++i) {
    const tick = (ticks[i] ?? 0) + lane.offset;
    const row = (channels[i] ?? 0) - strip.first;
    if (row >= 0 && row < strip.size && tick >= 0 && tick < window) each(tick, row);
  }
}

export function countSpikes(strip: Strip, window: number): number[] {
  return strip.lanes.map((lane) => {
    let count = 0;
    visit(strip, lane, window, () => ++count);
    return count;
  });
}

export function paintSpikes(strip: Strip, window: number) {
  return (pen: CanvasRenderingContext2D, width: number, height: number, colors: Theme) => {
    const margin = Math.round(2 * devicePixelRatio);
    const pitch = (height - 2 * margin) / strip.size / strip.lanes.length;
    const tall = Math.max(
      Math.round(1.5 * devicePixelRatio),
      Math.floor(pitch - (pitch > 4 ? 1 : 0)),
    );
    // A spike in a low row needs the width to be seen.
    const least = (tall < 4 * devicePixelRatio ? 1.5 : 1) * devicePixelRatio;
    const wide = Math.ceil(Math.min(3 * devicePixelRatio, Math.max(width / window, least)));
    strip.lanes.forEach((lane, index) => {
      pen.fillStyle = colors[lane.color];
      visit(strip, lane, window, (tick, row) => {
        const top = margin + (row * strip.lanes.length + index) * pitch;
        pen.fillRect(Math.floor((tick / window) * (width - wide)), Math.round(top), wide, tall);
      });
    });
  };
}
