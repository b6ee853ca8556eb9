import { Check, Copy, Link2 } from "lucide-react";
import { useState } from "react";
import { Button, copyText, formatAgo, IconButton, Input, Notice, plural, Select } from "../ui";
import { createLink, isLocalAddress, revokeLink } from "./link";
import { fileTextOf, type Outgoing } from "./outgoing";
import styles from "./Share.module.css";
import { forgetLink, rememberLink, type SentLink, sentLinks } from "./sent-links";
import { useTask } from "./use-task";

const LIFETIMES = [1, 7, 30, 365];
const DATE = new Intl.DateTimeFormat("en-US", { dateStyle: "medium" });

/** The last link made here, and the choices that it was made with. */
type Made = Readonly<{ link: SentLink; outgoing: Outgoing; days?: number; kept: boolean; copied?: boolean }>;

export function LinkSection({ outgoing, title }: { outgoing: Outgoing; title: string }) {
  const [days, setDays] = useState<number | undefined>(30);
  const [links, setLinks] = useState(sentLinks);
  const [last, setLast] = useState<Made>();
  const { busy, problem, start } = useTask();
  // Once a choice changes, the last link is no longer what the preview shows.
  const made = last?.outgoing === outgoing && last.days === days && links.includes(last.link) ? last : undefined;

  async function make(): Promise<Made> {
    const about = { made: Date.now(), title, masked: outgoing.masked, withData: outgoing.data.length > 0 };
    const link: SentLink = { version: 1, ...(await createLink(await fileTextOf(outgoing, "link"), days)), ...about };
    setLinks((all) => [link, ...all]);
    return { link, outgoing, days, kept: rememberLink(link) };
  }

  async function copy() {
    const current = made ?? (await make());
    setLast({ ...current, copied: await copyText(current.link.url) });
  }

  const onRevoked = (link: SentLink) => setLinks((all) => all.filter((other) => other !== link));

  return (
    <section className={styles.way}>
      <h3>Link</h3>
      <p>A snapshot, encrypted in this browser. Only those who have the link can read it.</p>
      <div className={styles.row}>
        <Button once variant="primary" icon={made?.copied ? Check : Link2} onClick={() => start(copy)}>
          {busy ? "Encrypting…" : made?.copied ? "Copied" : "Copy link"}
        </Button>
        <Select aria-label="Expiry" value={days ?? 0} onChange={(e) => setDays(Number(e.target.value) || undefined)}>
          {LIFETIMES.map((each) => (
            <option key={each} value={each}>
              Expires in {plural(each, "day")}
            </option>
          ))}
          <option value={0}>Never expires</option>
        </Select>
      </div>
      {made && <Input readOnly aria-label="Link" value={made.link.url} onFocus={(event) => event.target.select()} />}
      {made?.copied === false && <Notice>The browser did not allow copying. Select the link and copy it.</Notice>}
      {made?.kept === false && (
        <Notice tone="warning">
          This browser's storage is full, so the link can be revoked only until you close this.
        </Notice>
      )}
      {problem && <Notice tone="danger">{problem}</Notice>}
      {isLocalAddress(location.hostname) && (
        <Notice>Only this machine can open a link to {location.hostname}. For anyone else, send a file.</Notice>
      )}
      {links.length > 0 && (
        <ul className={styles.links} aria-label="Links made in this browser">
          {links.map((link) => (
            <Sent key={link.id} link={link} onRevoked={onRevoked} />
          ))}
        </ul>
      )}
    </section>
  );
}

function Sent({ link, onRevoked }: { link: SentLink; onRevoked(link: SentLink): void }) {
  const { problem, start } = useTask();
  const [copied, setCopied] = useState(false);
  const facts = [
    formatAgo(link.made),
    link.expires ? `until ${DATE.format(link.expires)}` : "no expiry",
    !link.masked && "not masked",
    link.withData && "with data",
  ];

  async function revoke() {
    await revokeLink(link);
    forgetLink(link);
    onRevoked(link);
  }

  return (
    <li>
      <div>
        <a href={link.url} target="_blank" rel="noreferrer">
          {link.title}
        </a>
        <p className={styles.aside}>{facts.filter(Boolean).join(" · ")}</p>
      </div>
      <IconButton
        size="small"
        icon={copied ? Check : Copy}
        label="Copy again"
        onClick={() => start(async () => setCopied(await copyText(link.url)))}
      />
      <Button size="small" onClick={() => start(revoke)}>
        Revoke
      </Button>
      {problem && <Notice tone="danger">{problem}</Notice>}
    </li>
  );
}
