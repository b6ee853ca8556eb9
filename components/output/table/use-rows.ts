import { useCallback, useEffect, useRef, useState } from "react";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import type { Cell, DataOutput } from "@/engine/notebook/display/data-output";
import { hasAllRows } from "@/engine/notebook/display/show";
import { type Arrangement, LiveRows, PAGE_ROWS, SavedRows, type TableRows } from "@/engine/notebook/display/table";

/** Pages further than this from the one in view are let go. */
const NEAR_PAGES = 4;

type Page = readonly (readonly Cell[])[];
type Loaded = Readonly<{ rows?: TableRows; count: number; pages: ReadonlyMap<number, Page> }>;

export type Rows = Readonly<{
  /** Absent until the first page has come. */
  source?: TableRows;
  count: number;
  /** The rows in view are still those of the arrangement before. */
  loading: boolean;
  error?: ErrorData;
  rowAt(index: number): readonly Cell[] | undefined;
  /** Asks for the rows in view. */
  want(first: number, last: number): void;
}>;

const pageOf = (row: number) => Math.floor(row / PAGE_ROWS);

/** A table's rows, a page at a time: from the engine if there are more than were saved and it can give them. */
export function useRows(output: DataOutput, arrangement: Arrangement, backend?: Backend, query?: Query): Rows {
  const live = backend && query && !hasAllRows(output);
  const [loaded, setLoaded] = useState<Loaded>({
    count: live ? output.total : output.rows.length,
    pages: new Map([[0, output.rows]]),
  });
  const [current, setCurrent] = useState<{ rows: TableRows; error?: ErrorData }>();
  const [wanted, setWanted] = useState<readonly [number, number]>([0, 0]);
  const fetching = useRef<TableRows>(undefined);

  const fail = useCallback((rows: TableRows, error: unknown) => {
    setCurrent((now) => (now?.rows === rows ? { rows, error: errorData(error) } : now));
  }, []);

  useEffect(() => {
    const rows = live ? new LiveRows(output, arrangement, query, backend) : new SavedRows(output, arrangement);
    let open = true;
    async function start() {
      const page = await rows.page(0);
      const count = page.length < PAGE_ROWS ? page.length : await rows.count();
      if (open) setLoaded({ rows, count, pages: new Map([[0, page]]) });
    }
    setCurrent({ rows });
    start().catch((error) => fail(rows, error));
    return () => {
      open = false;
      rows.close();
    };
  }, [output, arrangement, backend, query, live, fail]);

  const { rows, count, pages } = loaded;
  const ready = rows === current?.rows && !current?.error;
  // One page is fetched at a time, so dragging the scroll bar asks only for where it stops.
  useEffect(() => {
    const index = wanted.find((page) => !pages.has(page) && page * PAGE_ROWS < count);
    if (!rows || !ready || index === undefined || fetching.current === rows) return;
    fetching.current = rows;
    const near = ([other]: [number, Page]) => other === 0 || Math.abs(other - index) <= NEAR_PAGES;
    rows.page(index).then(
      (page) => {
        if (fetching.current === rows) fetching.current = undefined;
        setLoaded((old) =>
          old.rows === rows ? { ...old, pages: new Map([...old.pages].filter(near)).set(index, page) } : old,
        );
      },
      (error) => fail(rows, error),
    );
  }, [rows, ready, count, pages, wanted, fail]);

  const want = useCallback((first: number, last: number) => {
    const [from, to] = [pageOf(first), pageOf(last)];
    setWanted((old) => (old[0] === from && old[1] === to ? old : [from, to]));
  }, []);

  return {
    source: rows,
    count,
    loading:
      !current?.error &&
      (rows !== current?.rows || wanted.some((page) => !pages.has(page) && page * PAGE_ROWS < count)),
    error: current?.error,
    rowAt: (index) => pages.get(pageOf(index))?.[index % PAGE_ROWS],
    want,
  };
}
