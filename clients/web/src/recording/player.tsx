import { Pause, Play, StepBack, StepForward } from "lucide-react";
import { useCallback, useEffect, useMemo, useState } from "react";
import { curvesOf, windowFor } from "../model/curves";
import { BodyPicture } from "../plots/body-picture";
import { Chart } from "../plots/chart";
import { Rasters } from "../plots/rasters";
import { rateLines, RATES_TITLE } from "../session/learning-charts";
import { Card, Failure, Figure } from "../ui/card";
import { EventList } from "../ui/event-list";
import { count } from "../ui/format";
import { meanings } from "../ui/glossary";
import { IndexSelect } from "../ui/select";
import { excerpt } from "./excerpt";
import type { Recording } from "./recording";
import { usePicture } from "./use-picture";

const WINDOW = 1000;
const PICTURE_MS = 40;

export function Player({ recording }: { recording: Recording }) {
  const { frameTicks, events, replicas } = recording;
  const last = frameTicks.length - 1;
  const [frame, setFrame] = useState(0);
  const [replica, setReplica] = useState(0);
  const [playing, setPlaying] = useState(false);
  const picture = usePicture(recording, frame, replica);
  const body = recording.bodyAt(frame)?.body;
  const tick = frameTicks[frame] ?? 0;
  const end = tick + (body?.frameTicks ?? 0);
  const seek = useCallback((to: number) => setFrame(Math.min(last, Math.max(0, to))), [last]);
  const seekTick = useCallback((to: number) => seek(recording.frameAt(to)), [recording, seek]);

  const frameMs = Math.max(0.01, 1000 * (body ? body.frameTicks * body.tickSeconds : 0));
  const running = playing && frame < last;
  useEffect(() => {
    if (!running) return;
    const frames = Math.max(1, Math.round(PICTURE_MS / frameMs));
    const timer = setInterval(
      () => setFrame((now) => Math.min(last, now + frames)),
      frames * frameMs,
    );
    return () => clearInterval(timer);
  }, [running, frameMs, last]);

  const lines = useMemo(
    () => excerpt(recording, end - WINDOW, frame, replica),
    [recording, end, frame, replica],
  );
  const [first = 0, final = 0] = [frameTicks[0], frameTicks[last]];
  const rates = useMemo(
    () => rateLines(curvesOf([recording.totals], windowFor(final - first))),
    [recording, first, final],
  );
  if (!body) return null;

  return (
    <div className="live player">
      <div className="card row scrub" role="group" aria-label="Position">
        <button
          className="primary"
          aria-label={running ? "Pause" : "Play"}
          onClick={() => {
            if (frame === last) seek(0);
            setPlaying(!running);
          }}
        >
          {running ? <Pause /> : <Play />}
        </button>
        <button aria-label="Step back" onClick={() => seek(frame - 1)}>
          <StepBack />
        </button>
        <button aria-label="Step" onClick={() => seek(frame + 1)}>
          <StepForward />
        </button>
        <input
          type="range"
          aria-label="Frame"
          aria-valuetext={`tick ${tick}`}
          max={last}
          value={frame}
          onChange={(event) => seek(event.target.valueAsNumber)}
        />
        {replicas > 1 && (
          <IndexSelect label="Replica" count={replicas} value={replica} onChange={setReplica} />
        )}
      </div>
      <Card title="Body" className="body" tools={<span className="aside">{body.kind}</span>}>
        <div
          className={`still ${picture.progress === undefined ? "" : "stale"}`}
          aria-busy={!picture.current}
        >
          {picture.shapes && <BodyPicture shapes={picture.shapes} kind={body.kind} />}
          {picture.progress !== undefined && (
            <progress aria-label="Running the body up to this frame" value={picture.progress} />
          )}
          <Failure>{picture.error ? `No picture: ${picture.error}` : ""}</Failure>
        </div>
        <dl className="figures">
          <Figure label="Tick" explained={["Tick", "Frame"]}>
            {count(tick)}
          </Figure>
          <Figure label="Frame">
            {count(frame + 1)} of {count(last + 1)}
          </Figure>
        </dl>
      </Card>
      <Card
        title="Spikes"
        className="spikes"
        help={meanings("Rows", "Reward, punishment", "Stimulation")}
        tools={<span className="aside">as the agent saw and sent them</span>}
      >
        <Rasters body={body} lines={lines} end={end} window={WINDOW} />
      </Card>
      <Card title="Learning" className="learning" help={meanings("Per 1,000 ticks", "Markers")}>
        <Chart
          title={replicas > 1 ? `${RATES_TITLE}, all replicas together` : RATES_TITLE}
          lines={rates}
          at={tick}
          marks={[...events, { tick, color: "text" }]}
          xRange={[first, Math.max(final, first + 1)]}
          yRange={[0, 1]}
        />
      </Card>
      <EventList events={events} onSeek={seekTick} />
    </div>
  );
}
