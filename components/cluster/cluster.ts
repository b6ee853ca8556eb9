import { useEffect, useState } from "react";
import * as v from "valibot";
import { KEEP_MILLISECONDS, RELAY_PATH } from "@/engine/connect/relay";
import { callRelay } from "@/engine/hosts/browser/relayed-cluster";
import type { Runtime } from "@/engine/hosts/browser/runtime";
import { randomId } from "@/engine/notebook/document/document";
import { commandToken } from "../files/offered";

/** The address of the cluster that `blimp --spark` named; none without the token. */
export async function clusterName(): Promise<string | undefined> {
  const token = commandToken();
  if (token === null) return undefined;
  const response = await fetch(RELAY_PATH, { headers: { Authorization: `Bearer ${token}` } }).catch(() => undefined);
  return (response?.ok && v.parse(v.nullable(v.string()), await response.json())) || undefined;
}

export function useClusterName(): string | undefined {
  const [name, setName] = useState<string>();
  useEffect(() => {
    const ask = () => void clusterName().then(setName);
    ask();
    addEventListener("hashchange", ask);
    return () => removeEventListener("hashchange", ask);
  }, []);
  return name;
}

/** Gives a notebook a Spark session of its own, and returns the way to release it. */
export function holdCluster(runtime: Runtime): () => void {
  const session = randomId(24);
  const link = () => ({ session, token: commandToken() });
  // A server that has gone has no session to keep or to release.
  const tell = (kind: "keep" | "close") => void callRelay(link(), { kind }).catch(() => {});
  const keeping = setInterval(() => tell("keep"), KEEP_MILLISECONDS);
  const listening = new AbortController();
  const { signal } = listening;
  addEventListener("pagehide", () => tell("close"), { signal });
  addEventListener("hashchange", () => runtime.setCluster(link()), { signal });
  runtime.setCluster(link());
  return () => {
    clearInterval(keeping);
    listening.abort();
    runtime.setCluster(undefined);
    tell("close");
  };
}
