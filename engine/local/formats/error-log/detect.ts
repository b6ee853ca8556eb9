import { entryOf } from "./parser";

/** Stack traces can outnumber the messages, but a text that merely quotes one is no log. */
const LEAST_SHARE = 0.1;

/** `error.log.1`, `ssl_error_log` and `shop-errors.log`. */
const NAME = /error[^/]*log[^/]*$/i;

/** Which server's error log this is the beginning of, if any. */
export function errorLogServer(head: string): string | undefined {
  const lines = head.split(/[\0\n]+/).filter((line) => line.trim() !== "");
  const servers = lines.map((line) => entryOf(line)?.server);
  const found = servers.filter((server) => server !== undefined);
  return servers[0] ?? (found.length >= lines.length * LEAST_SHARE ? found[0] : undefined);
}

/** A log that has just been rotated is empty, and only its name says what it is. */
export const isNamedAsErrorLog = (name: string) => NAME.test(name);
