import { X } from "lucide-react";
import { useMemo, useState } from "react";
import { labelOf } from "@/engine/notebook/document/edit";
import { type MaskedPlace, maskedInCode, withoutMaskedFilters } from "@/engine/notebook/mask/masked-code";
import { edit } from "../notebook/actions";
import { useNotebook, useSession } from "../notebook/context";
import { Button, IconButton, Notice, plural } from "../ui";

export function placesText([first, ...others]: readonly MaskedPlace[]): string {
  return `“${labelOf(first.paragraph)}”${others.length > 0 ? ` and ${plural(others.length, "other paragraph")}` : ""}`;
}

/** Warns the owner of a copy that it would run to zeros. */
export function MaskedValues() {
  const session = useSession();
  const notebook = useNotebook(({ notebook }) => (notebook.foreign ? notebook : undefined));
  const places = useMemo(() => (notebook ? maskedInCode(notebook) : []), [notebook]);
  const [dismissed, setDismissed] = useState(false);
  if (places.length === 0 || dismissed) return null;

  const filters = places.reduce((sum, place) => sum + place.filters, 0);
  // The code is someone else's, so its results are left stale for the user to run.
  const remove = () => session.update(({ notebook }) => ({ notebook: withoutMaskedFilters(notebook) }));
  const actions = (
    <>
      {filters > 0 && <Button onClick={remove}>Remove the masked {filters === 1 ? "filter" : "filters"}</Button>}
      <Button onClick={() => edit(session, places[0].paragraph.id)}>Edit the code</Button>
      <IconButton icon={X} label="Dismiss" onClick={() => setDismissed(true)} />
    </>
  );
  return (
    <Notice tone="warning" actions={actions}>
      The sender masked {filters > 0 ? "a filter" : "a value"} in <strong>{placesText(places)}</strong>. A masked value
      matches nothing in any log, so a run may give zeros. Remove it, or put in a value of your own.
    </Notice>
  );
}
