"use client";

import { FileUp, Lock, Plus } from "lucide-react";
import { useRouter } from "next/navigation";
import { lazy, Suspense, useEffect, useState } from "react";
import { ClusterLog } from "../cluster/ClusterLog";
import { pickFiles } from "../files/picked";
import { WindowDrop } from "../files/WindowDrop";
import { openFileStorage } from "../storage/files";
import { FollowedFiles } from "../stream/FollowedFiles";
import { Button, Notice, Spinner } from "../ui";
import { explain } from "../ui/explain";
import { Spacer, TopBar } from "../ui/Page";
import { ThemeButton } from "../ui/ThemeButton";
import { createEmpty, createFromExample, createFromSample, openFiles } from "./create";
import { Examples } from "./Examples";
import styles from "./Home.module.css";
import { Notebooks } from "./Notebooks";
import { OfferedFiles } from "./OfferedFiles";

const LookupsDialog = lazy(() => import("../lookups/LookupsDialog"));

export function Home() {
  const router = useRouter();
  // Nothing can be pressed until the page's script has loaded, so that no click is lost.
  const [phase, setPhase] = useState<"loading" | "ready" | "opening">("loading");
  const [problem, setProblem] = useState<string>();
  const [showsLookups, setShowsLookups] = useState(false);
  const disabled = phase !== "ready";

  useEffect(() => {
    setPhase("ready");
    // A failure is reported when there is something to store.
    openFileStorage().catch(() => {});
  }, []);

  /** There is no address if the files were all for looking addresses up in. */
  async function open(made: Promise<string | undefined>) {
    setProblem(undefined);
    setPhase("opening");
    try {
      const address = await made;
      if (address) return router.push(address);
      setShowsLookups(true);
    } catch (error) {
      setProblem(explain(error));
    }
    setPhase("ready");
  }

  const pick = async (folder: boolean) => open(openFiles(await pickFiles({ folder })));

  return (
    <>
      <title>Blimp</title>
      <TopBar named>
        <Spacer />
        <Button variant="ghost" disabled={disabled} onClick={() => setShowsLookups(true)}>
          Places
        </Button>
        <Button variant="ghost" icon={Plus} disabled={disabled} onClick={() => open(createEmpty())}>
          New notebook
        </Button>
        <ThemeButton />
      </TopBar>
      <main className={styles.home}>
        <div className={styles.lead}>
          <h1>See what is in your access log</h1>
          <p>
            Drop a log and get its traffic at once. Every panel is a few lines of TypeScript or SQL that you can edit.
          </p>
        </div>
        <FollowedFiles disabled={disabled} onOpen={open} />
        <OfferedFiles disabled={disabled} onOpen={(files) => open(files.then(openFiles))} />
        <section className={styles.drop} aria-label="Open a log">
          <span className={styles.badge}>{phase === "opening" ? <Spinner /> : <FileUp aria-hidden />}</span>
          <h2 aria-live="polite">{phase === "opening" ? "Opening…" : "Drop a log anywhere on this page"}</h2>
          <p>Apache, nginx and others, plain or compressed. A folder, a saved notebook or a Zeppelin note works too.</p>
          <div className={styles.buttons}>
            <Button variant="primary" size="large" disabled={disabled} onClick={() => pick(false)}>
              Choose files
            </Button>
            <Button size="large" disabled={disabled} onClick={() => pick(true)}>
              Choose a folder
            </Button>
            <Button size="large" disabled={disabled} onClick={() => open(createFromSample())}>
              Try the sample log
            </Button>
          </div>
          <p className={styles.promise}>
            <Lock aria-hidden /> Your log is read in this browser and is never uploaded.
          </p>
          {problem && <Notice tone="danger">{problem}</Notice>}
        </section>
        <ClusterLog disabled={disabled} onOpen={open} />
        <Notebooks />
        <Examples disabled={disabled} onOpen={(example) => open(createFromExample(example))} />
      </main>
      <Suspense>{showsLookups && <LookupsDialog onClose={() => setShowsLookups(false)} />}</Suspense>
      <WindowDrop label="Drop to open" onDrop={(files) => open(files.then(openFiles))} />
    </>
  );
}
