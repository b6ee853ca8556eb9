import { useRouter } from "next/navigation";
import { isNotText } from "@/engine/local/formats/log/errors";
import { MissingFiles } from "../files/MissingFiles";
import { pickFiles } from "../files/picked";
import { errorOf } from "../files/reads";
import { openFiles } from "../home/create";
import { MaskedValues } from "../share/MaskedValues";
import { StreamNotices } from "../stream/StreamNotices";
import { Button, Notice } from "../ui";
import { explain } from "../ui/explain";
import { readAsText } from "./actions";
import { useNotebook, useSession } from "./context";
import { OldOverview } from "./OldOverview";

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
      <MaskedValues />
      <Unreadable />
      <OldOverview />
      <StreamNotices />
    </>
  );
}

function Unreadable() {
  const session = useSession();
  const router = useRouter();
  const isBinary = useNotebook((state) => state.notebook.paragraphs.some(({ id }) => isNotText(errorOf(state, id))));
  if (!useNotebook((state) => state.unreadable)) return null;

  const chooseAnother = () =>
    pickFiles()
      .then(openFiles)
      .then(
        (address) => address && router.push(address),
        (error) => session.update({ toast: { text: explain(error) } }),
      );

  const actions = (
    <>
      <Button once onClick={chooseAnother}>
        Choose another file
      </Button>
      {!isBinary && <Button onClick={() => readAsText(session)}>Show it as text</Button>}
    </>
  );
  return (
    <Notice tone="warning" actions={actions}>
      This could not be read as a log. The reason is below.
    </Notice>
  );
}
