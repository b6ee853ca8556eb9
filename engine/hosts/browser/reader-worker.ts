import { serveReader } from "../../local/formats/reader/serve";
import { browserUnpacking } from "./unpacking";

const serve = serveReader(browserUnpacking(), (message, transfer) => self.postMessage(message, { transfer }));
self.onmessage = (event) => serve(event.data);
