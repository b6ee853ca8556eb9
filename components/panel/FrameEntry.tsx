import { hasClosures } from "@/engine/core/plan/walk";
import type { ListedFrame } from "@/engine/notebook/catalog/listed-frames";
import { labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { framesOfPlan } from "@/engine/notebook/explore/named-frames";
import { focusParagraph, runParagraph } from "../notebook/actions";
import { useActivity, useNotebook, useSession } from "../notebook/context";
import { Columns } from "./Columns";
import { Expandable } from "./Expandable";
import { insertName } from "./insert";
import { NoteButton } from "./NoteButton";
import styles from "./Panel.module.css";

/** Why a DataFrame may not be what its code says, in a word and in a sentence. */
const DOUBTS = {
  "not run": "has not run yet.",
  failed: "failed. Its error says what to mend.",
  stale: "is stale. These columns are from its last run.",
};

type Props = { frame: ListedFrame; frames: readonly ListedFrame[]; startsOpen: boolean };

export function FrameEntry({ frame, frames, startsOpen }: Props) {
  const session = useSession();
  const { kind, name, paragraph: id, plan, isCurrent } = frame;
  const activity = useActivity(id);
  const failed = useNotebook(({ runs }) => runs.get(id)?.ended?.status === "failed");
  const label = useNotebook(({ notebook }) => {
    const paragraph = paragraphOf(notebook, id);
    return paragraph && labelOf(paragraph);
  });
  const doubt = isCurrent || activity ? undefined : failed ? "failed" : plan ? "stale" : "not run";
  // Even the columns of an RDD's rows may take a run of the user's functions.
  const isHarmless = !plan || !hasClosures(plan);

  const views = frames.flatMap((each) => (each.kind === "view" && each.plan ? [{ ...each, plan: each.plan }] : []));
  const table = { kind, name, view: plan && framesOfPlan(views, plan)[0]?.name };
  const insert = () => insertName(session, table);

  return (
    <Expandable name={name} aside={activity ?? doubt} startsOpen={startsOpen && isHarmless} onInsert={insert}>
      {doubt && (
        <div className={styles.note}>
          “{label}” {DOUBTS[doubt]}
          <div className={styles.buttons}>
            <NoteButton onPress={() => runParagraph(session, id)}>Run it</NoteButton>
            <NoteButton onPress={() => focusParagraph(id, "start")}>Go to it</NoteButton>
          </div>
        </div>
      )}
      {plan && !failed && <Columns plan={plan} table={table} />}
    </Expandable>
  );
}
