import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { onTestFinished, vi } from "vitest";
import type { Delivery, Feed } from "../source";

export const PATIENCE = { timeout: 120_000, interval: 20 };

/** A TCP server on loopback. `accept` gives its next connection. */
export async function lineServer(port = 0) {
  const sockets: Socket[] = [];
  const server = createServer((socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(port, "127.0.0.1"), "listening");
  let accepted = 0;
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(close);
  return {
    port: (server.address() as AddressInfo).port,
    sockets,
    close,
    accept: () => vi.waitUntil(() => sockets.length > accepted && sockets[accepted++], PATIENCE),
  };
}

/** Reads until that many records have come. */
export async function readRecords(feed: Pick<Feed, "read">, count: number) {
  const deliveries: Delivery[] = [];
  let received = 0;
  await vi.waitUntil(async () => {
    const delivery = await feed.read();
    deliveries.push(delivery);
    received += delivery.records.length;
    return received >= count;
  }, PATIENCE);
  return { records: deliveries.flatMap(({ records }) => records), deliveries };
}
