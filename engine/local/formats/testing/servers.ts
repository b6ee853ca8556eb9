// Real web servers, each on a loopback port, for tests of what they log.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { text } from "node:stream/consumers";
import { vi } from "vitest";

/** A zone with a half hour in it shows whether offsets are honoured. */
export const SERVER_ZONE = "+05:30";

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Sends a request once the server listens, and gives the body of its answer. */
export async function send(request: string, to: number | (() => Socket)): Promise<string> {
  const response = await vi.waitFor(() => {
    const socket = typeof to === "number" ? connect(to, "127.0.0.1") : to();
    socket.write(request);
    return text(socket);
  }, 60_000);
  return response.slice(response.indexOf("\r\n\r\n") + 4);
}

/** Runs a server for as long as `work` takes, and gives a test of whether a logged time lies within that run. */
export async function whileServing(command: readonly string[], stop: NodeJS.Signals, work: () => Promise<void>) {
  const start = Math.floor(Date.now() / 1000) * 1000;
  const env = { PATH: `${process.env.PATH}:/usr/sbin`, TZ: "IST-5:30" };
  // Apache signals its whole process group when it stops, so it needs one of its own.
  const server = spawn(command[0], command.slice(1), { env, stdio: "inherit", detached: true });
  await once(server, "spawn");
  const exited = once(server, "exit");
  try {
    await work();
  } finally {
    server.kill(stop);
    await exited;
  }
  const end = Date.now();
  return (ts: unknown) => Date.parse(String(ts)) >= start && Date.parse(String(ts)) <= end;
}
