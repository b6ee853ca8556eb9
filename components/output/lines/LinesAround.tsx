import { ArrowDownToLine, ArrowLeft, ArrowUpToLine } from "lucide-react";
import { type KeyboardEvent, type ReactNode, useCallback, useMemo, useState } from "react";
import { Button, formatCount, plural, Spinner } from "@/components/ui";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import { linesAround, type Neighbours } from "@/engine/notebook/display/lines/around";
import { visibleText } from "@/engine/notebook/display/lines/pieces";
import { ErrorView } from "../ErrorView";
import { useAsync } from "../use-async";
import { LineFields } from "./LineFields";
import { LineList } from "./LineList";
import styles from "./Lines.module.css";

/** The lines shown on each side at first, and added by each request for more. */
const STEP = 50;

export type Anchor = Readonly<{ file: string; number: number }>;

type Props = {
  anchor: Anchor;
  query: Query;
  backend: Backend;
  words: readonly string[];
  wrapped: boolean;
  tools: ReactNode;
  onBack(): void;
};

/** A line among its neighbours in its file. */
export function LinesAround({ anchor: { file, number }, query, backend, words, wrapped, tools, onBack }: Props) {
  const [{ from, to }, setStretch] = useState({ from: Math.max(1, number - STEP), to: number + STEP });
  const { value, error } = useAsync(
    useCallback(
      (signal: AbortSignal) => linesAround(query, { file, from, to }, backend, { signal }),
      [query, file, from, to, backend],
    ),
  );
  // The lines stay in view while more are fetched.
  const [shown, setShown] = useState<Neighbours>();
  if (value && value !== shown) setShown(value);
  const lines = shown?.lines ?? [];

  // The selection goes by the line's number, since earlier lines change its index.
  const [chosen, setChosen] = useState<{ number?: number; centred?: boolean }>({ number, centred: true });
  const selected = useMemo(() => {
    const index = shown?.lines.findIndex((line) => line.number === chosen.number) ?? -1;
    return index < 0 ? undefined : { index, centred: chosen.centred };
  }, [shown, chosen]);
  const line = selected && lines[selected.index];

  /** The line at the edge is selected, so that the reader sees where the new ones begin. */
  function showMore(earlier: boolean) {
    setStretch(earlier ? { from: Math.max(1, from - STEP), to } : { from, to: to + STEP });
    setChosen({ number: lines.at(earlier ? 0 : -1)?.number, centred: true });
  }

  const rejected = lines.filter(({ reason }) => reason !== undefined).length;
  const [first, last] = [lines[0], lines.at(-1)].map((edge) => formatCount(edge?.number ?? 0));
  const hasEarlier = from > 1;
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: Escape stands for the Back button
    <div
      className={styles.pane}
      data-takes-escape
      onKeyDown={(event: KeyboardEvent) => event.key === "Escape" && onBack()}
    >
      <div className={styles.toolbar}>
        <Button size="small" icon={ArrowLeft} onClick={onBack}>
          Back
        </Button>
        <Button
          size="small"
          icon={ArrowUpToLine}
          aria-disabled={!hasEarlier}
          onClick={() => hasEarlier && showMore(true)}
        >
          Earlier lines
        </Button>
        <Button
          size="small"
          icon={ArrowDownToLine}
          aria-disabled={!shown?.hasLater}
          onClick={() => shown?.hasLater && showMore(false)}
        >
          Later lines
        </Button>
        <p role="status">
          {!value && !error && <Spinner />}
          {shown && `Lines ${first} to ${last} of ${visibleText(file)}, unfiltered`}
          {rejected > 0 && ` · ${plural(rejected, "rejected line")}`}
        </p>
        {tools}
      </div>
      {error && <ErrorView error={error} />}
      <div className={styles.split}>
        <LineList
          label={`Lines around line ${number}`}
          count={lines.length}
          lineAt={(index) => lines[index]}
          words={words}
          wrapped={wrapped}
          takesFocus
          anchor={number}
          selected={selected}
          onSelect={({ index }) => setChosen({ number: lines[index].number })}
        />
        {shown && line && (
          <LineFields
            line={line}
            query={shown.query}
            columns={shown.columns}
            words={words}
            onClose={() => setChosen({})}
          />
        )}
      </div>
    </div>
  );
}
