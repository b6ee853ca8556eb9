import { Logs } from "lucide-react";
import { useState } from "react";
import { useSession } from "../notebook/context";
import { AllRows } from "../output/SourceRows";
import { Button } from "../ui";
import { explore } from "./actions";
import { ExplorerContext } from "./explorer";
import { filteredLog } from "./search-actions";
import type { Search } from "./use-search";

/** Opens the lines that the filters leave. What is still in the search box is searched for first. */
export function LinesButton({ search }: { search: Search }) {
  const session = useSession();
  const [shown, setShown] = useState<Awaited<ReturnType<typeof filteredLog>>>();

  async function open() {
    await search.submit();
    setShown(await filteredLog(session));
  }

  return (
    <>
      <Button icon={Logs} title="Show the matching lines" onClick={() => search.attempt(open)}>
        Lines
      </Button>
      {shown && (
        <ExplorerContext
          value={(verb, click, onAccepted) => explore(session, verb, { ...click, paragraph: shown.reader }, onAccepted)}
        >
          <AllRows
            title="Matching lines"
            query={shown.query}
            backend={session.runtime.backend}
            onClose={() => setShown(undefined)}
          />
        </ExplorerContext>
      )}
    </>
  );
}
