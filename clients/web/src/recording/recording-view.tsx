import { Film, FolderOpen } from "lucide-react";
import { useRef, useState } from "react";
import { Failure } from "../ui/card";
import { useAction } from "../ui/use-action";
import { Player } from "./player";
import { MOST_MEBIBYTES, Recording } from "./recording";

export function RecordingView() {
  const [opened, setOpened] = useState<{ recording: Recording; serial: number }>();
  const { busy, error, run } = useAction();
  const serial = useRef(0);
  const open = (file: File | undefined) => {
    if (!file) return;
    run(async () => {
      setOpened(undefined);
      setOpened({ recording: await Recording.open(file), serial: ++serial.current });
    });
  };
  return (
    <div
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        open(event.dataTransfer.files[0]);
      }}
    >
      <div className="heading">
        <h1>{opened?.recording.name ?? "Recording"}</h1>
        <label className={`button apart ${opened ? "" : "primary"}`}>
          <FolderOpen /> Open a recording
          <input
            type="file"
            onChange={(event) => {
              open(event.target.files?.[0]);
              event.target.value = "";
            }}
          />
        </label>
      </div>
      <Failure>{error}</Failure>
      {opened?.recording.cutOff && (
        <p className="banner warn" role="status">
          This recording is cut off. It is shown up to its last whole block.
        </p>
      )}
      {opened ? (
        <Player key={opened.serial} recording={opened.recording} />
      ) : (
        <div className="drop">
          <Film />
          <p role="status">
            {busy
              ? "Reading…"
              : `Drop a recording of up to ${MOST_MEBIBYTES} MiB here. These make one:`}
          </p>
          <pre>
            {
              "spikeloop run soccer --ticks 1e6 --record a.recording\nspikeloop record SESSION a.recording --for 10"
            }
          </pre>
        </div>
      )}
    </div>
  );
}
