import { ChevronRight } from "lucide-react";
import { useState } from "react";
import Markdown from "react-markdown";
import type { Entry } from "@/engine/language/functions/entry";
import { exampleText, meaningText, usageOf } from "@/engine/language/functions/reference";
import { useSession } from "../notebook/context";
import { classes } from "../ui";
import { GROUPS, searchFunctions } from "./function-search";
import { insertName } from "./insert";
import styles from "./Panel.module.css";
import { Search } from "./Search";

/** One letter matches nearly every function, and drawing them all would hold up the next key. */
const MOST_RESULTS = 40;

export function FunctionsTab() {
  const [search, setSearch] = useState("");
  return (
    <>
      <Search label="Search functions" value={search} onChange={setSearch} />
      <div className={styles.list}>
        {search.trim() === "" ? (
          GROUPS.map((group) => <Group key={group.title} {...group} />)
        ) : (
          <Results search={search} />
        )}
      </div>
      <p className={styles.note}>
        Each works in SQL and as <code>F.name</code>. A few more are only in <code>F</code>, such as <code>col</code>,{" "}
        <code>lit</code>, <code>when</code> and <code>desc</code>: type <code>F.</code> in the editor to see them.
      </p>
    </>
  );
}

function Results({ search }: { search: string }) {
  const found = searchFunctions(search);
  return (
    <>
      {found.slice(0, MOST_RESULTS).map((entry) => (
        <FunctionRow key={entry.name} entry={entry} />
      ))}
      {found.length === 0 && <p className={styles.note}>No function matches. Try one word, such as date or url.</p>}
      {found.length > MOST_RESULTS && (
        <p className={styles.note}>{found.length - MOST_RESULTS} more match. Type more to narrow them down.</p>
      )}
    </>
  );
}

function Group({ title, entries }: { title: string; entries: readonly Entry[] }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        className={classes(styles.row, styles.group)}
        aria-expanded={open}
        onClick={() => setOpen(!open)}
      >
        <ChevronRight aria-hidden />
        <span className={classes(styles.clipped, styles.title)}>{title}</span>
        <span className={styles.aside}>{entries.length}</span>
      </button>
      {open && entries.map((entry) => <FunctionRow key={entry.name} entry={entry} />)}
    </>
  );
}

function FunctionRow({ entry }: { entry: Entry }) {
  const session = useSession();
  const { name, example } = entry;
  const query = `SELECT ${example?.sql ?? `${name}()`}${example?.from ? `\nFROM ${example.from}` : ""}`;
  return (
    <div className={styles.function}>
      <button
        type="button"
        className={styles.row}
        data-result
        onClick={() => insertName(session, { kind: "function", name, query })}
      >
        <code>{usageOf(name, entry)}</code>
      </button>
      <Markdown>{`${meaningText(entry)}\n\n${exampleText(entry)}`}</Markdown>
    </div>
  );
}
