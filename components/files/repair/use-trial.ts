import { useEffect, useState } from "react";
import type { Read } from "@/engine/core/plan/plan";
import { Runtime } from "@/engine/hosts/browser/runtime";
import type { Repair } from "@/engine/notebook/files/read-calls";
import type { Sample } from "@/engine/notebook/files/sample";
import { failedTrial, SAMPLE_FILE, sampleText, type Trial, tryRepair } from "@/engine/notebook/files/trial";
import { useSession } from "../../notebook/context";
import { settingsOf } from "../../notebook/start";
import { explain } from "../../ui/explain";
import { notebookFile } from "../picked";

/**
 * The latest trial, with the repair that it is of. The sample gets an engine of its own, so that trials cannot hold up
 * the notebook or unload its log.
 */
export function useTrial(repair: Repair | undefined, read: Read, sample: Sample) {
  const session = useSession();
  const [runtime, setRuntime] = useState<Runtime>();
  const [tried, setTried] = useState<Readonly<{ repair: Repair; trial: Trial }>>();

  useEffect(() => {
    const own = new Runtime();
    own.setFiles([notebookFile(SAMPLE_FILE, new Blob([sampleText(sample)]))]);
    setRuntime(own);
    return () => own.dispose();
  }, [sample]);

  useEffect(() => {
    if (!runtime || !repair) return;
    const stopper = new AbortController();
    const asking = { backend: runtime.backend, settings: settingsOf(session), job: { signal: stopper.signal } };
    void runtime
      .ready()
      .then(() => tryRepair(repair, read, sample, asking))
      .catch((error) => failedTrial(explain(error)))
      .then((trial) => stopper.signal.aborted || setTried({ repair, trial }));
    return () => stopper.abort();
  }, [session, runtime, repair, read, sample]);

  return repair && tried;
}
