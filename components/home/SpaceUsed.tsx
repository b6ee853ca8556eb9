import { useEffect, useState } from "react";
import { formatBytes } from "../../engine/core/values/byte-size";
import { askToPersist, measureSpace, type Space } from "../storage/space";
import { Button } from "../ui";
import styles from "./Notebooks.module.css";

/** How much is stored, and whether the browser has promised to keep it. */
export function SpaceUsed({ notebooks }: { notebooks: readonly unknown[] }) {
  const [space, setSpace] = useState<Space>();
  const [granted, setGranted] = useState<boolean>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: it is measured again whenever the notebooks change
  useEffect(() => void measureSpace().then(setSpace, () => setSpace(undefined)), [notebooks]);
  if (!space) return null;

  const { bytes, persistent } = space;
  return (
    <p className={styles.space} data-testid="space">
      {persistent === undefined ? "Files" : "Notebooks and their files"} take {formatBytes(bytes)} in this browser.{" "}
      {persistent || granted
        ? "It keeps them until you clear this site's data."
        : "It may clear them if the disk runs low, so back up now and then."}
      {granted === false && " It declined to promise more; bookmarking Blimp can change that."}
      {persistent === false && granted === undefined && (
        <Button variant="ghost" size="small" onClick={() => askToPersist().then(setGranted)}>
          Ask it to keep them
        </Button>
      )}
    </p>
  );
}
