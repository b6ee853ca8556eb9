import type { Plan } from "@/engine/core/plan/plan";
import { typeName } from "@/engine/core/plan/types";
import { nodesOf } from "@/engine/core/plan/walk";
import { EXAMPLE_ROWS } from "@/engine/notebook/catalog/examples";
import { useSession } from "../notebook/context";
import { classes, Spinner } from "../ui";
import { insertName } from "./insert";
import type { Table } from "./item";
import { NoteButton } from "./NoteButton";
import styles from "./Panel.module.css";
import { useColumns } from "./use-columns";

/** A run remembers only the first rows of a DataFrame that was written out in the code. */
const isCutShort = (plan: Plan) =>
  nodesOf(plan).some((node) => node.kind === "local" && node.rows.length >= EXAMPLE_ROWS);

/** A file is this browser's, even while the notebook runs on a cluster. */
export function Columns({ plan, table }: { plan: Plan; table: Table }) {
  const session = useSession();
  const { schema, examples, error, phase, findExamples, stop } = useColumns(plan, table.kind === "file");
  const siblings = schema?.map(({ name }) => name) ?? [];
  const insert = (name: string) => insertName(session, { kind: "column", name, table, siblings });
  return (
    <>
      {error && (
        <p className={classes(styles.note, styles.problem)} role="status">
          {error.message} {error.hint}
        </p>
      )}
      {!schema && !error && (
        <p className={styles.note}>
          <Spinner /> Finding the columns…
        </p>
      )}
      {schema?.map(({ name, type }, at) => {
        const values = examples?.[at];
        // Two columns may have one name.
        const key = `${at}`;
        return (
          <button key={key} type="button" className={classes(styles.row, styles.column)} onClick={() => insert(name)}>
            <code className={styles.clipped} title={name}>
              {name}
            </code>
            <span className={classes(styles.aside, styles.clipped)} title={typeName(type)}>
              {typeName(type)}
            </span>
            <span className={classes(styles.below, styles.clipped)} title={values?.join("\n")}>
              {values?.length === 0 ? <i>no value in the first rows</i> : values?.join(" · ")}
            </span>
          </button>
        );
      })}
      {phase && (
        <div className={styles.note}>
          {phase === "offered"
            ? "Example values need a longer query, or your own functions."
            : "Finding example values…"}
          <div className={styles.buttons}>
            <NoteButton onPress={phase === "offered" ? findExamples : stop}>
              {phase === "offered" ? "Find them" : "Cancel"}
            </NoteButton>
          </div>
        </div>
      )}
      {examples && isCutShort(plan) && (
        <p className={styles.note}>The examples come from only the first {EXAMPLE_ROWS} rows that the code gave.</p>
      )}
    </>
  );
}
