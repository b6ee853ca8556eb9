import { Dialog } from "../ui";
import { LookupFiles } from "./LookupFiles";

export default function LookupsDialog({ onClose }: { onClose(): void }) {
  const description = "All notebooks in this browser look addresses up in these files, and never over the network.";
  return (
    <Dialog wide title="Places and networks" description={description} onClose={onClose}>
      <LookupFiles />
    </Dialog>
  );
}
