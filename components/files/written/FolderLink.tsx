import { useStore } from "zustand";
import type { Write } from "@/engine/core/ports/backend";
import { plainPath } from "@/engine/hosts/browser/files";
import { useSession } from "../../notebook/context";

/** Opens the folder of a write in the files panel, for as long as it is there. */
export function FolderLink({ write: { path, made } }: { write: Write }) {
  const session = useSession();
  const folder = plainPath(path);
  const exists = useStore(session.written.store, ({ files }) =>
    files.some(({ path }) => path.startsWith(`${folder}/`)),
  );
  if (!exists) {
    // What stood in the way of a write that made nothing may be a file that the user gave.
    return (
      <>
        <strong>{path}</strong>
        {made && " (no longer in Files)"}
      </>
    );
  }
  return (
    <button type="button" title="Show in Files" onClick={() => session.update({ dialog: { kind: "files", folder } })}>
      {path}
    </button>
  );
}
