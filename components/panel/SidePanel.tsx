import { X } from "lucide-react";
import { Tabs } from "radix-ui";
import { type KeyboardEvent, lazy, type ReactNode, type RefObject, Suspense, useEffect, useRef } from "react";
import { useNotebook, useSession } from "../notebook/context";
import { PANEL_TABS, type PanelTab } from "../notebook/state";
import { IconButton } from "../ui";
import { DataTab } from "./DataTab";
import { Outline } from "./Outline";
import { closePanel, leavePanel } from "./open";
import styles from "./Panel.module.css";
import { RecipesTab } from "./RecipesTab";

const FunctionsTab = lazy(() => import("./FunctionsTab"));

const TABS: Record<PanelTab, Readonly<{ title: string; body: ReactNode }>> = {
  data: { title: "Data", body: <DataTab /> },
  recipes: { title: "Recipes", body: <RecipesTab /> },
  functions: { title: "Functions", body: <FunctionsTab /> },
  outline: { title: "Outline", body: <Outline /> },
};

const STEPS: Partial<Record<string, number>> = { ArrowDown: 1, ArrowUp: -1 };

/** The open tab's own button, and then all that can be pressed or typed in below it. */
const stopsIn = (panel: HTMLElement) => [
  ...panel.querySelectorAll<HTMLElement>("[role=tab][aria-selected=true], [role=tabpanel] :is(input, button:enabled)"),
];

export default function SidePanel() {
  const session = useSession();
  const tab = useNotebook((state) => state.panel?.tab);
  const root = useRef<HTMLDivElement>(null);

  function onKeyDown(event: KeyboardEvent<HTMLElement>) {
    if (event.key === "Escape") leavePanel(session);
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    const stops = stopsIn(event.currentTarget);
    stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
  }

  if (!tab) return null;
  return (
    <Tabs.Root
      ref={root}
      className={styles.tabs}
      value={tab}
      onValueChange={(next) => session.update({ panel: { tab: next as PanelTab } })}
      onKeyDown={onKeyDown}
    >
      <div className={styles.top}>
        <Tabs.List aria-label="Side panel">
          {PANEL_TABS.map((each) => (
            <Tabs.Trigger key={each} value={each}>
              {TABS[each].title}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <IconButton icon={X} size="small" label="Hide the side panel" onClick={() => closePanel(session)} />
      </div>
      <Tabs.Content key={tab} value={tab} className={styles.body} tabIndex={-1}>
        <Suspense fallback={<p className={styles.note}>Loading…</p>}>
          {TABS[tab].body}
          <TakeFocus root={root} />
        </Suspense>
      </Tabs.Content>
    </Tabs.Root>
  );
}

/** It is rendered with the tab, so a search box that is loaded lazily is there when it looks for one. */
function TakeFocus({ root }: { root: RefObject<HTMLElement | null> }) {
  const panel = useNotebook((state) => state.panel);
  useEffect(() => {
    if (!panel?.focus || !root.current) return;
    const stops = stopsIn(root.current);
    (stops.find((stop) => stop.matches("input")) ?? stops[0])?.focus();
  }, [panel, root]);
  return null;
}
