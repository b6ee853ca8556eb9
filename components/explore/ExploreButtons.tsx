import { Funnel, FunnelX, GitCompareArrows, IdCard, Lightbulb, SeparatorVertical, ZoomIn } from "lucide-react";
import { use, useState } from "react";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import type { Query } from "@/engine/core/plan/plan";
import { cannotExplore } from "@/engine/core/plan/refusals";
import { pickedClient } from "@/engine/notebook/card/picked-clients";
import type { Column } from "@/engine/notebook/display/data-output";
import type { Picked } from "@/engine/notebook/display/plot/describe";
import { Button, IconButton, Notice, reveal, Spinner } from "../ui";
import styles from "./Explore.module.css";
import { ExplorerContext, type Verb } from "./explorer";

const FOR_TIME = [
  { verb: "zoom", icon: ZoomIn, label: "Zoom in", title: "Show only this stretch of time, in every panel" },
  { verb: "explain", icon: Lightbulb, label: "Explain", title: "Find what stands out against the rest of the log" },
  { verb: "compare", icon: GitCompareArrows, label: "Compare with previous period", title: "List what moved most" },
  {
    verb: "beforeAndAfter",
    icon: SeparatorVertical,
    label: "Before and after",
    title: "List how each route changed at the moment when this starts",
  },
] as const;

const FOR_ALL = [
  { verb: "keep", icon: Funnel, label: "Keep", title: "Keep only these requests, in every paragraph that reads them" },
  {
    verb: "exclude",
    icon: FunnelX,
    label: "Exclude",
    title: "Leave these requests out of every paragraph that reads them",
  },
] as const;

const CARD = {
  verb: "card",
  icon: IdCard,
  label: "Client card",
  title: "Show who this client is and what it did",
} as const;

function buttonsFor({ range, client }: Picked) {
  // The notebook already shows just the range that it is zoomed to, and nobody picked the moment at which that starts.
  const isMoot = (verb: Verb) => range?.isZoom && (verb === "zoom" || verb === "keep" || verb === "beforeAndAfter");
  return [...(client ? [CARD] : []), ...(range ? FOR_TIME : []), ...FOR_ALL].filter(({ verb }) => !isMoot(verb));
}

/** With a `subject` the buttons are only icons, named as in "Keep this method". */
type Props = { query?: Query; columns: readonly Column[]; picked: Picked; subject?: string };

/** The buttons that turn a pick into code. They go in a wrapping flex row, where a refusal takes a line of its own. */
export function ExploreButtons({ query, columns, picked: given, subject }: Props) {
  const explorer = use(ExplorerContext);
  const [last, setLast] = useState<{ pick: string; busy?: boolean; error?: ErrorData }>();
  if (!explorer) return null;
  const picked = { ...given, client: pickedClient(given, columns) };
  const pick = JSON.stringify(picked);
  const { busy, error } = (last?.pick === pick && last) || {};

  async function press(verb: Verb): Promise<void> {
    if (busy) return;
    setLast({ pick, busy: true });
    try {
      if (!query) throw cannotExplore("This is a saved result, with no query behind it.", "Run the paragraph again.");
      await explorer?.(verb, { query, columns, picked });
      setLast(undefined);
    } catch (error) {
      setLast({ pick, error: errorData(error) });
    }
  }

  return (
    <>
      {busy && <Spinner />}
      {buttonsFor(picked).map(({ verb, label, ...look }) =>
        subject ? (
          <IconButton
            key={verb}
            size="small"
            icon={look.icon}
            label={verb === "card" ? `${label} for ${subject}` : `${label} ${subject}`}
            onClick={() => press(verb)}
          />
        ) : (
          <Button key={verb} once size="small" {...look} onClick={() => press(verb)}>
            {label}
          </Button>
        ),
      )}
      {error && (
        <div ref={reveal} className={styles.refusal}>
          <Notice tone="warning">
            {error.message} {error.hint}
          </Notice>
        </div>
      )}
    </>
  );
}
