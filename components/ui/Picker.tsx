import type { LucideIcon } from "lucide-react";
import { type KeyboardEvent, useId, useState } from "react";
import { Input } from "./Field";
import styles from "./Picker.module.css";
import { reveal } from "./reveal";

export type Choice = Readonly<{ label: string; icon?: LucideIcon; note?: string; onSelect(): void }>;

type Props = { label: string; placeholder: string; empty: string; choices(search: string): readonly Choice[] };

/** Whether every word of `search` is in `text`, in any case. */
export function matches(search: string, text: string): boolean {
  const plain = (each: string) => each.toLowerCase().replaceAll("_", " ");
  return plain(search)
    .split(/\s+/)
    .every((word) => plain(text).includes(word));
}

/** A search box over a list, worked with the arrow keys and Enter. */
export function Picker({ label, placeholder, empty, choices }: Props) {
  const list = useId();
  const [search, setSearch] = useState("");
  const [active, setActive] = useState(0);
  const found = choices(search.trim());

  function onKeyDown(event: KeyboardEvent) {
    const step = event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : 0;
    if (found.length === 0 || (step === 0 && event.key !== "Enter")) return;
    event.preventDefault();
    if (step === 0) found[active]?.onSelect();
    else setActive((active + step + found.length) % found.length);
  }

  return (
    <>
      <Input
        data-autofocus
        className={styles.search}
        role="combobox"
        aria-label={label}
        aria-expanded={found.length > 0}
        aria-controls={list}
        aria-activedescendant={found.length > 0 ? `${list}-${active}` : undefined}
        placeholder={placeholder}
        value={search}
        onKeyDown={onKeyDown}
        onChange={(event) => {
          setSearch(event.target.value);
          setActive(0);
        }}
      />
      {found.length === 0 && <p className={styles.empty}>{empty}</p>}
      <div id={list} className={styles.list} role="listbox" aria-label={label} hidden={found.length === 0}>
        {found.map(({ label, icon: Icon, note, onSelect }, index) => {
          const id = `${list}-${index}`;
          return (
            <button
              key={id}
              id={id}
              ref={index === active ? reveal : undefined}
              type="button"
              role="option"
              tabIndex={-1}
              aria-selected={index === active}
              onClick={onSelect}
            >
              <span className={styles.icon}>{Icon && <Icon aria-hidden />}</span>
              <span className={styles.label}>{label}</span>
              {note && <span className={styles.note}>{note}</span>}
            </button>
          );
        })}
      </div>
    </>
  );
}
