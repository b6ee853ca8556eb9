import { randomBytes } from "node:crypto";
import { accessSync, constants, statSync } from "node:fs";
import { createServer, isIPv6 } from "node:net";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import envPaths from "env-paths";
import { offerLookups } from "../../app/api/lookups/named";
import { windDown } from "../../app/api/stopping";
import { BlimpError } from "../../engine/core/plan/errors";
import { expandGlob } from "../../engine/hosts/node/globs";
import { readNamedLookups } from "../../engine/hosts/node/lookups";
import { parseSparkUrl, type SparkAddress } from "../../engine/hosts/node/spark/address";
import type { RelayTargets } from "../../engine/kernel/streaming/relay";
import type { LookupFile } from "../../engine/local/lookups/read-lookup";
import { summaryOf } from "../../engine/local/lookups/summary";
import { HOSTING_FLAGS, hostingEnvironment, reachNotice, sweepSharesHourly } from "./hosting";
import { RELAY_FLAGS, relayTargets } from "./relay";
import { DEFAULT_PORT, UsageError } from "./usage";

type ServeOptions = Readonly<{
  host: string;
  port: number;
  dataDir: string;
  files: readonly string[];
  lookups: readonly LookupFile[];
  relay: RelayTargets;
  hosting: Record<string, string>;
  spark?: SparkAddress;
}>;

export async function serve(argv: string[]): Promise<void> {
  const { host, port: wanted, dataDir, files, lookups, relay, hosting, spark } = await parseOptions(argv);
  const port = await claimPort(host, wanted);
  const token = randomBytes(18).toString("base64url");
  Object.assign(process.env, {
    HOSTNAME: host,
    PORT: String(port),
    NEXT_TELEMETRY_DISABLED: "1",
    BLIMP_DATA_DIR: dataDir,
    BLIMP_FILES: JSON.stringify(files),
    BLIMP_RELAY: JSON.stringify(relay),
    BLIMP_SPARK: JSON.stringify(spark ?? null),
    BLIMP_TOKEN: token,
    // Next would end the process at once.
    NEXT_MANUAL_SIG_HANDLE: "true",
    ...hosting,
  });
  offerLookups(lookups);
  const address = `http://${browsable(host)}:${port}/`;
  await startApp(address);
  sweepSharesHourly();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void windDown().then(() => process.exit(0)));
  const needsToken = spark || [files, lookups, ...Object.values(relay)].some(({ length }) => length > 0);
  // In the fragment, the token reaches neither a proxy's log nor a referer.
  console.log(`Blimp is at ${address}${needsToken ? `#token=${token}` : ""}`);
  for (const file of lookups) console.log(summaryOf(file));
  console.log(`${reachNotice(host, port)}Press Ctrl+C to stop it.`);
}

/** Paths are made absolute here, since the app changes directory. */
async function parseOptions(argv: string[]): Promise<ServeOptions> {
  const { values, positionals } = parseFlags(argv);
  const port = values.port ?? String(DEFAULT_PORT);
  if (!/^\d+$/.test(port) || Number(port) > 65_535) {
    throw new UsageError(`--port takes a number from 0 (any free port) to 65535, not "${port}".`);
  }
  return {
    host: values.host ?? "127.0.0.1",
    port: Number(port),
    dataDir: resolve(values["data-dir"] ?? envPaths("blimp", { suffix: "" }).data),
    files: (await Promise.all(positionals.map(pathsOf))).flat().map(readablePath),
    lookups: await readNamedLookups(values.geoip ?? []).catch(refuse),
    relay: relayTargets(values, readablePath),
    hosting: hostingEnvironment(values),
    spark: sparkAddress(values.spark),
  };
}

function parseFlags(args: string[]) {
  const text = { type: "string" } as const;
  try {
    return parseArgs({
      args,
      allowPositionals: true,
      options: {
        port: text,
        host: text,
        "data-dir": text,
        spark: text,
        geoip: { ...text, multiple: true },
        ...HOSTING_FLAGS,
        ...RELAY_FLAGS,
      },
    });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.split(". ")[0]}. See \`blimp --help\`.`);
  }
}

function sparkAddress(url: string | undefined): SparkAddress | undefined {
  try {
    return url === undefined ? undefined : parseSparkUrl(url);
  } catch (error) {
    return refuse(error);
  }
}

const pathsOf = (argument: string) => expandGlob(argument).catch(refuse);

function refuse(error: unknown): never {
  throw error instanceof BlimpError ? new UsageError(`${error.message} ${error.hint ?? ""}`.trimEnd()) : error;
}

function readablePath(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })) throw new UsageError(`There is no file "${path}". Check its path.`);
  try {
    accessSync(path, constants.R_OK);
  } catch {
    throw new UsageError(`You may not read "${path}". Run Blimp as a user who may, or give it a copy.`);
  }
  return resolve(path);
}

/** Checks that the port is free, and gives its number. */
function claimPort(host: string, port: number): Promise<number> {
  return new Promise((done, fail) => {
    const probe = createServer();
    probe.once("error", (error: NodeJS.ErrnoException) => fail(listenError(error, host, port)));
    probe.listen(port, host, () => {
      const address = probe.address();
      probe.close(() => done(typeof address === "object" && address ? address.port : port));
    });
  });
}

function listenError(error: NodeJS.ErrnoException, host: string, port: number): UsageError {
  if (error.code !== "EADDRINUSE") {
    return new UsageError(`Cannot listen on ${host}, port ${port} (${error.code}). Check --host and --port.`);
  }
  return new UsageError(
    `Port ${port} is in use. If Blimp is already running, open http://${browsable(host)}:${port}/.\n` +
      "A browser keeps notebooks apart for each address, so Blimp does not move to another port by itself: " +
      "yours would seem to be gone.\nFree the port, or choose another with --port.",
  );
}

function browsable(host: string): string {
  if (host === "0.0.0.0" || host === "::") return "127.0.0.1";
  return isIPv6(host) ? `[${host}]` : host;
}

/** Resolves once the app answers. Next's own banner is kept quiet, so that one address is printed. */
async function startApp(address: string): Promise<void> {
  const server = new URL("../app/server.js", import.meta.url);
  if (!statSync(server, { throwIfNoEntry: false })) throw new UsageError("The app is not built. Run `npm run build`.");
  const { log } = console;
  console.log = () => {};
  try {
    await import(server.href);
    while (!(await answers(`${address}sandbox`))) await new Promise((next) => setTimeout(next, 50));
  } finally {
    console.log = log;
  }
}

const answers = (url: string) =>
  fetch(url, { method: "HEAD" }).then(
    () => true,
    () => false,
  );
