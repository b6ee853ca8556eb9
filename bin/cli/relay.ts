import { statSync } from "node:fs";
import type { RelayTargets } from "../../engine/kernel/streaming/relay";
import { UsageError } from "./usage";

const several = { type: "string", multiple: true } as const;

export const RELAY_FLAGS = { follow: several, "allow-socket": several, kafka: several };

type Values = Partial<Record<keyof typeof RELAY_FLAGS, string[]>>;

/** `locate` checks a path, and makes it absolute. */
export function relayTargets(values: Values, locate: (path: string) => string): RelayTargets {
  const files = (values.follow ?? []).map((name) => ({ name, path: locate(name) }));
  const wrong = files.find(({ path }) => !statSync(path).isFile());
  if (wrong) throw new UsageError(`--follow takes the one file that is being written, and "${wrong.name}" is not one.`);
  return {
    files,
    sockets: addresses("--allow-socket", values["allow-socket"]),
    brokers: addresses("--kafka", values.kafka),
  };
}

function addresses(flag: string, lists: readonly string[] = []): string[] {
  return lists
    .flatMap((list) => list.split(","))
    .map((address) => {
      const [, host, port] = /^([\w.-]+|\[[\da-f:.]+\]):(\d+)$/.exec(address.trim().toLowerCase()) ?? [];
      if (Number(port) >= 1 && Number(port) <= 65_535) return `${host}:${Number(port)}`;
      throw new UsageError(`${flag} takes HOST:PORT, as in localhost:9999, not "${address}".`);
    });
}
