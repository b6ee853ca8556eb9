import { type KeyboardEvent, useEffect, useId, useMemo, useRef, useState } from "react";
import { classes } from "@/components/ui";
import type { Line } from "@/engine/notebook/display/lines/line";
import { visibleText } from "@/engine/notebook/display/lines/pieces";
import { useSize } from "../measure";
import { fileLabels } from "./file-labels";
import styles from "./Lines.module.css";
import { LineText, useStatusColor } from "./LineText";
import { LETTER, lettersOf, UNWRAPPED, wrappedHeight } from "./line-layout";
import { type Selected, useLineScroll } from "./use-line-scroll";

/** Narrower than this, a list leaves the file's name to the selected line's fields. */
const ROOM_FOR_FILE = 560;
/** The first lines stand for all in judging how tall a wrapped one usually is. */
const SAMPLED_LINES = 50;

type Lines = Readonly<{
  /** Changes when the lines are others, which are then shown from their top. */
  source?: unknown;
  count: number;
  /** Undefined until the line's page has come. */
  lineAt(index: number): Line | undefined;
  /** Asks for the lines in view. */
  want?(first: number, last: number): void;
}>;

type Props = Lines & {
  label: string;
  /** The paths that the lines were read from, if they may be of several files. */
  readPaths?: readonly string[];
  words: readonly string[];
  wrapped: boolean;
  /** The list takes the focus whenever it comes to the front. */
  takesFocus: boolean;
  selected?: Selected;
  /** The number of the line that the others are around. */
  anchor?: number;
  onSelect(selected: Selected): void;
  onOpen?(line: Line): void;
};

const gutterWidth = (fileLetters: number, digits: number) => (fileLetters + digits + 4) * LETTER;
const indexes = (first: number, end: number) => Array.from({ length: end - first }, (_, i) => first + i);

/** The files met, and the most letters that each part of a line has needed, so that widths hold still while the lines in view change. */
type Widest = Readonly<{ files: readonly string[]; number: number; text: number }>;

function widened(widest: Widest, lines: readonly Line[]): Widest {
  const files = [...new Set([...widest.files, ...lines.map(({ file }) => file)])];
  const number = Math.max(widest.number, ...lines.map((line) => String(line.number ?? "").length));
  const text = Math.max(widest.text, ...lines.map(lettersOf));
  const isWider = files.length > widest.files.length || number > widest.number || text > widest.text;
  return isWider ? { files, number, text } : widest;
}

type RowProps = { line?: Line; fileLabel?: string; fileLetters: number; digits: number; words: readonly string[] };

function Row({ line, fileLabel, fileLetters, digits, words }: RowProps) {
  const color = useStatusColor(line?.status);
  const width = gutterWidth(fileLetters, digits);
  return (
    <>
      <span className={styles.gutter} style={{ ...color, width }} title={line && visibleText(line.file)}>
        {/* A screen reader has no tooltip, so it is still told the name that the eye is spared. */}
        <span className={fileLetters > 0 ? styles.file : "visually-hidden"}>
          {fileLabel ?? (line && visibleText(line.file.slice(line.file.lastIndexOf("/") + 1)))}
        </span>{" "}
        <span>{line?.number}</span>
      </span>{" "}
      <span className={styles.text} style={color}>
        {line?.reason !== undefined && <b className={styles.rejectedLabel}>rejected </b>}
        {line ? <LineText {...line} words={words} /> : "…"}
      </span>
    </>
  );
}

/** As in a table, only the lines in view exist, and they stick in place while a spacer scrolls behind them. */
export function LineList(props: Props) {
  const { source, count, lineAt, want, label, words, wrapped, takesFocus, selected, anchor, onSelect, onOpen } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const { width, height: viewport } = useSize(scroller);
  const loaded = (first: number, end: number) => indexes(first, Math.min(end, count)).flatMap((i) => lineAt(i) ?? []);
  const [widest, setWidest] = useState<Widest>({ files: [], number: 0, text: 0 });
  const labels = useMemo(() => fileLabels(widest.files, props.readPaths ?? []), [widest.files, props.readPaths]);
  const fileLetters = width < ROOM_FOR_FILE ? 0 : Math.max(0, ...[...labels.values()].map(({ length }) => length));
  const gutter = gutterWidth(fileLetters, widest.number);
  const textWidth = width - gutter - 2 * LETTER;

  const heightOf = (line: Line) => (wrapped && width > 0 ? wrappedHeight(line, textWidth) : UNWRAPPED);
  const sample = loaded(0, SAMPLED_LINES).map(heightOf);
  const usual = sample.toSorted((a, b) => a - b)[sample.length >> 1] ?? UNWRAPPED;
  function knownHeight(index: number): number | undefined {
    const line = lineAt(index);
    return line && heightOf(line);
  }
  const { spacer, first, end, shift } = useLineScroll(
    scroller,
    { source, count, viewport, usual, knownHeight },
    selected,
  );
  useEffect(() => want?.(first, Math.max(first, end - 1)), [want, first, end]);

  const needed = widened(widest, loaded(first, end));
  if (needed !== widest) setWidest(needed);

  useEffect(() => {
    if (takesFocus) scroller.current?.focus();
  }, [takesFocus]);

  function onKeyDown(event: KeyboardEvent) {
    if (event.shiftKey || event.altKey || count === 0) return;
    const at = selected?.index ?? first - 1;
    const page = Math.max(1, Math.floor(viewport / usual) - 1);
    const moves = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + page, PageUp: at - page, Home: 0, End: count };
    const to = new Map(Object.entries(moves)).get(event.key);
    const line = selected && lineAt(selected.index);
    if (to !== undefined) onSelect({ index: Math.max(0, Math.min(to, count - 1)) });
    else if (event.key === "Enter" && line) onOpen?.(line);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <div
      ref={scroller}
      className={classes(styles.list, wrapped && styles.wrapped)}
      role="listbox"
      aria-label={label}
      aria-activedescendant={selected && selected.index >= first && selected.index < end ? id : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: spacer, minWidth: wrapped ? undefined : gutter + (widest.text + 2) * LETTER }}>
        <div className={styles.window} style={{ height: viewport }}>
          <div style={{ marginTop: -shift }}>
            {indexes(first, end).map((index) => {
              const line = lineAt(index);
              return (
                // biome-ignore lint/a11y/useKeyWithClickEvents: the list takes the keys
                // biome-ignore lint/a11y/useFocusableInteractive: the list keeps the focus, and names its active line
                <div
                  key={index}
                  id={index === selected?.index ? id : undefined}
                  className={classes(styles.row, line?.reason !== undefined && styles.rejected)}
                  style={line ? undefined : { height: usual }}
                  role="option"
                  aria-selected={index === selected?.index}
                  aria-current={anchor !== undefined && line?.number === anchor}
                  aria-posinset={index + 1}
                  aria-setsize={count}
                  onClick={() => onSelect({ index })}
                >
                  <Row
                    line={line}
                    fileLabel={line && labels.get(line.file)}
                    fileLetters={fileLetters}
                    digits={widest.number}
                    words={words}
                  />
                </div>
              );
            })}
          </div>
        </div>
      </div>
    </div>
  );
}
