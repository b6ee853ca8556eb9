import { Search, ShieldBan } from "lucide-react";
import { type ReactNode, useCallback, useMemo, useState } from "react";
import { Button, formatCount, IconButton, Input, plural } from "@/components/ui";
import type { Query } from "@/engine/core/plan/plan";
import type { Backend } from "@/engine/core/ports/backend";
import { addressColumns } from "@/engine/notebook/blocking/address-columns";
import { isShortened } from "@/engine/notebook/display/cells";
import type { DataOutput, TableFilter } from "@/engine/notebook/display/data-output";
import { isSummary } from "@/engine/notebook/display/lineage";
import { type Picked, pickRow } from "@/engine/notebook/display/plot/describe";
import { hasAllRows } from "@/engine/notebook/display/show";
import { type Arrangement, LiveRows, SavedRows } from "@/engine/notebook/display/table";
import { filteredColumn, filtersCondition } from "@/engine/notebook/display/table-filters";
import { ExploreButtons } from "../../explore/ExploreButtons";
import { useBlockList } from "../blocking/use-block-list";
import { ErrorView } from "../ErrorView";
import { Footer } from "../Footer";
import outputStyles from "../Outputs.module.css";
import { CellDetail } from "./CellDetail";
import { ColumnPanel } from "./ColumnPanel";
import { ExportMenu } from "./ExportMenu";
import { Grid, type Place } from "./Grid";
import { HeaderCell } from "./HeaderCell";
import { PaperTable } from "./PaperTable";
import { TableFilters } from "./TableFilters";
import { useRows } from "./use-rows";
import { useSettled } from "./use-settled";
import { allFilters, columnsKey, type TableChoices } from "./use-table-choices";

type Props = {
  output: DataOutput;
  backend?: Backend;
  query?: Query;
  choices: TableChoices;
  tools: ReactNode;
  busy?: boolean;
  onChoose(changed: Partial<TableChoices>): void;
  onPick?(picked: Picked): void;
};

function countNote(output: DataOutput, count: number, narrowed: boolean, complete: boolean): string {
  const total = plural(output.total, "row");
  if (complete) return narrowed ? `${formatCount(count)} of ${total}` : total;
  const saved = `first ${formatCount(output.rows.length)} of ${total}`;
  return narrowed ? `${formatCount(count)} in the ${saved}` : `Only the ${saved} were saved`;
}

/** Ascending, then descending, then as the query gave them. */
function nextSort(sort: Arrangement["sort"], column: number): Arrangement["sort"] {
  if (sort?.column !== column) return { column, descending: false };
  return sort.descending ? undefined : { column, descending: true };
}

function Table({ output, backend, query, choices, tools, busy, onChoose, onPick }: Props) {
  const { columns, timeZone } = output;
  const { sort, filters, search: typed } = choices;
  const [searchOpened, setSearchOpened] = useState(false);
  const [unfolded, setUnfolded] = useState(false);
  const search = useSettled(typed?.trim() ?? "");
  const arrangement = useMemo(
    (): Arrangement => ({ sort, where: filtersCondition(allFilters({ filters, search }), { columns, timeZone }) }),
    [sort, filters, search, columns, timeZone],
  );
  const rows = useRows(output, arrangement, backend, query);
  const { source, count } = rows;

  // What the reader selected, or was last told, belongs to one arrangement of the rows.
  const [focus, setFocus] = useState<{ source: unknown; place?: Place; status?: string }>();
  const { place, status } = (focus?.source === source && focus) || {};
  const select = (place: Place | undefined) => setFocus({ source, place });
  const selected = place && rows.rowAt(place.row);
  const cell = place && selected?.[place.column];

  const live = backend !== undefined && query !== undefined;
  const whole = useCallback(() => {
    const lacks =
      !hasAllRows(output) ||
      output.rows.some((row) => row.some(isShortened)) ||
      columns.some(({ type }) => type.includes("<"));
    return live && lacks ? new LiveRows(output, arrangement, query, backend) : new SavedRows(output, arrangement);
  }, [output, columns, arrangement, live, query, backend]);

  const filled = useMemo(() => columns.flatMap(({ empty }, i) => (empty ? [] : [i])), [columns]);
  const foldable = output.total > 1 && filled.length > 0 ? columns.length - filled.length : 0;
  const shown = useMemo(
    () => (foldable && !unfolded ? filled : columns.map((_, i) => i)),
    [foldable, unfolded, filled, columns],
  );

  const addFilter = (filter: TableFilter) => onChoose({ filters: [...filters, filter] });
  function toggleSearch() {
    setSearchOpened(true);
    onChoose({ search: typed === undefined ? "" : undefined });
  }
  function open({ row, column }: Place) {
    const cells = rows.rowAt(row);
    if (cells) onPick?.(pickRow(output, cells, column));
  }
  const onOpen = onPick && query && isSummary(query.plan) ? open : undefined;

  const { openBlockList, blockListDialog } = useBlockList();
  function blockLists() {
    const { where } = arrangement;
    return addressColumns(output).map((column, _, all) => ({
      label: all.length > 1 ? `Copy ${columns[column].name} as block list` : "Copy as block list",
      onSelect: () =>
        openBlockList({
          subject: { output, column, where, query, backend },
          scope: `From ${columns[column].name}, in ${where ? "the rows that pass the table's filters" : "all the rows"}.`,
        }),
    }));
  }

  const header = (index: number, width: number, onResize: (width: number | undefined) => void) => (
    <HeaderCell
      key={index}
      column={columns[index]}
      width={width}
      order={sort?.column === index ? (sort.descending ? "descending" : "ascending") : undefined}
      filtered={filters.some((each) => filteredColumn(each, columns) === index)}
      onSort={() => onChoose({ sort: nextSort(sort, index) })}
      onResize={onResize}
    >
      <ColumnPanel index={index} column={columns[index]} timeZone={timeZone} rows={source} onFilter={addFilter} />
    </HeaderCell>
  );

  const notes = [
    countNote(output, count, arrangement.where !== undefined, live || hasAllRows(output)),
    ...(columns.some(({ type }) => type === "timestamp") ? [`Times in ${timeZone}`] : []),
    ...(status ? [status] : []),
  ];
  return (
    <>
      <TableFilters output={output} filters={filters} onChange={(filters) => onChoose({ filters })}>
        {typed !== undefined && (
          <Input
            type="search"
            autoFocus={searchOpened}
            aria-label="Search the rows"
            placeholder="Search every column"
            value={typed}
            onChange={(event) => onChoose({ search: event.target.value })}
          />
        )}
      </TableFilters>
      <PaperTable output={output} rows={rows} shown={shown} />
      <Grid
        output={output}
        rows={rows}
        shown={shown}
        selected={place}
        header={header}
        onSelect={select}
        onOpen={onOpen}
      />
      {count === 0 && (
        <p className={outputStyles.empty}>
          {arrangement.where ? "No rows match. Loosen the search or the filters." : "The query gave no rows."}
        </p>
      )}
      {rows.error && <ErrorView error={rows.error} />}
      {place && selected && cell !== undefined && (
        <CellDetail
          output={output}
          place={place}
          cell={cell}
          whole={live ? whole : undefined}
          onFilter={addFilter}
          onOpen={onOpen && (() => onOpen(place))}
          onClose={() => select(undefined)}
        >
          <ExploreButtons query={query} columns={columns} picked={pickRow(output, selected, place.column)} />
        </CellDetail>
      )}
      <Footer
        notes={notes}
        busy={busy || (rows.loading && !hasAllRows(output))}
        action={
          foldable > 0 && (
            <Button variant="ghost" size="small" onClick={() => setUnfolded(!unfolded)}>
              {unfolded ? "Hide" : "Show"} {plural(foldable, "empty column")}
            </Button>
          )
        }
      >
        {columns.some(({ name }) => name === "safe_to_block") &&
          blockLists().map(({ label, onSelect }) => (
            <Button key={label} size="small" icon={ShieldBan} onClick={onSelect}>
              {label}
            </Button>
          ))}
        {tools}
        <IconButton
          icon={Search}
          label="Search"
          size="small"
          aria-pressed={typed !== undefined}
          onClick={toggleSearch}
        />
        {source && (
          <ExportMenu
            output={output}
            rows={source}
            whole={whole}
            count={count}
            shown={shown}
            copies={blockLists}
            onStatus={(status) => setFocus({ source, status })}
          />
        )}
      </Footer>
      {blockListDialog}
    </>
  );
}

/** The widths of columns outlive a rerun, for as long as the columns stay the same. */
export function TableView(props: Props) {
  return <Table key={columnsKey(props.output.columns)} {...props} />;
}
