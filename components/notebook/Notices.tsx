import { useRouter } from "next/navigation";
import { useShallow } from "zustand/shallow";
import { isNotText } from "@/engine/local/formats/log/errors";
import { pickFiles } from "../files/picked";
import { errorOf } from "../files/reads";
import { createFromFiles } from "../home/create";
import { StreamNotices } from "../stream/StreamNotices";
import { Button, Notice, plural } from "../ui";
import { explain } from "../ui/explain";
import { readAsText } from "./actions";
import { useNotebook, useSession } from "./context";
import { OldOverview } from "./OldOverview";
import { missingPaths } from "./state";

/** What is wrong with the notebook as a whole. */
export function Notices() {
  const copying = useNotebook((state) => state.filesProblem);
  return (
    <>
      {copying && (
        <Notice tone="warning">
          The files could not be kept. {copying} You can go on working, and choose them again after a reload.
        </Notice>
      )}
      <MissingFiles />
      <Unreadable />
      <OldOverview />
      <StreamNotices />
    </>
  );
}

function MissingFiles() {
  const session = useSession();
  const missing = useNotebook(useShallow(missingPaths));
  const onSpark = useNotebook(({ notebook }) => notebook.onSpark);
  if (missing.length === 0 || onSpark) return null;

  async function choose() {
    const files = await pickFiles();
    // A format is known by its content, so one file can stand in for another whatever it is called.
    session.addFiles(files.length === 1 && missing.length === 1 ? [{ ...files[0], path: missing[0] }] : files);
  }

  const names =
    missing.length > 3 ? `${missing[0]} and ${plural(missing.length - 1, "more file")}` : missing.join(", ");
  return (
    <Notice actions={<Button onClick={choose}>{missing.length === 1 ? "Choose a file" : "Choose files"}</Button>}>
      This notebook reads <strong>{names}</strong>, which this browser does not have. To run it, choose{" "}
      {missing.length === 1 ? "that file or another like it" : "those files"}.
    </Notice>
  );
}

function Unreadable() {
  const session = useSession();
  const router = useRouter();
  const isBinary = useNotebook((state) => state.notebook.paragraphs.some(({ id }) => isNotText(errorOf(state, id))));
  if (!useNotebook((state) => state.unreadable)) return null;

  const chooseAnother = () =>
    pickFiles()
      .then(createFromFiles)
      .then(
        (address) => router.push(address),
        (error) => session.update({ toast: { text: explain(error) } }),
      );

  const actions = (
    <>
      <Button onClick={chooseAnother}>Choose another file</Button>
      {!isBinary && <Button onClick={() => readAsText(session)}>Show it as text</Button>}
    </>
  );
  return (
    <Notice tone="warning" actions={actions}>
      This could not be read as a log. The reason is below.
    </Notice>
  );
}
