import { X } from "lucide-react";
import { useMemo, useState } from "react";
import { maskedInCode, maskedWarning, withoutMaskedFilters } from "@/engine/notebook/mask/masked-code";
import { edit } from "../notebook/actions";
import { useNotebook, useSession } from "../notebook/context";
import { Button, IconButton, Notice } from "../ui";

/** Warns the owner of a copy that it would run to zeros. */
export function MaskedValues() {
  const session = useSession();
  const notebook = useNotebook(({ notebook }) => (notebook.foreign ? notebook : undefined));
  const places = useMemo(() => (notebook ? maskedInCode(notebook) : []), [notebook]);
  const [dismissed, setDismissed] = useState(false);
  if (places.length === 0 || dismissed) return null;

  const filters = places.reduce((sum, place) => sum + place.filters, 0);
  const [opening, where, advice] = maskedWarning(places);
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
      {opening}
      <strong>{where}</strong>
      {advice}
    </Notice>
  );
}
