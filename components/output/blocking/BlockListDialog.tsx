import { useCallback, useMemo, useState } from "react";
import { Button, Checkbox, Dialog, formatCount, Notice, Spinner } from "@/components/ui";
import { type Inquiry, inquire } from "@/engine/notebook/blocking/inquiry";
import { type FormatName, LIST_FORMATS, listSnippet } from "@/engine/notebook/blocking/list-text";
import { ruleSnippets } from "@/engine/notebook/blocking/path-rules";
import { type LeftOut, sortOut } from "@/engine/notebook/blocking/sort-out";
import { visibleText } from "@/engine/notebook/display/lines/pieces";
import { ErrorView } from "../ErrorView";
import { useAsync } from "../use-async";
import styles from "./BlockList.module.css";
import { SnippetView } from "./SnippetView";
import type { BlockListRequest } from "./use-block-list";

const FORMAT_NAMES = Object.keys(LIST_FORMATS) as FormatName[];
const MOST_NAMED = 200;
const MOST_LETTERS = 80;

const shortText = (text: string) =>
  visibleText(text.length > MOST_LETTERS ? `${text.slice(0, MOST_LETTERS)}…` : text || "(empty)");

function LeftOutGroup({ group: { reason, texts } }: { group: LeftOut }) {
  const more = texts.length - MOST_NAMED;
  return (
    <details className={styles.group}>
      <summary>
        <b>{formatCount(texts.length)}</b> {reason}
      </summary>
      <p>
        {texts.slice(0, MOST_NAMED).map(shortText).join(", ")}
        {more > 0 && ` and ${formatCount(more)} more`}
      </p>
    </details>
  );
}

function PathRules({ inquiry: { rules, hasUnruledAbuse }, format }: { inquiry: Inquiry; format: FormatName }) {
  if (rules.length === 0 && !hasUnruledAbuse) return null;
  const { snippets, advice } = ruleSnippets(format, rules);
  return (
    <section aria-label="Path rules">
      <h3>Guard the path instead</h3>
      <p className={styles.muted}>
        An attack came through addresses that ordinary visitors share, so blocking those would cut the visitors off.
        {hasUnruledAbuse && " Some of it has no rule here, and is best stopped in the CDN's own firewall."}
      </p>
      {rules.length > 0 && (
        <Notice tone="warning">
          {rules.map(({ path, kind, warning }) => (
            <p key={path}>
              {kind === "deny" ? "Deny" : "Limit"} <code>{path}</code>. {warning}
            </p>
          ))}
          {advice && <p>{advice}</p>}
        </Notice>
      )}
      {snippets.map((snippet) => (
        <SnippetView key={snippet.fileName} snippet={snippet} />
      ))}
    </section>
  );
}

function BlockList({ inquiry }: { inquiry: Inquiry }) {
  const { entries, unchecked, isForwarded } = inquiry;
  const [format, setFormat] = useState<FormatName>("nginx");
  const [includesOrdinary, setIncludesOrdinary] = useState(false);
  const { blocked, leftOut } = useMemo(() => sortOut(entries, includesOrdinary), [entries, includesOrdinary]);
  const snippet = useMemo(() => listSnippet(format, blocked), [format, blocked]);
  const ordinary = entries.filter(({ objection }) => objection?.isOptional).length;
  const leftOutCount = leftOut.reduce((count, { texts }) => count + texts.length, 0);
  return (
    <div className={styles.blockList}>
      <fieldset aria-label="Write it for">
        {FORMAT_NAMES.map((name) => (
          <Button
            key={name}
            size="small"
            variant={name === format ? "primary" : "default"}
            aria-pressed={name === format}
            onClick={() => setFormat(name)}
          >
            {LIST_FORMATS[name].label}
          </Button>
        ))}
      </fieldset>
      {unchecked.length > 0 && <Notice tone="warning">{unchecked.join(" ")}</Notice>}
      {isForwarded && snippet && (
        <Notice tone="warning">
          This log counts clients by a forwarded address. {LIST_FORMATS[format].behindProxy}
        </Notice>
      )}
      <section aria-label="Blocked">
        <h3 aria-live="polite">
          {snippet ? `${formatCount(blocked.length)} to block` : "Nobody here is safe to block"}
        </h3>
        {snippet && <SnippetView snippet={snippet} />}
      </section>
      {(leftOutCount > 0 || ordinary > 0) && (
        <section aria-label="Left out">
          <h3>{formatCount(leftOutCount)} left out</h3>
          <div>
            {leftOut.map((group) => (
              <LeftOutGroup key={group.reason} group={group} />
            ))}
          </div>
          {ordinary > 0 && (
            <Checkbox checked={includesOrdinary} onChange={(event) => setIncludesOrdinary(event.target.checked)}>
              Also block the {formatCount(ordinary)} not found abusive, who may be ordinary visitors
            </Checkbox>
          )}
        </section>
      )}
      <PathRules inquiry={inquiry} format={format} />
    </div>
  );
}

/** A column of addresses as a server's configuration, with whom it leaves out and why. */
export default function BlockListDialog({ subject, scope, onClose }: BlockListRequest & { onClose(): void }) {
  const { value, error } = useAsync(useCallback((signal: AbortSignal) => inquire(subject, { signal }), [subject]));
  return (
    <Dialog wide title="Block list" description={scope} onClose={onClose}>
      {value && <BlockList inquiry={value} />}
      {error && <ErrorView error={error} />}
      {!value && !error && (
        <p className={styles.muted} role="status">
          <Spinner /> Checking who is safe to block…
        </p>
      )}
    </Dialog>
  );
}
