import { useRouter } from "next/navigation";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { addFiles, dataAmong } from "../files/changes";
import { createFromFiles } from "../home/create";
import { notebooksAmong } from "../home/opened-file";
import { explain } from "../ui/explain";
import { useSession } from "./context";

/** Data dropped on a notebook joins its files. A dropped notebook opens in its place. */
export function useDrop() {
  const session = useSession();
  const router = useRouter();
  return async (dropped: Promise<NotebookFile[]>) => {
    try {
      const files = await dataAmong(session, await dropped);
      if (!files) return;
      if ((await notebooksAmong(files)).length > 0) router.push(await createFromFiles(files));
      else addFiles(session, files);
    } catch (error) {
      session.update({ toast: { text: explain(error) } });
    }
  };
}
