import { useShallow } from "zustand/shallow";
import { oncePerParagraph } from "@/engine/notebook/document/per-paragraph";
import { searchTextOf } from "@/engine/notebook/explore/chips";
import { type FilterCall, filtersIn } from "@/engine/notebook/explore/filter-code";
import { filterParagraphsOf, filtersLog, logLoader, searchedLog } from "@/engine/notebook/explore/searched-log";
import { rangeOfCall } from "@/engine/notebook/explore/zoom";
import { edit } from "../notebook/actions";
import { useNotebook, useParagraph, useSession } from "../notebook/context";
import styles from "./Explore.module.css";
import { FilterChips } from "./FilterChips";
import { removeFilter } from "./filter-actions";
import { LinesButton } from "./LinesButton";
import { openRangePicker, RangePicker } from "./RangePicker";
import { SearchBox } from "./SearchBox";
import { focusSearch } from "./search-actions";
import { type Search, useSearch } from "./use-search";

const hasFilters = oncePerParagraph(({ text }) => Boolean(filtersIn(text)?.calls.length));

/** The search box and the chips. It stays in view, so that nobody takes a filtered figure for the whole. */
export function FilterBar() {
  const ids = useNotebook(useShallow(({ notebook }) => notebook.paragraphs.filter(hasFilters).map(({ id }) => id)));
  const canSearch = useNotebook(({ notebook, report }) => !report && logLoader(notebook) !== undefined);
  const search = useSearch();
  if (ids.length === 0 && !canSearch) return null;
  return (
    <div className={styles.bar}>
      {canSearch && <SearchBox search={search} />}
      {ids.length > 0 && (
        <div className={styles.chips}>
          {ids.map((id) => (
            <ParagraphChips key={id} id={id} search={canSearch ? search : undefined} isAlone={ids.length === 1} />
          ))}
        </div>
      )}
      <RangePicker hasLog={canSearch} />
      {canSearch && <LinesButton search={search} />}
    </div>
  );
}

function ParagraphChips({ id, search, isAlone }: { id: string; search?: Search; isAlone: boolean }) {
  const session = useSession();
  const text = useParagraph(id, "text") ?? "";
  const timeZone = useNotebook(({ notebook }) => notebook.timeZone);
  const isOfLog = useNotebook(({ notebook }) => filtersLog(notebook, id));

  /** A filter that no search can say, or one on other rows than the log's, is edited in its code. */
  function onEdit(call: FilterCall) {
    const log = searchedLog(session.state);
    const isOnLog = !log || filterParagraphsOf(session.state.notebook, log).some((each) => each.id === id);
    // Edited as a search, a range would no longer be the zoom.
    if (isOnLog && rangeOfCall(call, timeZone)) return openRangePicker();
    const typed = isOnLog ? searchTextOf(call) : undefined;
    if (!search || typed === undefined) return edit(session, id);
    search.edit(typed, { paragraph: id, code: call.code });
    focusSearch();
  }

  return (
    <FilterChips
      text={text}
      timeZone={timeZone}
      isBrief={search && isAlone && isOfLog}
      edited={search?.edited?.paragraph === id ? search.edited.code : undefined}
      onEdit={search && onEdit}
      onRemove={(index) => removeFilter(session, id, index)}
    />
  );
}
