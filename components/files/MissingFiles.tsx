import { useState } from "react";
import { useShallow } from "zustand/shallow";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";
import { useNotebook, useSession } from "../notebook/context";
import { missingPaths } from "../notebook/state";
import { Button, Notice, plural, Spinner } from "../ui";
import { pickFiles } from "./picked";
import { supplyMissing } from "./replace";

/** Asks for the files that the notebook reads and this browser lacks, as the copy of a share does. */
export function MissingFiles() {
  const session = useSession();
  const missing = useNotebook(useShallow(missingPaths));
  const onSpark = useNotebook(({ notebook }) => notebook.onSpark);
  const [reading, setReading] = useState(false);
  const [problem, setProblem] = useState<ErrorData>();
  if (missing.length === 0 || onSpark) return null;

  async function choose(only?: string) {
    const picked = await pickFiles();
    setReading(true);
    setProblem(undefined);
    await supplyMissing(session, picked, only).catch((error) => setProblem(errorData(error)));
    setReading(false);
  }

  const isOne = missing.length === 1;
  const names =
    missing.length > 3 ? `${missing[0]} and ${plural(missing.length - 1, "more file")}` : missing.join(", ");
  const button = (label: string, only?: string) => (
    <Button key={label} once disabled={reading} onClick={() => choose(only)}>
      {reading && <Spinner />}
      {label}
    </Button>
  );
  return (
    <>
      <Notice actions={button(isOne ? "Choose a file" : "Choose files")}>
        This notebook reads <strong>{names}</strong>, which this browser does not have. To run it, choose{" "}
        {isOne ? "that file or another like it" : "those files, or any number of others like them"}.
      </Notice>
      {problem?.code === "AMBIGUOUS_REPLACEMENT" ? (
        <Notice tone="warning" actions={missing.map((path) => button(`Replace ${path}`, path))}>
          {problem.message} Choose a file for each.
        </Notice>
      ) : (
        problem && (
          <Notice tone="danger">
            Nothing was changed. {problem.message} {problem.hint}
          </Notice>
        )
      )}
    </>
  );
}
