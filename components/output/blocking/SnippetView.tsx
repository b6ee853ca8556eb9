import { Check, Copy, Download } from "lucide-react";
import { useState } from "react";
import { Button, copyText, download, formatCount } from "@/components/ui";
import type { Snippet } from "@/engine/notebook/blocking/list-text";
import styles from "./BlockList.module.css";

/** Laying out more than this would hold up the page. The copy and the download are whole all the same. */
const MOST_LINES = 500;

/** A piece of configuration, with where it goes and the ways to take it there. */
export function SnippetView({ snippet: { text, fileName, where } }: { snippet: Snippet }) {
  const [copy, setCopy] = useState<{ text: string; worked: boolean }>();
  const worked = copy?.text === text ? copy.worked : undefined;
  const lines = text.trimEnd().split("\n");
  return (
    <figure className={styles.snippet} aria-label={fileName}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <pre tabIndex={0}>{lines.slice(0, MOST_LINES).join("\n")}</pre>
      <figcaption>
        <p aria-live="polite">
          {worked === false && "The browser refused the copy, so download it. "}
          {lines.length > MOST_LINES && `The first ${MOST_LINES} of ${formatCount(lines.length)} lines are shown. `}
          {where}
        </p>
        <Button
          size="small"
          icon={worked ? Check : Copy}
          onClick={async () => setCopy({ text, worked: await copyText(text) })}
        >
          {worked ? "Copied" : "Copy"}
        </Button>
        <Button
          size="small"
          icon={Download}
          onClick={() => download(fileName, new Blob([text], { type: "text/plain" }))}
        >
          Download
        </Button>
      </figcaption>
    </figure>
  );
}
