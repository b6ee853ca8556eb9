"use client";

import { Copy } from "lucide-react";
import { useRouter } from "next/navigation";
import { useEffect, useState } from "react";
import { createNotebook } from "../home/create";
import { Report } from "../notebook/Report";
import { loadViews } from "../output/lazy-views";
import { Button, Notice } from "../ui";
import { explain } from "../ui/explain";
import { DeadEnd, Loading, Spacer, TopBar } from "../ui/Page";
import { ThemeButton } from "../ui/ThemeButton";
import { About } from "./About";
import { openLink } from "./link";
import { type Received, received } from "./received";
import styles from "./Share.module.css";

/** Saved results only: this page has no kernel and no engine, so nothing in the notebook can run. */
export function SharedPage({ id }: { id: string }) {
  const router = useRouter();
  const [share, setShare] = useState<Received>();
  const [problem, setProblem] = useState<string>();
  const [copying, setCopying] = useState(false);

  useEffect(() => {
    function open() {
      setProblem(undefined);
      openLink(id, location.hash.slice(1))
        .then(received)
        .then((share) => loadViews(share.notebook).then(() => share))
        .then(setShare, (error) => setProblem(explain(error)));
    }
    open();
    // Pasting the whole link over one that was cut short does not reload the page.
    window.addEventListener("hashchange", open);
    return () => window.removeEventListener("hashchange", open);
  }, [id]);

  if (!share) {
    return problem ? <DeadEnd title="This link cannot be opened">{problem}</DeadEnd> : <Loading>Decrypting…</Loading>;
  }
  const { notebook, data, stamp } = share;

  /** The button stays off while the copy's page loads. */
  async function copy() {
    setCopying(true);
    try {
      router.push(await createNotebook(notebook, data));
    } catch (error) {
      setProblem(explain(error));
      setCopying(false);
    }
  }

  return (
    <>
      <title>{`${notebook.title} · Blimp`}</title>
      <TopBar named>
        <Spacer />
        <ThemeButton />
        <Button once variant="primary" icon={Copy} disabled={copying} onClick={copy}>
          Make a copy
        </Button>
      </TopBar>
      <main className={styles.page}>
        {problem && <Notice tone="danger">{problem}</Notice>}
        <div>
          <h1>{notebook.title}</h1>
          <p>
            <About notebook={notebook} stamp={stamp} /> These are saved results. Make a copy to run them on{" "}
            {data.length > 0 ? "the data that came with them, which is as it was logged" : "your own log"}.
          </p>
        </div>
        <Report notebook={notebook} />
      </main>
    </>
  );
}
