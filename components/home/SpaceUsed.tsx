import { useEffect, useState } from "react";
import { formatBytes } from "../../engine/core/values/byte-size";
import { measureSpace, type Space } from "../storage/space";
import styles from "./Notebooks.module.css";

/** How much is stored, and whether the browser has promised to keep it. */
export function SpaceUsed({ notebooks, persistent }: { notebooks: readonly unknown[]; persistent?: boolean }) {
  const [space, setSpace] = useState<Space>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: it is measured again whenever the notebooks change
  useEffect(() => void measureSpace().then(setSpace, () => setSpace(undefined)), [notebooks]);
  if (!space) return null;
  return (
    <p className={styles.space} data-testid="space">
      {space.filesOnly ? "Files" : "Notebooks and their files"} take {formatBytes(space.bytes)} in this browser.
      {persistent && " It keeps them until you clear this site's data."}
    </p>
  );
}
