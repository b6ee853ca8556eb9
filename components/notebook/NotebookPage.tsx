"use client";

import { lazy, Suspense, useEffect, useState } from "react";
import { FilterBar } from "../explore/FilterBar";
import { WindowDrop } from "../files/WindowDrop";
import { Boundary } from "../output/Boundary";
import { loadViews } from "../output/lazy-views";
import { keepPanel, PANEL_ID } from "../panel/open";
import { storageProblem } from "../storage/database";
import { SavingNotice } from "../storage/SavingNotice";
import { DeadEnd, Loading } from "../ui/Page";
import { SessionContext, useNotebook, useSession } from "./context";
import { Dialogs } from "./Dialogs";
import styles from "./NotebookPage.module.css";
import { Notices } from "./Notices";
import { Paragraphs } from "./Paragraphs";
import { Session } from "./session";
import { useShortcuts } from "./shortcuts";
import { startNotebook } from "./start";
import { Toast } from "./Toast";
import { Toolbar } from "./Toolbar";
import { useDrop } from "./use-drop";

const SidePanel = lazy(() => import("../panel/SidePanel"));

export function NotebookPage({ id }: { id: string }) {
  const [session, setSession] = useState<Session>();
  const [problem, setProblem] = useState<string>();

  useEffect(() => {
    let left = false;
    const opening = Session.open(id).then(
      async (opened) => {
        if (opened) await loadViews(opened.state.notebook);
        if (!opened)
          setProblem(
            "Notebooks are kept in the browser, and at the address, where they were made. To move them, use Back up all there.",
          );
        else if (!left) {
          keepPanel(opened);
          setSession(opened);
          void startNotebook(opened);
        }
        return opened;
      },
      (error) => setProblem(`${storageProblem(error)} Allow this site to store data, and reload.`),
    );
    return () => {
      left = true;
      void opening.then((opened) => opened?.close());
    };
  }, [id]);

  if (problem) return <DeadEnd title="This notebook is not in this browser">{problem}</DeadEnd>;
  if (!session) return <Loading>Opening the notebook…</Loading>;
  return (
    <SessionContext value={session}>
      <OpenNotebook />
    </SessionContext>
  );
}

function OpenNotebook() {
  const hasPanel = useNotebook((state) => state.panel !== undefined);
  useShortcuts(useSession());
  return (
    <>
      <Toolbar />
      <SavingNotice />
      <div className={styles.page}>
        {hasPanel && (
          <aside id={PANEL_ID} className={styles.panel} aria-label="Side panel">
            <Boundary message="The side panel could not be loaded. Check that Blimp is running, and reload.">
              <Suspense>
                <SidePanel />
              </Suspense>
            </Boundary>
          </aside>
        )}
        <main className={styles.main}>
          <Notices />
          <FilterBar />
          <Paragraphs />
        </main>
      </div>
      <Dialogs />
      <Toast />
      <WindowDrop label="Drop to add to this notebook" onDrop={useDrop()} />
    </>
  );
}
