import { useState } from "react";
import { serializeNotebook } from "@/engine/notebook/document/file";
import { formatBytes } from "../../engine/core/values/byte-size";
import { Report } from "../notebook/Report";
import { TextView } from "../output/TextView";
import { Checkbox } from "../ui";
import { type Outgoing, stampOf } from "./outgoing";
import styles from "./Share.module.css";

/** What the recipient will see, or the very text that will be sent. */
export function Preview({ outgoing }: { outgoing: Outgoing }) {
  const { notebook, masked, data } = outgoing;
  const [asText, setAsText] = useState(false);
  const files = notebook.files.map(({ path }) => {
    const sent = data.find((file) => file.path === path);
    return `${path} (${sent ? `all ${formatBytes(sent.blob.size)}, not masked` : "name only"})`;
  });
  return (
    <section className={styles.preview} aria-label="Preview">
      <header>
        <h3>What will leave</h3>
        <Checkbox checked={asText} onChange={(event) => setAsText(event.target.checked)}>
          As text
        </Checkbox>
        {masked && (
          <p className={styles.aside}>
            Tables, charts and show() are masked by where each column came from. Other text, form values and code are
            masked by pattern, which is best effort: read them before you send.
          </p>
        )}
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it */}
      <div className={styles.sheet} tabIndex={0}>
        <div className={styles.about}>
          <h4>{notebook.title}</h4>
          {files.length > 0 && <p className={styles.aside}>{files.join(", ")}</p>}
        </div>
        {asText ? (
          <TextView text={serializeNotebook(notebook, { shared: stampOf(outgoing, "file") })} />
        ) : (
          <Report notebook={notebook} />
        )}
      </div>
    </section>
  );
}
