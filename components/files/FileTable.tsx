import { ArrowLeftRight, Trash2, TriangleAlert, Wrench } from "lucide-react";
import { type ReactNode, useState } from "react";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { oldestFirst } from "@/engine/local/formats/files/order";
import { isRepairable } from "@/engine/local/formats/log/errors";
import type { FileAccount } from "@/engine/notebook/files/repair";
import { formatBytes } from "../../engine/core/values/byte-size";
import { useNotebook, useSession } from "../notebook/context";
import { Button, formatCount, IconButton, plural, Spinner } from "../ui";
import { readFiles } from "./changes";
import styles from "./Files.module.css";
import type { Usage } from "./reads";

type Actions = Readonly<{ busy: boolean; onReplace(path: string): void; onRemove(path: string): void }>;

type Props = Actions & Readonly<{ files: readonly NotebookFile[]; usage?: ReadonlyMap<string, Usage> }>;

/** A folder or an archive can hold many thousands. */
const SHOWN_AT_ONCE = 100;

export function FileTable({ files, usage, ...actions }: Props) {
  const timeZone = useNotebook((state) => state.notebook.timeZone);
  const [most, setMost] = useState(SHOWN_AT_ONCE);
  const hidden =
    Math.max(files.length, ...[...(usage?.values() ?? [])].map((each) => each.accounts?.length ?? 0)) > most;
  return (
    <div className={styles.scroller}>
      <table className={styles.table} aria-label="Files" aria-busy={!usage}>
        <thead>
          <tr>
            <th scope="col">File</th>
            <th scope="col" className={styles.number}>
              Size
            </th>
            <th scope="col">Format</th>
            <th scope="col" className={styles.number}>
              Rows
            </th>
            <th scope="col" className={styles.number}>
              Rejected
            </th>
            <th scope="col" className={styles.number} title="Blank lines, headers and directives">
              Skipped
            </th>
            <th scope="col">Time span ({timeZone})</th>
            <td />
          </tr>
        </thead>
        {oldestFirst([...files])
          .slice(0, most)
          .map((file) => (
            <FileRows key={file.path} file={file} usage={usage} most={most} {...actions} />
          ))}
      </table>
      {hidden && (
        <Button variant="ghost" size="small" onClick={() => setMost(most * 5)}>
          Show more files
        </Button>
      )}
    </div>
  );
}

type RowsProps = Actions & Pick<Props, "usage"> & Readonly<{ file: NotebookFile; most: number }>;

function FileRows({ file: { path, blob }, usage, most, busy, onReplace, onRemove }: RowsProps) {
  const use = usage?.get(path);
  const own = use?.accounts?.find(({ file }) => file === path);
  const members = use?.accounts?.filter((account) => account !== own) ?? [];
  return (
    <tbody>
      <tr>
        <th scope="row">{path}</th>
        <td className={styles.number}>{formatBytes(blob.size)}</td>
        {own ? (
          <Figures account={own} id={use?.id} />
        ) : (
          <td colSpan={5} className={styles.muted}>
            {usage ? <Standing path={path} use={use} busy={busy} /> : <Spinner />}
          </td>
        )}
        <td className={styles.actions}>
          {own && <CheckFields account={own} use={use} />}
          <IconButton
            size="small"
            icon={ArrowLeftRight}
            label={`Replace ${path}`}
            disabled={busy}
            onClick={() => onReplace(path)}
          />
          <IconButton
            size="small"
            icon={Trash2}
            label={`Remove ${path}`}
            disabled={busy}
            onClick={() => onRemove(path)}
          />
        </td>
      </tr>
      <Note>{own?.note ?? use?.error?.message}</Note>
      {members.slice(0, most).map((account) => (
        <Member key={account.file} account={account} name={account.file.slice(path.length + 1)} use={use} />
      ))}
    </tbody>
  );
}

function Member({ account, name, use }: { account: FileAccount; name: string; use?: Usage }) {
  return (
    <>
      <tr>
        <th scope="row" className={styles.member}>
          {name}
        </th>
        <td className={styles.number}>{account.bytes !== undefined && formatBytes(account.bytes)}</td>
        <Figures account={account} id={use?.id} />
        <td className={styles.actions}>
          <CheckFields account={account} use={use} />
        </td>
      </tr>
      <Note>{account.note}</Note>
    </>
  );
}

function CheckFields({ account: { file, rows }, use }: { account: FileAccount; use?: Usage }) {
  const session = useSession();
  const id = use?.id;
  if (id === undefined || !use?.isLog || rows === 0) return null;
  return (
    <IconButton
      size="small"
      icon={Wrench}
      label={`Check fields of ${file}`}
      onClick={() => session.update({ dialog: { kind: "fields", id, file } })}
    />
  );
}

function Figures({ account, id }: { account: FileAccount; id?: string }) {
  const session = useSession();
  const { file, format, rows, rejected, skipped, first, last } = account;
  return (
    <>
      <td>{format ?? <span className={styles.muted}>None</span>}</td>
      <td className={styles.number}>{formatCount(rows)}</td>
      <td className={styles.number}>
        {rejected > 0 && id !== undefined ? (
          <button
            type="button"
            className={styles.link}
            aria-label={`${plural(rejected, "rejected line")} in ${file}`}
            onClick={() => session.update({ dialog: { kind: "rejected", id, file } })}
          >
            {formatCount(rejected)}
          </button>
        ) : (
          formatCount(rejected)
        )}
      </td>
      <td className={styles.number}>{formatCount(skipped)}</td>
      <td className={styles.span}>
        {first !== undefined && (
          <>
            <span>{first}</span> to <span>{last}</span>
          </>
        )}
      </td>
    </>
  );
}

/** Why a file has no figures of its own, and what to do about it. */
function Standing({ path, use, busy }: { path: string; use?: Usage; busy: boolean }) {
  const session = useSession();
  if (!use) {
    return (
      <span className={styles.buttons}>
        No paragraph reads it.
        <Button
          size="small"
          aria-label={`Read ${path}`}
          disabled={busy}
          once
          onClick={() => void readFiles(session, [path])}
        >
          Read it
        </Button>
      </span>
    );
  }
  const { id, accounts, error } = use;
  if (accounts) return `An archive of ${plural(accounts.length, "file")}`;
  if (!error) return busy ? "Being read…" : "Its figures appear once a DataFrame of it has been run.";
  return (
    <span className={styles.buttons}>
      The paragraph that reads it failed.
      {isRepairable(error) && id !== undefined && (
        <Button size="small" onClick={() => session.update({ dialog: { kind: "fields", id, file: path } })}>
          Name its fields
        </Button>
      )}
    </span>
  );
}

function Note({ children }: { children: ReactNode }) {
  if (!children) return null;
  return (
    <tr>
      <td colSpan={8} className={styles.note}>
        <TriangleAlert aria-hidden /> {children}
      </td>
    </tr>
  );
}
