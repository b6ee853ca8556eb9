import { once } from "node:events";
import { connect, constants, createServer, type Http2Session } from "node:http2";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";

/** What the proxy does to one call. By default it passes it on whole. */
export type Fault = Readonly<{
  /** The call is cut before it reaches the server. */
  drop?: boolean;
  /** The call is cut at once, but still reaches the server when this settles. */
  arrivesAfter?: Promise<unknown>;
  /** The answer is cut after this many bytes, as a rule in the middle of a message. */
  afterBytes?: number;
  /** The cut takes the whole connection, and not the one stream. */
  hangUp?: boolean;
}>;

/** An HTTP/2 proxy on loopback in front of a gRPC server, closed when the test ends. `calls` lists what it passed on. */
export async function grpcProxy(port: number, faultOf: (method: string) => Fault | undefined = () => undefined) {
  const upstream = connect(`http://127.0.0.1:${port}`).on("error", () => {});
  const clients = new Set<Http2Session>();
  const calls: { method: string; request: Buffer }[] = [];
  const server = createServer().on("session", (session) => clients.add(session));
  server.on("stream", async (outer, headers) => {
    outer.on("error", () => {});
    const method = headers[":path"].split("/").at(-1);
    const { drop, arrivesAfter, afterBytes = Number.POSITIVE_INFINITY, hangUp } = faultOf(method) ?? {};
    const cut = () => (hangUp ? outer.session?.destroy() : outer.destroy(new Error("cut")));
    if (drop) return cut();
    const chunks: Buffer[] = [];
    await new Promise((ended) => outer.on("data", (chunk: Buffer) => chunks.push(chunk)).on("end", ended));
    const request = Buffer.concat(chunks);
    calls.push({ method, request });
    if (arrivesAfter) cut();
    await arrivesAfter;
    if (upstream.destroyed) return;
    const inner = upstream.request(headers).on("error", cut).end(request);
    let passed = 0;
    let trailers = {};
    if (!arrivesAfter) outer.on("close", () => inner.close(constants.NGHTTP2_CANCEL));
    outer.on("drain", () => inner.resume());
    outer.on("wantTrailers", () => outer.sendTrailers(trailers));
    inner.on("response", (answer) => {
      const endStream = "grpc-status" in answer;
      if (!outer.destroyed) outer.respond(answer, { endStream, waitForTrailers: !endStream });
    });
    inner.on("trailers", (given) => {
      trailers = given;
    });
    inner.on("data", (chunk: Buffer) => {
      const room = afterBytes - passed;
      passed += chunk.length;
      if (room < 0 || outer.destroyed) return;
      if (chunk.length > room) outer.write(chunk.subarray(0, room), cut);
      else if (!outer.write(chunk)) inner.pause();
    });
    inner.on("end", () => passed <= afterBytes && outer.end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const session of [...clients, upstream]) session.destroy();
    server.close();
  });
  const countOf = (name: string) => calls.filter(({ method }) => method === name).length;
  return { url: `sc://127.0.0.1:${(server.address() as AddressInfo).port}`, calls, countOf };
}
