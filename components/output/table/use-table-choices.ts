import { useState } from "react";
import type { Column, TableFilter } from "@/engine/notebook/display/data-output";
import type { Arrangement } from "@/engine/notebook/display/table";
import { isSearch, searchFilter } from "@/engine/notebook/display/table-filters";

/** How the reader has sorted and narrowed a table. `search` is absent while its box is closed. */
export type TableChoices = Readonly<{ sort?: Arrangement["sort"]; filters: readonly TableFilter[]; search?: string }>;

export const columnsKey = (columns: readonly Column[]) => JSON.stringify(columns.map(({ name, type }) => [name, type]));

/** The filters and the search in one list, as a chart's view has them. */
export function allFilters({ filters, search }: TableChoices): TableFilter[] {
  return search?.trim() ? [...filters, searchFilter(search.trim())] : [...filters];
}

export function choicesOf(filters: readonly TableFilter[]): TableChoices {
  const search = filters.find(isSearch);
  return { filters: filters.filter((each) => each !== search), search: search && String(search.value) };
}

const NONE: TableChoices = { filters: [] };

/** The choices outlive a rerun and a chart, for as long as the columns stay the same. */
export function useTableChoices(columns: readonly Column[], initial: readonly TableFilter[] = []) {
  const key = columnsKey(columns);
  const [made, setMade] = useState(() => ({ key, choices: choicesOf(initial) }));
  const choices = made.key === key ? made.choices : NONE;
  const change = (part: Partial<TableChoices>) => setMade({ key, choices: { ...choices, ...part } });
  return [choices, change] as const;
}
