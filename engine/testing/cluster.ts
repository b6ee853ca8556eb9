import { type ChildProcess, execFile } from "node:child_process";
import { join } from "node:path";
import { afterAll, onTestFinished } from "vitest";
import type { Cluster } from "../connect/cluster";
import { decodeCall, decodeLine, encode } from "../connect/relay";
import { SparkBackend } from "../connect/spark-backend";
import { parseSparkUrl } from "../hosts/node/spark/address";
import { SparkSession } from "../hosts/node/spark/session";
import { folderWith } from "./folder";
import { testSession } from "./session";
import { sparkServer } from "./spark-server";

/** A backend on a real Spark, for the tests of one file. Await it at the top of the file. */
export async function testCluster() {
  const server = await sparkServer();
  const cluster = new SparkSession(parseSparkUrl(server.url));
  afterAll(async () => {
    await cluster.close();
    await server.stop();
  });
  return { url: server.url, backend: new SparkBackend(asRelayed(cluster)) };
}

/** One more notebook on a server, closed when the test ends. */
export function notebookOn(url: string, aliases?: ReadonlyMap<string, string>) {
  const cluster = new SparkSession(parseSparkUrl(url));
  onTestFinished(() => cluster.close());
  return { ...testSession({ cluster: new SparkBackend(asRelayed(cluster), aliases) }), cluster };
}

/** `blimp run --spark`, as built. */
export function runOnSpark(url: string, script: string, { flags = [] as string[], env = {} } = {}) {
  const args = ["bin/blimp.js", "run", "--spark", url, ...flags, join(folderWith({ "a.ts": script }), "a.ts")];
  let child: ChildProcess;
  const ended = new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    child = execFile(process.execPath, args, { env: { ...process.env, ...env } }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? error?.signal ?? 0, stdout, stderr }),
    );
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, ended };
}

/** Requests and replies go through the relay's encoding, as a browser's do. */
const asRelayed = (cluster: Cluster): Cluster => ({
  async *ask(request, signal) {
    const call = decodeCall(encode({ session: "under-test", request }));
    for await (const reply of cluster.ask(call.request, signal)) yield decodeLine(encode(reply));
  },
});

/** With `BLIMP_SAMPLE=10`, as CI has it, every tenth case. */
export function sampled<Case>(cases: readonly Case[]): Case[] {
  const step = Number(process.env.BLIMP_SAMPLE ?? 1);
  return cases.filter((_, index) => index % step === 0);
}
