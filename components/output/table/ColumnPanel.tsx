import { type FormEvent, useCallback, useState } from "react";
import { formatCount, Input, Spinner } from "@/components/ui";
import { familyOf } from "@/engine/notebook/display/cells";
import { parseFilter } from "@/engine/notebook/display/conditions";
import type { Cell, Column, TableFilter } from "@/engine/notebook/display/data-output";
import { cellText, shareText } from "@/engine/notebook/display/format";
import type { ColumnSummary } from "@/engine/notebook/display/summary";
import type { TableRows } from "@/engine/notebook/display/table";
import { ErrorView } from "../ErrorView";
import { useAsync } from "../use-async";
import styles from "./ColumnPanel.module.css";

const EXAMPLES = {
  text: "text, !text, = exactly, null",
  number: "404, >= 500, != 200, null",
  time: "2025-06-01, > 2025-06-01 12:00",
};

type Props = { index: number; column: Column; timeZone: string; rows?: TableRows; onFilter(filter: TableFilter): void };

function Spread({ spread, text }: { spread: NonNullable<ColumnSummary["spread"]>; text(cell: Cell): string }) {
  const tallest = Math.max(...spread.bins);
  return (
    <div>
      <div className={styles.bins} role="img" aria-label="Distribution">
        {spread.bins.map((count, i) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: a bin is its place
          <i key={i} title={formatCount(count)} style={{ height: count && `max(2px, ${(100 * count) / tallest}%)` }} />
        ))}
      </div>
      <p className={styles.ends}>
        <span title="Least">{text(spread.least)}</span> <span title="Greatest">{text(spread.greatest)}</span>
      </p>
    </div>
  );
}

function Summary({
  summary,
  text,
  onKeep,
}: {
  summary: ColumnSummary;
  text(cell: Cell): string;
  onKeep(cell: Cell): void;
}) {
  const { rows, nulls, distinct, top, spread } = summary;
  const facts = [
    ["Rows", formatCount(rows)],
    ["Distinct", formatCount(distinct)],
    ["Nulls", nulls > 0 ? `${formatCount(nulls)} (${shareText(nulls / rows)})` : "0"],
    ...(spread?.mean === undefined ? [] : [["Mean", text(spread.mean)]]),
  ];
  return (
    <>
      <dl className={styles.facts}>
        {facts.map(([name, figure]) => (
          <div key={name}>
            <dt>{name}</dt> <dd>{figure}</dd>
          </div>
        ))}
      </dl>
      {spread && distinct > 1 && <Spread spread={spread} text={text} />}
      <ul className={styles.top} aria-label="Top values">
        {top.map(({ value, count }) => (
          <li key={JSON.stringify(value)}>
            <button type="button" title={`Keep only ${text(value)}`} onClick={() => onKeep(value)}>
              <i style={{ width: `${(100 * count) / rows}%` }} />
              <span>{text(value)}</span> <b>{formatCount(count)}</b>
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}

/** A column's filter, and a summary of its values in the rows that pass the table's filters. */
export function ColumnPanel({ index, column, timeZone, rows, onFilter }: Props) {
  const [typed, setTyped] = useState("");
  const [refused, setRefused] = useState(false);
  const { value, error } = useAsync(useCallback(async () => rows?.summary(index), [rows, index]));
  const family = familyOf(column.type);
  const key = { name: column.name, index };
  const text = (cell: Cell) =>
    cellText(cell, typeof cell === "number" && cell % 1 ? { ...column, type: "double" } : column, timeZone);

  function submit(event: FormEvent) {
    event.preventDefault();
    if (!typed.trim()) return;
    const condition = parseFilter(typed, index, column.type, timeZone);
    setRefused(!condition);
    if (!condition) return;
    onFilter({ test: "typed", column: key, value: typed.trim() });
    setTyped("");
  }

  return (
    <div className={styles.panel}>
      <p className={styles.title}>
        <b>{column.name}</b> <code>{column.type}</code>
      </p>
      <form onSubmit={submit}>
        <Input
          aria-label={`Filter ${column.name}`}
          aria-invalid={refused}
          placeholder={`Filter: ${EXAMPLES[family]}`}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        {refused && (
          <p className={styles.refusal} role="alert">
            That is not a {family === "text" ? column.type : family}. Try {EXAMPLES[family]}.
          </p>
        )}
      </form>
      {value && (
        <Summary summary={value} text={text} onKeep={(cell) => onFilter({ test: "is", column: key, value: cell })} />
      )}
      {error && <ErrorView error={error} />}
      {!value && !error && <Spinner />}
    </div>
  );
}
