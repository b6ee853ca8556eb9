import { useEffect, useState } from "react";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { formatBytes } from "../../engine/core/values/byte-size";
import { fetchOffered, listOffered, type OfferedFile } from "../files/offered";
import { Button, Notice } from "../ui";
import { explain } from "../ui/explain";

type Props = { disabled: boolean; onOpen(files: Promise<NotebookFile[]>): void };

/** The files that `blimp FILE...` named. */
export function OfferedFiles({ disabled, onOpen }: Props) {
  const [files, setFiles] = useState<OfferedFile[]>([]);
  const [problem, setProblem] = useState<string>();

  useEffect(() => {
    const list = () => {
      setProblem(undefined);
      listOffered().then(setFiles, (error) => setProblem(explain(error)));
    };
    list();
    // Pasting the address into a tab that already shows this page changes only the fragment.
    addEventListener("hashchange", list);
    return () => removeEventListener("hashchange", list);
  }, []);

  if (problem) return <Notice tone="warning">{problem}</Notice>;
  if (files.length === 0) return null;
  const names = files.length === 1 ? files[0].name : `${files[0].name} and ${files.length - 1} more`;
  const open = (
    <Button variant="primary" disabled={disabled} onClick={() => onOpen(fetchOffered(files))}>
      {files.length === 1 ? "Open it" : "Open them"}
    </Button>
  );
  return (
    <Notice actions={open}>
      From the command line: <strong>{names}</strong> ({formatBytes(files.reduce((sum, { size }) => sum + size, 0))}).
    </Notice>
  );
}
