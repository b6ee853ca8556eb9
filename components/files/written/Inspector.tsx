import { useCallback } from "react";
import { FILE_FORMATS, findFormat } from "@/engine/core/plan/file-formats";
import { collectRows } from "@/engine/core/ports/backend";
import { formatBytes } from "../../../engine/core/values/byte-size";
import { useSession } from "../../notebook/context";
import type { Session } from "../../notebook/session";
import { settingsOf } from "../../notebook/start";
import { useAsync } from "../../output/use-async";
import { classes, formatCount, Notice, plural, reveal, Spinner } from "../../ui";
import shared from "../Files.module.css";
import styles from "./Written.module.css";

/** A row of `spark.read.metadata`. */
type Facts = Readonly<
  Record<"column" | "type" | "encodings" | "codec" | "min" | "max" | "format" | "writer", string | null> &
    Record<"bytes" | "uncompressed_bytes" | "nulls" | "rows" | "row_groups", number | null>
>;

/** What a file's format is called, and what it calls a run of rows. */
function wordsFor(format: string | null): Readonly<{ title: string; group: string }> {
  const known = findFormat(format ?? "");
  if (!known) return { title: format === "empty" ? "Empty" : "Unknown format", group: "" };
  const { title, binary } = FILE_FORMATS[known];
  return { title, group: binary?.group ?? "" };
}

type Measure = Readonly<{ title: string; className: string; textOf(facts: Facts): string | null }>;

const ifKnown = (count: number | null, format: (count: number) => string) => (count === null ? null : format(count));

const MEASURES: readonly Measure[] = [
  { title: "Type", className: styles.value, textOf: ({ type }) => type },
  { title: "Size", className: shared.number, textOf: ({ bytes }) => ifKnown(bytes, formatBytes) },
  { title: "Unpacked", className: shared.number, textOf: (facts) => ifKnown(facts.uncompressed_bytes, formatBytes) },
  { title: "Encodings", className: styles.encodings, textOf: ({ encodings }) => encodings },
  { title: "Nulls", className: shared.number, textOf: ({ nulls }) => ifKnown(nulls, formatCount) },
  { title: "Min", className: styles.value, textOf: ({ min }) => min },
  { title: "Max", className: styles.value, textOf: ({ max }) => max },
];

async function factsOf(session: Session, path: string, signal: AbortSignal): Promise<Facts[]> {
  const plan = { kind: "read", format: "metadata", paths: [path], options: {} } as const;
  await session.runtime.ready();
  const { schema, rows } = await collectRows(
    session.runtime.backend,
    { plan, settings: settingsOf(session) },
    { signal },
  );
  return rows.map((row) => Object.fromEntries(schema.map(({ name }, place) => [name, row[place]])) as Facts);
}

function summaryOf(columns: readonly Facts[]): string {
  const { format, rows, row_groups, writer } = columns[0];
  const { title, group } = wordsFor(format);
  const codecs = [...new Set(columns.map(({ codec }) => (codec === "none" ? "not compressed" : codec)))];
  const extent = rows !== null && `${plural(rows, "row")} in ${plural(row_groups ?? 0, group)}`;
  return [title, codecs.join(", "), extent, writer && `written by ${writer}`].filter(Boolean).join(" · ");
}

/** What one file says of itself: its columns, and how each is stored. */
export function Inspector({ path }: { path: string }) {
  const session = useSession();
  const { value, error } = useAsync(
    useCallback((signal: AbortSignal) => factsOf(session, path, signal), [session, path]),
  );
  if (error) return <Notice tone="danger">{error.message}</Notice>;
  if (!value)
    return (
      <div key="waiting" className={styles.inspector}>
        <Spinner />
      </div>
    );
  const columns = value.filter(({ column }) => column !== null);
  const measures = MEASURES.filter(({ textOf }) => columns.some((facts) => textOf(facts) !== null));
  return (
    <div className={classes(styles.inspector, shared.scroller)} ref={reveal}>
      {value.length > 0 && <p className={shared.muted}>{summaryOf(value)}</p>}
      {columns.length > 0 && (
        <table className={shared.table} aria-label={`Columns of ${path}`}>
          <thead>
            <tr>
              <th scope="col">Column</th>
              {measures.map(({ title, className }) => (
                <th key={title} scope="col" className={className}>
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {columns.map((facts) => (
              <tr key={facts.column}>
                <th scope="row">{facts.column}</th>
                {measures.map(({ title, className, textOf }) => (
                  <td key={title} className={className} title={textOf(facts) ?? undefined}>
                    {textOf(facts)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}
