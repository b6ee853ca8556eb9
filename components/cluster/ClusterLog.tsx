import { Server } from "lucide-react";
import { type FormEvent, useState } from "react";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { createNotebook } from "../home/create";
import { Button, Input } from "../ui";
import styles from "./ClusterLog.module.css";
import { useClusterName } from "./cluster";

type Props = { disabled: boolean; onOpen(address: Promise<string>): void };

async function createOnSpark(path: string): Promise<string> {
  const { loadParagraph } = await import("@/engine/notebook/overview/overview");
  const paragraphs = [newParagraph({ ...loadParagraph([path]), hideCode: true })];
  return createNotebook(newNotebook({ title: path, onSpark: true, paragraphs }), [], "overview");
}

/** With `blimp --spark`: the overview of a log that is too large to drop. */
export function ClusterLog({ disabled, onOpen }: Props) {
  const cluster = useClusterName();
  const [path, setPath] = useState("");
  if (!cluster) return null;

  function open(event: FormEvent) {
    event.preventDefault();
    onOpen(createOnSpark(path.trim()));
  }

  return (
    <form className={styles.form} onSubmit={open}>
      <label htmlFor="cluster-path">
        <Server aria-hidden /> Open a log on Spark <span>{cluster}</span>
      </label>
      <Input
        id="cluster-path"
        placeholder="hdfs:///logs/access.log* or s3a://bucket/logs/"
        value={path}
        onChange={(event) => setPath(event.target.value)}
      />
      <Button type="submit" disabled={disabled || path.trim() === ""}>
        Open on Spark
      </Button>
    </form>
  );
}
