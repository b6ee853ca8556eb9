import { Download } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { Button, copyText, download, formatCount, IconButton, Menu, type MenuItem, plural } from "@/components/ui";
import { errorData } from "@/engine/core/plan/errors";
import type { DataOutput } from "@/engine/notebook/display/data-output";
import { csvPieces, jsonPieces, markdownTable } from "@/engine/notebook/display/export";
import type { TableRows } from "@/engine/notebook/display/table";

const FORMATS = {
  CSV: { pieces: csvPieces, name: "rows.csv", type: "text/csv" },
  JSON: { pieces: jsonPieces, name: "rows.json", type: "application/json" },
};

type Props = {
  output: DataOutput;
  /** The rows as the reader has arranged them, and the fullest source of the same rows. */
  rows: TableRows;
  whole(): TableRows;
  count: number;
  shown: readonly number[];
  /** Further ways to copy, worked out once the menu is open. */
  copies(): readonly MenuItem[];
  onStatus(status: string): void;
};

/** Lets the page paint. Unlike a timer, a message is not slowed down when the tab is in the background. */
function breathe(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(null);
  }).finally(() => port1.close());
}

export function ExportMenu({ output, rows, whole, count, shown, copies, onStatus }: Props) {
  const [saving, setSaving] = useState(false);
  const stopper = useRef<AbortController>(undefined);
  useEffect(() => () => stopper.current?.abort(), []);

  async function save({ pieces, name, type }: (typeof FORMATS)["CSV"]) {
    stopper.current = new AbortController();
    const { signal } = stopper.current;
    // Blobs live outside the page's heap, so a large download does not fill it.
    const parts: Blob[] = [];
    let done = 0;
    setSaving(true);
    try {
      for await (const piece of pieces(await whole().stream(), output.timeZone)) {
        if (signal.aborted) return onStatus("Download stopped");
        parts.push(new Blob([piece.text]));
        done += piece.rows;
        onStatus(`Preparing row ${formatCount(done)}`);
        await breathe();
      }
      download(name, new Blob(parts, { type }));
      onStatus(`Downloaded ${plural(done, "row")}`);
    } catch (error) {
      onStatus(`The download failed: ${errorData(error).message}`);
    } finally {
      setSaving(false);
    }
  }

  async function copy() {
    const page = (await rows.page(0)).map((row) => shown.map((i) => row[i]));
    const copied = await copyText(
      markdownTable(
        shown.map((i) => output.columns[i]),
        page,
        output.timeZone,
      ),
    );
    onStatus(
      copied
        ? `Copied ${page.length < count ? "the first " : ""}${plural(page.length, "row")}`
        : "The browser refused the copy",
    );
  }

  if (saving) {
    return (
      <Button size="small" onClick={() => stopper.current?.abort()}>
        Stop download
      </Button>
    );
  }
  const downloads = Object.entries(FORMATS).map(([label, format]) => ({
    label: `Download ${plural(count, "row")} as ${label}`,
    onSelect: () => save(format),
  }));
  return (
    <Menu
      trigger={<IconButton icon={Download} label="Copy or download" size="small" />}
      items={() => [{ label: "Copy as Markdown", onSelect: copy }, ...copies(), "separator", ...downloads]}
    />
  );
}
