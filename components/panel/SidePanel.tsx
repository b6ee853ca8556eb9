import { X } from "lucide-react";
import { Tabs } from "radix-ui";
import { type KeyboardEvent, type ReactNode, useEffect } from "react";
import { useNotebook, useSession } from "../notebook/context";
import { PANEL_TABS, type PanelTab } from "../notebook/state";
import { IconButton } from "../ui";
import { DataTab } from "./DataTab";
import { FunctionsTab } from "./FunctionsTab";
import { Outline } from "./Outline";
import { closePanel, leavePanel } from "./open";
import styles from "./Panel.module.css";
import { RecipesTab } from "./RecipesTab";
import { panelStops, stepFocus } from "./stops";

const TABS: Record<PanelTab, Readonly<{ title: string; body: ReactNode }>> = {
  data: { title: "Data", body: <DataTab /> },
  recipes: { title: "Recipes", body: <RecipesTab /> },
  functions: { title: "Functions", body: <FunctionsTab /> },
  outline: { title: "Outline", body: <Outline /> },
};

const STEPS: Partial<Record<string, number>> = { ArrowDown: 1, ArrowUp: -1 };

export default function SidePanel() {
  const session = useSession();
  const tab = useNotebook((state) => state.panel?.tab);

  function onKeyDown(event: KeyboardEvent<HTMLElement>) {
    if (event.key === "Escape") leavePanel(session);
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    stepFocus(event.target, step);
  }

  if (!tab) return null;
  return (
    <Tabs.Root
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
        {TABS[tab].body}
        <TakeFocus />
      </Tabs.Content>
    </Tabs.Root>
  );
}

/** It is rendered with the tab, so the search box is there when it looks for one. */
function TakeFocus() {
  const panel = useNotebook((state) => state.panel);
  useEffect(() => {
    if (!panel?.focus) return;
    const stops = panelStops();
    (stops.find((stop) => stop.matches("input")) ?? stops[0])?.focus();
  }, [panel]);
  return null;
}
