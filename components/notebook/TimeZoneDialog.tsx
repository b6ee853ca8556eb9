import { Check } from "lucide-react";
import { useEffect, useState } from "react";
import { findZone } from "@/engine/core/time/zone";
import { presentName, spellingsOf } from "@/engine/core/time/zone-spellings";
import { logOffsets } from "@/engine/notebook/files/log-offsets";
import { Dialog } from "../ui";
import { type Choice, matches, Picker } from "../ui/Picker";
import { useSession } from "./context";

export function TimeZoneDialog({ onClose }: { onClose(): void }) {
  const session = useSession();
  const [offsets, setOffsets] = useState<readonly string[]>([]);
  const current = presentName(session.state.notebook.timeZone);

  useEffect(() => {
    const asking = new AbortController();
    const paths = session.state.files.map(({ path }) => path);
    void logOffsets(paths, session.runtime.backend, asking.signal).then(setOffsets);
    return () => asking.abort();
  }, [session]);

  function choices(search: string): Choice[] {
    const notes = new Map<string, string | undefined>([["UTC", undefined]]);
    const browser = presentName(Intl.DateTimeFormat().resolvedOptions().timeZone);
    notes.set(browser, "This browser's zone");
    for (const offset of offsets) notes.set(offset, "The log's own offset");
    const listed = Intl.supportedValuesOf("timeZone").map(presentName).sort();
    for (const zone of [current, ...listed]) notes.set(zone, notes.get(zone));
    const found = [...notes].filter(([zone, note]) => matches(search, `${spellingsOf(zone).join(" ")} ${note ?? ""}`));
    if (found.length === 0 && findZone(search)) found.push([search, undefined]);
    return found.map(([timeZone, note]) => ({
      label: timeZone,
      note,
      icon: timeZone === current ? Check : undefined,
      onSelect() {
        if (timeZone !== current) session.update(({ notebook }) => ({ notebook: { ...notebook, timeZone } }));
        onClose();
      },
    }));
  }

  return (
    <Dialog
      title="Time zone"
      description="It sets where days and hours begin, in every query, table and chart of this notebook."
      onClose={onClose}
    >
      <Picker
        label="Time zone"
        placeholder="A city, or an offset such as +05:30"
        empty="No zone matches. Try a larger city nearby, or an offset."
        choices={choices}
      />
    </Dialog>
  );
}
