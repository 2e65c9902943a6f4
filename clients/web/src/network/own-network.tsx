import type { AgentDescription, RuleDescription } from "../protocol";
import { LiveRasters } from "../session/live-rasters";
import type { Steering } from "../session/steering";
import type { Live } from "../session/use-probe";
import { Card } from "../ui/card";
import { meanings } from "../ui/glossary";
import { ExportButton } from "./export-button";
import { OutlineBoard } from "./outline-board";

interface Props {
  rule: RuleDescription;
  description: AgentDescription;
  live: Live;
  window: number;
  steering: Steering;
}

/** Takes the place of the graph while the agent's rule runs neurons of its own. */
export function OwnNetwork({ rule, description, live, window, steering }: Props) {
  const { outline } = description;
  const parts = outline?.nodes.map(({ name, summary }) => [name, summary] as const);
  return (
    <Card
      title="Network"
      className="network own"
      help={[...(parts ?? meanings("Rows")), ...meanings("Export")]}
      tools={<ExportButton description={description} steering={steering} />}
    >
      <p className="banner" role="note">
        {outline ? "This network cannot be rewired" : "There is no graph to edit"}, because the rule{" "}
        <b>{rule.name}</b> runs neurons of its own in place of the layers and links. If you change
        the rule, or the number or size of its layers, the agent starts learning anew.
      </p>
      {outline ? <OutlineBoard outline={outline} /> : <LiveRasters live={live} window={window} />}
    </Card>
  );
}
