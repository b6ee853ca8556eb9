import { Search as SearchIcon } from "lucide-react";
import { type KeyboardEvent, useId, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { type Completion, completed, termAt } from "@/engine/notebook/explore/search-completions";
import { formatCount, Input, Spinner } from "../ui";
import styles from "./Search.module.css";
import { SearchHelp } from "./SearchHelp";
import { SEARCH_ID } from "./search-actions";
import { useCompletions } from "./use-completions";
import type { Search } from "./use-search";

const reveal = (element: HTMLElement | null) => void element?.scrollIntoView({ block: "nearest" });

/** The text box of the search bar: a combobox, in which no suggestion is chosen until an arrow key says so. */
export function SearchBox({ search }: { search: Search }) {
  const { text, edited, error, offer, isBusy } = search;
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const [caret, setCaret] = useState(0);
  const [isOpen, setOpen] = useState(false);
  // It is known by its term, so that suggestions which arrive late cannot slip another under the Enter key.
  const [chosenTerm, setChosenTerm] = useState<string>();
  const typed = isOpen && !error ? termAt(text, caret) : undefined;
  const suggested = useCompletions(typed);
  const term = offer?.term ?? typed;
  const completions = offer ? [offer.completion] : suggested;
  const chosen = completions.findIndex((each) => each.term === chosenTerm);
  const showsHelp = isOpen && !error && !edited && text === "";

  function change(text: string, caret: number) {
    search.type(text);
    setCaret(caret);
    setChosenTerm(undefined);
    setOpen(true);
  }

  function accept(completion: Completion) {
    if (!term) return;
    const next = completed(text, term, completion);
    flushSync(() => change(next.text, next.caret));
    input.current?.setSelectionRange(next.caret, next.caret);
  }

  /** Past either end of the list, the choice returns to what was typed. */
  function move(step: number) {
    const places = completions.length + 1;
    setChosenTerm(completions[((chosen + 1 + step + places) % places) - 1]?.term);
    setOpen(true);
  }

  function close() {
    setOpen(false);
    setChosenTerm(undefined);
  }

  function leave() {
    close();
    search.dismissError();
  }

  function submit() {
    close();
    void search.attempt(search.submit);
  }

  function retreat() {
    if (error) search.dismissError();
    else if (completions.length === 0) search.clear();
    close();
  }

  function onKeyDown(event: KeyboardEvent) {
    const acceptChosen = chosen >= 0 ? () => accept(completions[chosen]) : undefined;
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      Enter: acceptChosen ?? submit,
      Tab: event.shiftKey ? undefined : acceptChosen,
      Escape: retreat,
    };
    const action = event.nativeEvent.isComposing ? undefined : actions[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  return (
    <search className={styles.search}>
      <span className={styles.icon}>{isBusy ? <Spinner /> : <SearchIcon aria-hidden />}</span>
      <Input
        ref={input}
        id={SEARCH_ID}
        role="combobox"
        aria-label="Search the log"
        aria-keyshortcuts="/"
        aria-autocomplete="list"
        aria-expanded={completions.length > 0}
        aria-controls={`${id}-list`}
        aria-activedescendant={chosen >= 0 ? `${id}-${chosen}` : undefined}
        aria-describedby={error || showsHelp ? `${id}-note` : undefined}
        aria-invalid={error !== undefined}
        placeholder={edited ? "Press Enter to remove the filter" : "Search: words, status:5xx, -ip:10.0.0.0/8"}
        enterKeyHint="search"
        autoComplete="off"
        autoCapitalize="off"
        autoCorrect="off"
        spellCheck={false}
        value={text}
        onChange={({ target }) => change(target.value, target.selectionStart ?? target.value.length)}
        onSelect={({ currentTarget }) => setCaret(currentTarget.selectionStart ?? 0)}
        onFocus={() => setOpen(text === "")}
        onClick={() => setOpen(true)}
        onBlur={leave}
        onKeyDown={onKeyDown}
      />
      <kbd aria-hidden>/</kbd>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: this only keeps the focus in the text box */}
      <div className={styles.popup} onMouseDown={(event) => event.preventDefault()}>
        {showsHelp && <SearchHelp id={`${id}-note`} />}
        {error && (
          <p id={`${id}-note`} className={styles.error} role="alert">
            <strong>{error.message}</strong> {error.hint}
          </p>
        )}
        <div id={`${id}-list`} role="listbox" aria-label="Suggestions" hidden={completions.length === 0}>
          {completions.map((completion, index) => (
            <button
              key={completion.term}
              ref={index === chosen ? reveal : undefined}
              id={`${id}-${index}`}
              type="button"
              role="option"
              tabIndex={-1}
              aria-selected={index === chosen}
              title={completion.label}
              onClick={() => accept(completion)}
            >
              <span>{completion.label}</span>
              {completion.rows !== undefined && <small>{formatCount(completion.rows)}</small>}
            </button>
          ))}
        </div>
      </div>
    </search>
  );
}
