import {
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useId,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { classes } from "@/components/ui";
import { familyOf } from "@/engine/notebook/display/cells";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { cellText } from "@/engine/notebook/display/format";
import { useSize } from "../measure";
import styles from "./Table.module.css";
import { useNaturalWidths } from "./use-natural-widths";
import type { Rows } from "./use-rows";
import { useScroll } from "./use-scroll";
import { fittedWidths, NARROWEST } from "./widths";

const ROW = 28;
const HEADER = 30;
/** A table of up to this many rows shows them all. A longer one scrolls, and shows half a row to say so. */
const MOST_UNSCROLLED = 15;
const SCROLLED_ROWS = 12.5;
/** No column is wide enough to show more letters than this. */
const MOST_LETTERS = 500;

export type Place = Readonly<{ row: number; column: number }>;

type Props = {
  output: DataOutput;
  rows: Rows;
  /** The indexes of the columns that are not folded away. */
  shown: readonly number[];
  selected?: Place;
  header(column: number, width: number, resize: (width: number | undefined) => void): ReactNode;
  onSelect(place: Place | undefined): void;
  onOpen?(place: Place): void;
};

/** Where a key takes the selection: a row, and a place among the columns shown. */
function moved({ key, ctrlKey, metaKey }: KeyboardEvent, row: number, at: number): [number, number] | undefined {
  const far = ctrlKey || metaKey;
  const page = Math.floor(SCROLLED_ROWS);
  return new Map<string, [number, number]>([
    ["ArrowDown", [row + 1, at]],
    ["ArrowUp", [row - 1, at]],
    ["ArrowRight", [row, at + 1]],
    ["ArrowLeft", [row, at - 1]],
    ["PageDown", [row + page, at]],
    ["PageUp", [row - page, at]],
    ["Home", far ? [0, at] : [row, 0]],
    ["End", far ? [Infinity, at] : [row, Infinity]],
  ]).get(key);
}

const clamp = (index: number, length: number) => Math.max(0, Math.min(index, length - 1));

/** Only the rows in view exist. They stick in place while a spacer scrolls behind them. */
export function Grid({ output, rows, shown, selected, header, onSelect, onOpen }: Props) {
  const { columns, timeZone } = output;
  const { count, rowAt, want, source } = rows;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const size = useSize(scroller);

  const scrolls = count > MOST_UNSCROLLED;
  const viewport = scrolls
    ? Math.max(ROW, Math.min(size.height || Infinity, HEADER + SCROLLED_ROWS * ROW) - HEADER)
    : count * ROW;
  const { spacer, offset, scrollTo } = useScroll(scroller, count * ROW, viewport);
  const first = Math.floor(offset / ROW);
  const end = Math.min(count, Math.ceil((offset + viewport) / ROW));
  useEffect(() => want(first, Math.max(first, end - 1)), [want, first, end]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new arrangement starts at its top
  useLayoutEffect(() => (offset > 0 ? scrollTo(0) : undefined), [source]);

  const visible = Array.from({ length: end - first }, (_, index) => rowAt(first + index)).filter((cells) => !!cells);
  const natural = useNaturalWidths(output, visible);
  const [resized, setResized] = useState<ReadonlyMap<number, number | undefined>>(new Map());
  const fitted = useMemo(() => fittedWidths(output, natural, shown, size.width), [output, natural, shown, size.width]);
  const widths = shown.map((column) => resized.get(column) ?? fitted[column]);
  const widthOf = (count: number) => widths.slice(0, count).reduce((sum, width) => sum + width, 0);

  function reveal(row: number, at: number) {
    scrollTo(Math.max(Math.min(offset, row * ROW), (row + 1) * ROW - viewport));
    const left = scroller.current?.scrollLeft ?? 0;
    scroller.current?.scrollTo({ left: Math.min(Math.max(left, widthOf(at + 1) - size.width), widthOf(at)) });
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.target !== event.currentTarget || event.shiftKey || event.altKey || count === 0) return;
    const to = selected ? moved(event, selected.row, shown.indexOf(selected.column)) : moved(event, first - 1, 0);
    if (to) {
      const [row, at] = [clamp(to[0], count), clamp(to[1], shown.length)];
      onSelect({ row, column: shown[at] });
      reveal(row, at);
    } else if (selected && event.key === "Escape") onSelect(undefined);
    else if (selected && event.key === "Enter") onOpen?.(selected);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function cellsOf(row: number) {
    const cells = rowAt(row);
    return shown.map((column) => {
      const current = selected?.row === row && selected.column === column;
      const figure = familyOf(columns[column].type) === "number";
      return (
        // biome-ignore lint/a11y/useKeyWithClickEvents: the grid takes the keys
        <td
          key={column}
          id={current ? id : undefined}
          className={classes(
            figure && styles.figure,
            cells?.[column] === null && styles.null,
            current && styles.current,
          )}
          onClick={() => onSelect({ row, column })}
          onDoubleClick={() => onOpen?.({ row, column })}
        >
          {cells ? (
            cellText(cells[column], columns[column], timeZone).slice(0, MOST_LETTERS)
          ) : (
            <span className={styles.waiting} />
          )}
        </td>
      );
    });
  }

  const width = Math.max(widthOf(shown.length), size.width);
  const inView = selected && selected.row >= first && selected.row < end;
  return (
    <div
      ref={scroller}
      className={styles.scroller}
      style={scrolls ? { height: HEADER + SCROLLED_ROWS * ROW, overflowY: "auto" } : undefined}
    >
      <div style={{ width, height: HEADER + spacer }}>
        <div className={styles.window} style={{ height: HEADER + viewport }}>
          <table
            className={styles.table}
            style={{ width }}
            // biome-ignore lint/a11y/noNoninteractiveElementToInteractiveRole: a grid is a table that the keyboard moves through
            role="grid"
            aria-label="Results"
            aria-rowcount={count + 1}
            aria-activedescendant={inView ? id : undefined}
            tabIndex={0}
            onKeyDown={onKeyDown}
          >
            <thead>
              <tr aria-rowindex={1}>
                {shown.map((column, at) =>
                  header(column, widths[at], (width) =>
                    setResized(new Map(resized).set(column, width && Math.max(NARROWEST, width))),
                  ),
                )}
                <td aria-hidden />
              </tr>
            </thead>
            <tbody style={{ translate: `0 ${first * ROW - offset}px` }}>
              {Array.from({ length: end - first }, (_, i) => first + i).map((row) => (
                <tr key={row} aria-rowindex={row + 2} aria-selected={selected?.row === row}>
                  {cellsOf(row)}
                  <td aria-hidden />
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </div>
    </div>
  );
}
