import { ArrowDown, ArrowUp, ChevronDown, Funnel } from "lucide-react";
import { Popover } from "radix-ui";
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef } from "react";
import { classes } from "@/components/ui";
import { familyOf } from "@/engine/notebook/display/cells";
import type { Column } from "@/engine/notebook/display/data-output";
import styles from "./Table.module.css";

const KEY_STEP = 24;

type Props = {
  column: Column;
  width: number;
  order?: "ascending" | "descending";
  filtered: boolean;
  onSort(): void;
  /** Undefined gives the column back its own width. */
  onResize(width: number | undefined): void;
  /** The column's summary and filter, drawn only while they are open. */
  children: ReactNode;
};

export function HeaderCell({ column, width, order, filtered, onSort, onResize, children }: Props) {
  const { name, type } = column;
  const grip = useRef<number>(undefined);

  function take(event: PointerEvent) {
    event.currentTarget.setPointerCapture(event.pointerId);
    grip.current = event.clientX - width;
  }

  function drop() {
    grip.current = undefined;
  }

  function resizeByKey(event: KeyboardEvent) {
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    event.preventDefault();
    onResize(width + (event.key === "ArrowLeft" ? -KEY_STEP : KEY_STEP));
  }

  return (
    <th scope="col" style={{ width }} aria-sort={order} aria-label={name}>
      <div className={classes(styles.heading, familyOf(type) === "number" && styles.reversed)}>
        <button
          type="button"
          className={styles.name}
          title={`${name}: ${type}. Click to sort.`}
          onClick={onSort}
          onKeyDown={resizeByKey}
        >
          <span>{name}</span>
          {order && (order === "ascending" ? <ArrowUp aria-hidden /> : <ArrowDown aria-hidden />)}
        </button>
        <Popover.Root>
          <Popover.Trigger
            className={classes(styles.more, filtered && styles.filtered)}
            aria-label={`Summary and filter of ${name}`}
          >
            {filtered ? <Funnel aria-hidden /> : <ChevronDown aria-hidden />}
          </Popover.Trigger>
          <Popover.Portal>
            <Popover.Content className={styles.popover} sideOffset={4} collisionPadding={8} aria-label={name}>
              {children}
            </Popover.Content>
          </Popover.Portal>
        </Popover.Root>
      </div>
      <div
        className={styles.grip}
        aria-hidden
        title={`Drag to resize ${name}`}
        onPointerDown={take}
        onPointerMove={(event) => grip.current !== undefined && onResize(event.clientX - grip.current)}
        onLostPointerCapture={drop}
        onDoubleClick={() => onResize(undefined)}
      />
    </th>
  );
}
