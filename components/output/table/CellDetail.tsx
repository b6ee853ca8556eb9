import { Copy, Eye, EyeOff, Rows3, X } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import { Button, copyText, formatCount, IconButton } from "@/components/ui";
import { isShortened } from "@/engine/notebook/display/cells";
import { is, not } from "@/engine/notebook/display/conditions";
import type { Cell, DataOutput } from "@/engine/notebook/display/data-output";
import { plainText } from "@/engine/notebook/display/format";
import type { TableRows } from "@/engine/notebook/display/table";
import { useAsync } from "../use-async";
import type { Filter } from "./ColumnPanel";
import type { Place } from "./Grid";
import styles from "./Table.module.css";

type Props = {
  output: DataOutput;
  place: Place;
  cell: Cell;
  /** Where a value that was cut short can be had whole. */
  whole?(): TableRows;
  /** More buttons. */
  children?: ReactNode;
  onFilter(filter: Filter): void;
  onOpen?(): void;
  onClose(): void;
};

/** The whole of the selected value, and what can be done with it. */
export function CellDetail({
  output,
  place: { row, column },
  cell,
  whole,
  children,
  onFilter,
  onOpen,
  onClose,
}: Props) {
  const { name, type } = output.columns[column];
  const cut = isShortened(cell);
  const fetched = useAsync(useMemo(() => (cut && whole ? () => whole().wholeRow(row) : undefined), [cut, whole, row]));
  const value = fetched.value?.[column] ?? cell;
  const text = plainText(value, type, output.timeZone);
  const keep = { column, text: `= ${text}`, condition: is(column, cell) };
  const exclude = { column, text: `≠ ${text}`, condition: not(keep.condition) };
  return (
    <section className={styles.detail} aria-label="Selected value">
      <header>
        <span>
          {name}, row {formatCount(row + 1)}
          {cut && !whole && " (only its start was saved; run the paragraph to see it all)"}
        </span>
        {onOpen && (
          <Button size="small" icon={Rows3} onClick={onOpen}>
            Source rows
          </Button>
        )}
        {children}
        <IconButton size="small" icon={Eye} label="Show only this value in this table" onClick={() => onFilter(keep)} />
        <IconButton
          size="small"
          icon={EyeOff}
          label="Hide this value in this table"
          onClick={() => onFilter(exclude)}
        />
        <IconButton size="small" icon={Copy} label="Copy the value" onClick={() => copyText(text)} />
        <IconButton size="small" icon={X} label="Close the value" onClick={onClose} />
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <pre tabIndex={0}>{text}</pre>
    </section>
  );
}
