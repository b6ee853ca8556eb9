import type { KeyboardEvent, ReactNode } from "react";
import { Input } from "../ui";
import styles from "./Panel.module.css";

type Props = { label: string; value: string; onChange(value: string): void; children?: ReactNode };

/** A tab's search box, which stays in view. Enter presses the first element below it that has `data-result`. */
export function Search({ label, value, onChange, children }: Props) {
  function onKeyDown(event: KeyboardEvent<HTMLElement>) {
    if (event.key !== "Enter" || value.trim() === "" || event.nativeEvent.isComposing) return;
    // The focus moves to the editor, which must not get this key too.
    event.preventDefault();
    event.currentTarget.closest("[role=tabpanel]")?.querySelector<HTMLElement>("[data-result]")?.click();
  }

  return (
    <div className={styles.search}>
      <Input
        type="search"
        aria-label={label}
        placeholder={label}
        value={value}
        onChange={(event) => onChange(event.target.value)}
        onKeyDown={onKeyDown}
      />
      {children}
    </div>
  );
}
