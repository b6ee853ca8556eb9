import { parentPort } from "node:worker_threads";
import { serveReader } from "../../local/formats/reader/serve";
import { nodeUnpacking } from "./unpacking";

parentPort?.on(
  "message",
  serveReader(nodeUnpacking, (message, transfer) => parentPort?.postMessage(message, transfer)),
);
