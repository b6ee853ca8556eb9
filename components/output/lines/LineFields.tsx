import { Copy, X } from "lucide-react";
import type { ReactNode } from "react";
import { copyText, formatCount, IconButton, Notice } from "@/components/ui";
import type { Query } from "@/engine/core/plan/plan";
import { timeZoneOf } from "@/engine/core/plan/settings";
import { is } from "@/engine/notebook/display/conditions";
import type { Column } from "@/engine/notebook/display/data-output";
import { cellText } from "@/engine/notebook/display/format";
import { fieldsOf, type Line } from "@/engine/notebook/display/lines/line";
import { visibleText } from "@/engine/notebook/display/lines/pieces";
import { ExploreButtons } from "../../explore/ExploreButtons";
import { useAsync } from "../use-async";
import styles from "./Lines.module.css";
import { LineText, useStatusColor } from "./LineText";

/** Laying out more than this would hold up the page. The copy is whole all the same. */
const MOST_LETTERS = 20_000;
/** One long value must not push the other fields out of sight. The line below them has all of it. */
const MOST_FIELD_LETTERS = 400;

type Props = {
  line: Line;
  /** The rows that the line is one of. */
  query: Query;
  columns: readonly Column[];
  words: readonly string[];
  /** Fetches the whole of a line that was cut short. */
  wholeText?(): Promise<string>;
  children?: ReactNode;
  onClose(): void;
};

/** The selected line in full, and each value that was read from it. */
export function LineFields({ line, query, columns, words, wholeText, children, onClose }: Props) {
  const { file, number, status, cells, reason } = line;
  const whole = useAsync(line.isCut ? wholeText : undefined).value ?? line.whole;
  const text = whole ?? line.text;
  const isCut = whole === undefined ? line.isCut : whole.length > MOST_LETTERS;
  return (
    <section className={styles.fields} style={useStatusColor(status)} aria-label="Selected line">
      <header>
        <h3>
          {visibleText(file)}
          {number !== undefined && `, line ${formatCount(number)}`}
        </h3>
        <IconButton size="small" icon={Copy} label="Copy the line" onClick={() => copyText(text)} />
        <IconButton size="small" icon={X} label="Close the fields" onClick={onClose} />
      </header>
      {children}
      {reason !== undefined && <Notice tone="warning">Rejected: {visibleText(reason)}</Notice>}
      {cells && (
        <dl>
          {fieldsOf(columns).map((i) => {
            const { name } = columns[i];
            const value = cellText(cells[i], columns[i], timeZoneOf(query.settings));
            return (
              <div key={i}>
                <dt>{name}</dt>
                <dd className={cells[i] === null ? styles.null : styles.value}>
                  <LineText
                    text={value.slice(0, MOST_FIELD_LETTERS)}
                    isCut={value.length > MOST_FIELD_LETTERS}
                    words={words}
                  />
                </dd>
                <dd className={styles.verbs}>
                  <ExploreButtons
                    query={query}
                    columns={columns}
                    picked={{ label: value, where: is(i, cells[i]), cell: is(i, cells[i]) }}
                    subject={`this ${name}`}
                  />
                </dd>
              </div>
            );
          })}
        </dl>
      )}
      <pre>
        <LineText text={text.slice(0, MOST_LETTERS)} isCut={isCut} status={status} words={words} />
      </pre>
    </section>
  );
}
