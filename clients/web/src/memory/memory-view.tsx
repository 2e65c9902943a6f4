import { Eraser, Sparkles } from "lucide-react";
import { useRef, useState } from "react";
import { Card, Failure } from "../ui/card";
import { plural } from "../ui/format";
import { meanings } from "../ui/glossary";
import { useAction } from "../ui/use-action";
import { Pad, Picture } from "./pad";
import { FACE, HOUSE } from "./pixels";
import { recall, type Recall } from "./recall";
import { Replay } from "./replay";

const CUE_PIXELS = 3;
const MOST_PRESENTATIONS = 60;

export function MemoryView() {
  const [drawings, setDrawings] = useState([FACE, [], [], []]);
  const [chosen, setChosen] = useState(0);
  const [cue, setCue] = useState(FACE.slice(0, CUE_PIXELS));
  const [presentations, setPresentations] = useState(40);
  const [answer, setAnswer] = useState({ spikes: [] as Recall, cue, seed: 0 });
  const { busy, error, run } = useAction();
  const attempts = useRef(0);
  const drawing = drawings[chosen] ?? [];
  const redraw = (update: (pixels: number[]) => number[]) =>
    setDrawings((all) => all.map((pixels, index) => (index === chosen ? update(pixels) : pixels)));
  const complete = async () => {
    // Each attempt has new chance.
    const seed = ++attempts.current;
    const taught = drawings.filter((pixels) => pixels.length > 0);
    setAnswer({ spikes: await recall({ drawings: taught, cue, presentations, seed }), cue, seed });
  };

  return (
    <div className="memory">
      <div className="heading">
        <h1>Memory</h1>
        <p className="help">
          A neuron for each of 8 × 15 pixels learns drawings in the order of the pen. Begin one, and
          the memory draws the rest.
        </p>
      </div>
      <Card
        title="1. Teach"
        tools={
          <>
            <button onClick={() => redraw(() => FACE)}>Face</button>
            <button onClick={() => redraw(() => HOUSE)}>House</button>
            <button aria-label="Clear the drawing" onClick={() => redraw(() => [])}>
              <Eraser /> Clear
            </button>
          </>
        }
      >
        <Pad label="Drawing" pixels={drawing} onChange={redraw} />
        <div className="row slots" role="group" aria-label="Drawings">
          {drawings.map((pixels, index) => (
            <button key={index} aria-pressed={index === chosen} onClick={() => setChosen(index)}>
              <Picture
                label={`Drawing ${index + 1}`}
                classOf={(pixel) => (pixels.includes(pixel) ? "ink" : "")}
              />
            </button>
          ))}
        </div>
        <p className="help">Drag, or use the arrows with Shift or Space.</p>
      </Card>
      <Card
        title="2. Cue"
        className="cue"
        help={meanings("Cue", "Presentation")}
        tools={
          <button aria-label="Clear the cue" onClick={() => setCue([])}>
            <Eraser /> Clear
          </button>
        }
      >
        <Pad label="Cue" pixels={cue} guide={drawing} onChange={setCue} />
        <button onClick={() => setCue(drawing.slice(0, CUE_PIXELS))}>
          Use the start of drawing {chosen + 1}
        </button>
        <label className="slider">
          <span>{presentations === 1 ? "One shot" : plural(presentations, "presentation")}</span>
          <input
            type="range"
            aria-label="Presentations"
            min={1}
            max={MOST_PRESENTATIONS}
            value={presentations}
            onChange={(event) => setPresentations(event.target.valueAsNumber)}
          />
        </label>
      </Card>
      <Card
        title="3. Recall"
        tools={
          <button className="primary" aria-busy={busy} onClick={() => run(complete)}>
            <Sparkles /> Complete
          </button>
        }
      >
        <Failure>{error}</Failure>
        <Replay key={answer.seed} spikes={answer.spikes} cue={answer.cue} />
      </Card>
    </div>
  );
}
