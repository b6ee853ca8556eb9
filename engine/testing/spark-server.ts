import { execFileSync, spawn } from "node:child_process";
import { on, once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout } from "node:timers/promises";
import { type SparkPython, sparkPython } from "./spark-python";

export type SparkServer = Readonly<{
  url: string;
  port: number;
  /** Waits for the next line of the server's log that matches. */
  logs(pattern: RegExp): Promise<RegExpExecArray>;
  stop(): Promise<void>;
}>;

type Options = Readonly<{ port?: number; conf?: Record<string, string>; python?: SparkPython }>;

/** Tests ask many small queries. Compiling each, and planning it again between stages, would take most of their time. */
const SMALL_QUERIES = {
  "spark.sql.shuffle.partitions": "2",
  "spark.sql.adaptive.enabled": "false",
  "spark.sql.codegen.wholeStage": "false",
  "spark.sql.codegen.factoryMode": "NO_CODEGEN",
  "spark.sql.artifact.isolation.enabled": "false",
  "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
};

export function sparkHome({ python, env } = sparkPython()): string {
  const script = "import importlib.util; print(importlib.util.find_spec('pyspark').submodule_search_locations[0])";
  return execFileSync(python, ["-c", script], { env, encoding: "utf8" }).trim();
}

export async function freePort(): Promise<number> {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address() as AddressInfo;
  await new Promise((closed) => probe.close(closed));
  return port;
}

function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1");
    socket.on("error", () => resolve(false)).on("connect", () => resolve(Boolean(socket.destroy())));
  });
}

/** A Spark Connect server of the caller's own, on loopback. `stop` kills it, as a crash would. */
export async function startSpark(given: Options = {}): Promise<SparkServer> {
  const port = given.port ?? (await freePort());
  const python = given.python ?? sparkPython();
  const home = sparkHome(python);
  const folder = mkdtempSync(join(tmpdir(), "blimp-spark-"));
  const conf = {
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.connect.grpc.binding.port": port,
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.local.dir": folder,
    ...SMALL_QUERIES,
    ...given.conf,
  };
  const args = [
    ...["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "--master", "local[2]"],
    ...["--driver-memory", "2g", ...Object.entries(conf).flatMap(([key, value]) => ["--conf", `${key}=${value}`])],
    "spark-internal",
  ];
  const env = { ...python.env, SPARK_HOME: home, SPARK_LOCAL_IP: "127.0.0.1" };
  const server = spawn(join(home, "bin/spark-submit"), args, { cwd: folder, env, stdio: ["ignore", "ignore", "pipe"] });
  let log = "";
  server.stderr.on("data", (chunk) => {
    log = (log + chunk).slice(-4000);
  });
  const lines = createInterface({ input: server.stderr });
  async function logs(pattern: RegExp) {
    for await (const [line] of on(lines, "line", { close: ["close"] })) {
      const found = pattern.exec(line);
      if (found) return found;
    }
    throw new Error(`Spark ended without logging ${pattern}`);
  }
  const exited = once(server, "exit");
  const kill = () => server.kill("SIGKILL");
  process.once("exit", kill);
  while (!(await isListening(port))) {
    if (server.exitCode !== null || server.signalCode) throw new Error(`Spark did not start:\n${log}`);
    await setTimeout(200);
  }
  async function stop() {
    process.off("exit", kill);
    kill();
    await exited;
    rmSync(folder, { recursive: true, force: true });
  }
  return { url: `sc://127.0.0.1:${port}`, port, logs, stop };
}

/** The server that `BLIMP_SPARK_URL` names, which must see this machine's files; or else a new one. */
export async function sparkServer(): Promise<Pick<SparkServer, "url" | "stop">> {
  const url = process.env.BLIMP_SPARK_URL;
  return url ? { url, stop: async () => {} } : startSpark();
}
