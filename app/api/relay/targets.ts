import { BlimpError } from "@/engine/core/plan/errors";
import type { RelayTargets } from "@/engine/kernel/streaming/relay";
import { addressOf, type Source } from "@/engine/kernel/streaming/source";
import { shortNames } from "../short-names";

export const relayTargets = (): RelayTargets =>
  JSON.parse(process.env.BLIMP_RELAY ?? '{"files":[],"sockets":[],"brokers":[]}');

const refusal = (what: string, flag: string) =>
  new BlimpError({
    code: "SOURCE_NOT_ALLOWED",
    message: `The blimp command was not told that it may ${what}.`,
    hint: `Start it with ${flag}, and open the address that it prints.`,
  });

/** A notebook knows them by names without folders, since its code may be shared. */
export function followedFiles(): { name: string; path: string }[] {
  const paths = [...new Set(relayTargets().files.map(({ path }) => path))];
  return shortNames(paths).map((name, at) => ({ name, path: paths[at] }));
}

/** A name is only ever looked up among the followed files: as it was typed, as a whole path, or by its short name. */
export function followedPath(wanted: string): string {
  const found = [...relayTargets().files, ...followedFiles()].find(
    ({ name, path }) => wanted === name || wanted === path,
  );
  if (!found) throw refusal(`follow ${wanted}`, `--follow ${wanted}`);
  return found.path;
}

/** Throws unless the command line named the source. */
export function checkAllowed(source: Source): void {
  const { sockets, brokers } = relayTargets();
  if (source.kind === "file") {
    followedPath(source.path);
  } else if (source.kind === "socket") {
    const address = addressOf(source);
    if (!sockets.includes(address.toLowerCase())) throw refusal(`connect to ${address}`, `--allow-socket ${address}`);
  } else if (!source.brokers.every((broker) => brokers.includes(broker.toLowerCase()))) {
    const list = source.brokers.join(",");
    throw refusal(`read from Kafka at ${list}`, `--kafka ${list}`);
  }
}
