import { Copy, Eye, EyeOff, Rows3, X } from "lucide-react";
import { type ReactNode, useEffect, useMemo, useRef } from "react";
import { Button, copyText, formatCount, IconButton, reveal } from "@/components/ui";
import { isShortened } from "@/engine/notebook/display/cells";
import type { Cell, DataOutput, TableFilter } from "@/engine/notebook/display/data-output";
import { plainText } from "@/engine/notebook/display/format";
import type { TableRows } from "@/engine/notebook/display/table";
import { useAsync } from "../use-async";
import type { Place } from "./Grid";
import styles from "./Table.module.css";

/** The page scrolls to the box only after this long, so that both clicks of a double click land on one cell. */
const DOUBLE_CLICK = 300;

type Props = {
  output: DataOutput;
  place: Place;
  cell: Cell;
  /** Where a value that was cut short can be had whole. */
  whole?(): TableRows;
  /** More buttons. */
  children?: ReactNode;
  onFilter(filter: TableFilter): void;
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
  const keep: TableFilter = { test: "is", column: { name, index: column }, value: cell };
  const exclude: TableFilter = { ...keep, test: "isNot" };
  const box = useRef<HTMLElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: each value that is selected must be seen
  useEffect(() => {
    const timer = setTimeout(() => reveal(box.current), DOUBLE_CLICK);
    return () => clearTimeout(timer);
  }, [row, column, text]);
  return (
    <section ref={box} className={styles.detail} aria-label="Selected value">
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
