import { FilesDialog } from "../files/FilesDialog";
import { RepairDialog } from "../files/repair/RepairDialog";
import LookupsDialog from "../lookups/LookupsDialog";
import { ShareDialog } from "../share/ShareDialog";
import { RevisionsDialog } from "../storage/RevisionsDialog";
import { CommandPalette } from "./CommandPalette";
import { useNotebook, useSession } from "./context";
import { RunDetails } from "./RunDetails";
import { TimeZoneDialog } from "./TimeZoneDialog";

export function Dialogs() {
  const session = useSession();
  const dialog = useNotebook((state) => state.dialog);
  const close = () => session.update({ dialog: undefined });
  switch (dialog?.kind) {
    case "share":
      return <ShareDialog onClose={close} />;
    case "commands":
      return <CommandPalette onClose={close} />;
    case "timeZone":
      return <TimeZoneDialog onClose={close} />;
    case "lookups":
      return <LookupsDialog onClose={close} />;
    case "files":
      return <FilesDialog folder={dialog.folder} onClose={close} />;
    case "rejected":
    case "fields":
      return <RepairDialog {...dialog} onClose={close} />;
    case "revisions":
      return <RevisionsDialog revision={dialog.revision} onClose={close} />;
    case "details":
      return <RunDetails id={dialog.id} onClose={close} />;
    case undefined:
      return null;
  }
}
