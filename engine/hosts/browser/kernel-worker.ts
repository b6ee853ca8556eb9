import { expose } from "comlink";
import { Kernel } from "../../kernel/kernel";
import type { RunRequest } from "../../notebook/document/run";
import { BackendClient } from "./backend-client";
import { Channel } from "./channel";
import type { KernelMessage } from "./kernel-messages";
import { relayedStreams } from "./relay-client";

/** Runs inside the sandbox. The page calls it through Comlink, and hears from it as plain messages on `events`. */
function start(events: MessagePort, engine: MessagePort, relay: MessagePort) {
  const backend = new BackendClient(engine);
  const gate = new Channel(relay);
  const streams = relayedStreams((method, args) => gate.call(method, args));
  const kernel = new Kernel({ backend, streams, display: "notebook" });
  backend.closures = kernel.closures;
  addEventListener("unhandledrejection", ({ reason }) => kernel.uncaught(reason));
  addEventListener("error", ({ error }) => kernel.uncaught(error));
  const send = (message: KernelMessage) => events.postMessage(message);
  return {
    async run(run: number, request: RunRequest): Promise<void> {
      const status = await kernel.run(request, (event) => send({ run, event }));
      // On the same port as the outputs, so that it arrives after them.
      send({ run, event: { kind: "ended", status } });
    },
    cancel: () => kernel.cancel(),
    stopStreams: (paragraph?: string) => kernel.stopStreams(paragraph),
    setViews: (paragraph: string, views: RunRequest["views"]) => kernel.setViews(paragraph, views),
    reconnect: (port: MessagePort) => backend.reconnect(port),
  };
}

export type KernelControl = ReturnType<typeof start>;

addEventListener(
  "message",
  ({ ports: [control, events, engine, relay] }) => expose(start(events, engine, relay), control),
  {
    once: true,
  },
);
