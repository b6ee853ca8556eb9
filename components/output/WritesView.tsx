import { FolderOutput } from "lucide-react";
import { type ComponentType, createContext, use } from "react";
import type { Write } from "@/engine/core/ports/backend";
import { earlierText, type Writes, wordsAround } from "@/engine/notebook/document/writes";
import styles from "./Outputs.module.css";

/** Draws the path of a write. Absent where there are no files to lead to, as in a report: the path is then text. */
export const WrittenPath = createContext<ComponentType<{ write: Write }> | undefined>(undefined);

export function WritesView({ writes }: { writes: Writes }) {
  const Path = use(WrittenPath);
  return (
    <ul className={styles.writes} aria-label="Writes">
      {writes.earlier > 0 && <li>{earlierText(writes)}</li>}
      {writes.latest.map((write, index) => {
        const [before, after] = wordsAround(write);
        return (
          // biome-ignore lint/suspicious/noArrayIndexKey: a path may be written twice
          <li key={index}>
            <FolderOutput aria-hidden />
            {before}
            {Path && !write.onCluster ? <Path write={write} /> : <strong>{write.path}</strong>}
            {after}
          </li>
        );
      })}
    </ul>
  );
}
