import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createServer } from "node:tls";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { SparkBackend } from "../../../connect/spark-backend";
import { runOnSpark } from "../../../testing/cluster";
import { folderWith } from "../../../testing/folder";
import { testKernel } from "../../../testing/kernel";
import { freePort, type SparkServer, startSpark } from "../../../testing/spark-server";
import { parseSparkUrl } from "./address";
import { SparkSession } from "./session";

// These run in order, on a server of their own, which they start, kill and start again.

const TOKEN = "open-sesame";
const port = await freePort();
const start = () => startSpark({ port, conf: { "spark.connect.authenticate.token": TOKEN } });
const session = new SparkSession(parseSparkUrl(`sc://127.0.0.1:${port}/;token=${TOKEN}`));
const { run } = testKernel({ cluster: new SparkBackend(session) });
const hour = () => run("%sql SELECT hour(timestamp_seconds(id)) FROM range(1)", { timeZone: "Asia/Tokyo" });

let server: SparkServer | undefined;
afterAll(async () => {
  await session.close();
  await server?.stop();
});

function blimpRun(url: string, env = {}) {
  const lines = `file://${folderWith({ "a.txt": "a\nb\n" })}/a.txt`;
  const script = 'console.log(await spark.read.text("lines").count());';
  return runOnSpark(url, script, { flags: ["--file", `lines=${lines}`], env }).ended;
}

test("a cluster that is down is named, and is found once it is up", async () => {
  expect((await hour()).error).toMatchObject({
    code: "SPARK_UNAVAILABLE",
    message: expect.stringContaining(`Spark does not answer at sc://127.0.0.1:${port} (`),
  });
  server = await start();
  expect((await hour()).tables).toEqual([[[9]]]);
});

test("a wrong token is refused, and is not repeated", async () => {
  const { status, stderr } = await blimpRun(`sc://127.0.0.1:${port}/;token=guess-again`);
  expect([status, stderr]).toEqual([1, expect.stringContaining("did not let Blimp in")]);
  expect(stderr).not.toContain("guess-again");
});

test("use_ssl goes through a proxy that ends TLS, if its certificate is trusted", async () => {
  const folder = folderWith();
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(folder, name));
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"];
  const request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject];
  execFileSync("openssl", request, { stdio: "ignore" });
  const proxy = createServer({ key: readFileSync(key), cert: readFileSync(cert), ALPNProtocols: ["h2"] }, (socket) => {
    const inner = connect(port, "127.0.0.1");
    socket
      .on("error", () => inner.destroy())
      .pipe(inner.on("error", () => socket.destroy()))
      .pipe(socket);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  const url = `sc://127.0.0.1:${proxy.address().port}/;use_ssl=true;token=${TOKEN}`;
  expect(await blimpRun(url, { NODE_EXTRA_CA_CERTS: cert })).toMatchObject({ status: 0, stdout: "2\n" });
  expect(await blimpRun(url)).toMatchObject({ status: 1, stderr: expect.stringContaining("certificate") });
});

test("a cluster that dies in a query says so, and the next run has its settings and caches on the new one", async () => {
  await run("const numbers = spark.range(77).cache(); await numbers.count()");
  let stopped: Promise<void> | undefined;
  const endless = "await spark.range(1e15).agg(F.max(F.hash('id'))).collect()";
  const { error } = await run(endless, { timeZone: "Asia/Tokyo" }, ({ kind }) => {
    if (kind === "progress") stopped ??= server.stop();
  });
  expect(error).toMatchObject({
    code: "SPARK_UNAVAILABLE",
    message: expect.stringContaining("broke during the query"),
  });
  await stopped;
  server = await start();
  expect((await hour()).tables).toEqual([[[9]]]);
  expect((await run("await numbers.explain()")).text).toContain("InMemoryRelation");
});
