import { Download, FileCode2 } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Notebook } from "@/engine/notebook/document/document";
import { maskedInCode, placesText } from "@/engine/notebook/mask/masked-code";
import { MAX_ATTACHED_BYTES } from "@/engine/notebook/share/attached";
import { maskedForSharing } from "@/engine/notebook/share/masked";
import { withVisibleResults } from "@/engine/notebook/share/outgoing";
import { formatBytes } from "../../engine/core/values/byte-size";
import { Button, Checkbox, Notice, plural } from "../ui";
import { LinkSection } from "./LinkSection";
import { downloadFile, downloadReport, type Outgoing } from "./outgoing";
import { Preview } from "./Preview";
import styles from "./Share.module.css";
import { useTask } from "./use-task";

type Props = { notebook: Notebook; files: readonly NotebookFile[]; onRun(ids: readonly string[]): void };

type Choices = Readonly<{ masked: boolean; results: boolean; data: boolean }>;

function useOutgoing(own: Notebook, files: readonly NotebookFile[], { masked, results, data }: Choices): Outgoing {
  const [hidden] = useState(() => maskedForSharing(own));
  const [made] = useState(() => new Date().toISOString());
  return useMemo(() => {
    const notebook = withVisibleResults(masked ? hidden : own, results);
    // A file goes by the name that the code which leaves has for it.
    const named = own.files.flatMap(({ path }, i) =>
      files.filter((file) => file.path === path).map((file) => ({ ...file, path: notebook.files[i].path })),
    );
    return { notebook, masked, made, data: data ? named : [] };
  }, [own, hidden, made, files, masked, results, data]);
}

/** What to share, how to send it, and a preview. */
export function ShareChoices({ notebook, files, onRun }: Props) {
  const [choices, setChoices] = useState<Choices>({ masked: true, results: true, data: false });
  const outgoing = useOutgoing(notebook, files, choices);
  const bytes = files.reduce((sum, { blob }) => sum + blob.size, 0);
  const fits = bytes <= MAX_ATTACHED_BYTES;
  const stale = outgoing.notebook.paragraphs
    .filter((each) => each.stale && each.outputs.length > 0)
    .map(({ id }) => id);
  const places = useMemo(() => (outgoing.masked ? maskedInCode(outgoing.notebook) : []), [outgoing]);
  const choice = (name: keyof Choices, label: ReactNode, disabled = false) => (
    <Checkbox
      checked={choices[name]}
      disabled={disabled}
      onChange={(event) => setChoices({ ...choices, [name]: event.target.checked })}
    >
      {label}
    </Checkbox>
  );
  return (
    <div className={styles.layout}>
      <div className={styles.controls}>
        <section className={styles.way} aria-label="What to share">
          {choice("masked", "Mask addresses, user names and query values")}
          {!choices.masked && <Notice tone="warning">Whoever gets this can identify your visitors.</Notice>}
          {places.length > 0 && (
            <Notice tone="warning">
              A filter or another value in {placesText(places)} is masked, so it will match nothing when a copy is run.
            </Notice>
          )}
          {choice("results", "Include results")}
          {stale.length > 0 && (
            <Notice
              tone="warning"
              actions={
                <Button size="small" onClick={() => onRun(stale)}>
                  Run {stale.length === 1 ? "it" : "them"} first
                </Button>
              }
            >
              {plural(stale.length, "paragraph")} will be marked as stale, with results that are out of date or missing.
            </Notice>
          )}
          {files.length > 0 && choice("data", `Include the data (${formatBytes(bytes)})`, !fits)}
          {!fits && <p>At most {formatBytes(MAX_ATTACHED_BYTES)} of data can go along.</p>}
          {choices.data && (
            <Notice tone="warning">
              The data is not masked. Every line of it goes in the link and the notebook file.
            </Notice>
          )}
        </section>
        <FileSection outgoing={outgoing} />
        <LinkSection outgoing={outgoing} title={notebook.title} />
      </div>
      <Preview key={`${choices.masked} ${choices.results}`} outgoing={outgoing} />
    </div>
  );
}

function FileSection({ outgoing }: { outgoing: Outgoing }) {
  const { problem, start } = useTask();
  return (
    <section className={styles.way}>
      <h3>File</h3>
      <p>The report opens offline in any browser, and prints. The notebook file opens in Blimp.</p>
      <div className={styles.row}>
        <Button once icon={Download} onClick={() => start(() => downloadReport(outgoing))}>
          HTML report
        </Button>
        <Button once icon={FileCode2} onClick={() => start(() => downloadFile(outgoing))}>
          Notebook file
        </Button>
      </div>
      {problem && <Notice tone="danger">{problem}</Notice>}
    </section>
  );
}
