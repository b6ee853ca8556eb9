import { useTransition } from "react";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { pickFiles, sampleFile } from "../files/picked";
import { Button } from "../ui";
import { useDrop } from "./use-drop";

/** The two buttons that give a notebook a log without a drag. */
export function AddLog({ size }: { size?: "small" }) {
  const drop = useDrop();
  const [adding, startAdding] = useTransition();
  const add = (files: Promise<NotebookFile[]>) => startAdding(() => drop(files));
  return (
    <>
      <Button variant={size ? "default" : "primary"} size={size} once onClick={() => void drop(pickFiles())}>
        Choose files
      </Button>
      <Button size={size} disabled={adding} once onClick={() => add(sampleFile().then((file) => [file]))}>
        Try the sample log
      </Button>
    </>
  );
}
