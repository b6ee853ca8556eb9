import { ArrowLeft, Table, TextWrap, UnfoldVertical } from "lucide-react";
import { type ReactNode, useCallback, useMemo, useState } from "react";
import { Button, classes, formatCount, Input, plural, Spinner } from "@/components/ui";
import type { Query } from "@/engine/core/plan/plan";
import { readsOf } from "@/engine/core/plan/walk";
import type { Backend } from "@/engine/core/ports/backend";
import { searchedWords } from "@/engine/language/search/searched-words";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { type Line, type LineColumns, lineOf, textOfCell } from "@/engine/notebook/display/lines/line";
import { type Arrangement, LiveRows } from "@/engine/notebook/display/table";
import { ErrorView } from "../ErrorView";
import outputStyles from "../Outputs.module.css";
import { useRows } from "../table/use-rows";
import { useSettled } from "../table/use-settled";
import { LineFields } from "./LineFields";
import { LineList } from "./LineList";
import styles from "./Lines.module.css";
import { type Anchor, LinesAround } from "./LinesAround";
import type { Selected } from "./use-line-scroll";

type Props = {
  output: DataOutput;
  places: LineColumns;
  query: Query;
  backend: Backend;
  /** The same rows as a table, narrowed to the lines that hold `found`. */
  table(found: string): ReactNode;
};

/** Rows as the lines that they were read from. */
export function LineViewer({ output, places, query, backend, table }: Props) {
  const [typed, setTyped] = useState("");
  const [wrapped, setWrapped] = useState(false);
  const [cover, setCover] = useState<Anchor | "table">();
  const found = useSettled(typed.trim());
  const arrangement = useMemo(
    (): Arrangement => (found ? { where: { kind: "contains", column: places.text, text: found } } : {}),
    [found, places.text],
  );
  const { source, count, loading, error, rowAt, want } = useRows(output, arrangement, backend, query);
  const words = useMemo(() => [...searchedWords(query.plan), ...(found ? [found] : [])], [query, found]);
  const readPaths = useMemo(() => readsOf(query.plan).flatMap(({ paths }) => paths), [query]);

  function lineAt(index: number): Line | undefined {
    const cells = rowAt(index);
    return cells && lineOf(cells, places);
  }

  // A selection belongs to one set of lines. Its line is kept, since its page goes when the reader scrolls far away.
  const [choice, setChoice] = useState<{ source: unknown; selected: Selected; line?: Line }>();
  const selected = choice && choice.source === source ? choice.selected : undefined;
  const line = selected && (choice?.line ?? lineAt(selected.index));
  if (choice && line && !choice.line) setChoice({ ...choice, line });
  const index = selected?.index ?? 0;
  const wholeText = useCallback(async () => {
    const cells = await new LiveRows(output, arrangement, query, backend).wholeRow(index);
    return textOfCell(cells[places.text]);
  }, [output, arrangement, query, backend, index, places.text]);

  function showAround({ file, number }: Line) {
    if (number !== undefined) setCover({ file, number });
  }

  const wrapButton = (
    <Button size="small" icon={TextWrap} aria-pressed={wrapped} onClick={() => setWrapped(!wrapped)}>
      Wrap
    </Button>
  );
  // A selection made before there is a source would be dropped when it comes, so the keys wait for it.
  const takesFocus = !cover && source !== undefined;
  const hint = count > 0 && !selected ? "Select a line to see its fields" : "";
  return (
    <div className={styles.viewer}>
      {/* The lines stay laid out under what covers them, so the way back leads to the same place. */}
      <div className={classes(styles.pane, cover && styles.covered)} inert={cover !== undefined}>
        <div className={styles.toolbar}>
          <Input
            type="search"
            aria-label="Find in these lines"
            placeholder="Find in these lines"
            value={typed}
            onChange={(event) => setTyped(event.target.value)}
          />
          <p role="status">
            {loading && <Spinner />}
            {found && !loading ? `${formatCount(count)} of ${plural(output.total, "line")}` : hint}
          </p>
          {wrapButton}
          <Button size="small" icon={Table} title="Sort, filter, chart or download" onClick={() => setCover("table")}>
            Table
          </Button>
        </div>
        {error && <ErrorView error={error} />}
        {count === 0 && (
          <p className={outputStyles.empty}>
            {found ? "No line holds this text. Try less of it." : "There are no lines."}
          </p>
        )}
        <div className={styles.split} hidden={count === 0}>
          <LineList
            source={source}
            label="Lines"
            readPaths={readPaths}
            count={count}
            lineAt={lineAt}
            want={want}
            words={words}
            wrapped={wrapped}
            takesFocus={takesFocus}
            selected={selected}
            onSelect={(selected) => setChoice({ source, selected })}
            onOpen={showAround}
          />
          {line && (
            <LineFields
              line={line}
              query={query}
              columns={output.columns}
              words={words}
              wholeText={wholeText}
              onClose={() => setChoice(undefined)}
            >
              {line.number === undefined ? (
                <p className={outputStyles.notes}>
                  This line has no number, as none has on Spark, so those around it cannot be shown.
                </p>
              ) : (
                <Button size="small" icon={UnfoldVertical} onClick={() => showAround(line)}>
                  Show the lines around it
                </Button>
              )}
            </LineFields>
          )}
        </div>
      </div>
      {cover === "table" && (
        <div className={styles.pane}>
          <div className={styles.toolbar}>
            <Button size="small" icon={ArrowLeft} autoFocus onClick={() => setCover(undefined)}>
              Back to the lines
            </Button>
          </div>
          {table(found)}
        </div>
      )}
      {typeof cover === "object" && (
        <LinesAround
          anchor={cover}
          query={query}
          backend={backend}
          words={words}
          wrapped={wrapped}
          tools={wrapButton}
          onBack={() => setCover(undefined)}
        />
      )}
    </div>
  );
}
