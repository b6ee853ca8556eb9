import { useEffect, useState } from "react";
import { type ErrorData, errorData } from "@/engine/core/plan/errors";

type Outcome<T> = Readonly<{ value?: T; error?: ErrorData }>;

/** Runs `task` whenever it is a new function, and gives the outcome of the latest: neither part while it runs. */
export function useAsync<T>(task: ((signal: AbortSignal) => Promise<T>) | undefined): Outcome<T> {
  const [settled, setSettled] = useState<{ task: unknown; outcome: Outcome<T> }>();
  useEffect(() => {
    if (!task) return;
    const stopper = new AbortController();
    const settle = (outcome: Outcome<T>) => stopper.signal.aborted || setSettled({ task, outcome });
    task(stopper.signal).then(
      (value) => settle({ value }),
      (error) => settle({ error: errorData(error) }),
    );
    return () => stopper.abort();
  }, [task]);
  return settled && settled.task === task ? settled.outcome : {};
}
