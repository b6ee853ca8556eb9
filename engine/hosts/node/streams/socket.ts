import { connect, type Socket } from "node:net";
import { addressOf, type Delivery, type Feed } from "../../../kernel/streaming/source";
import { addLines, cutWarning, MOST_LINE_BYTES, wholeLength } from "./lines";

const RETRY_MILLISECONDS = 500;
const KEEP_ALIVE_MILLISECONDS = 15_000;

/** About what a line costs beyond its text, so that a flood of short ones is held back too. */
const BYTES_PER_LINE = 32;

/** The lines that a TCP server sends. When they are not read, TCP holds the server back. */
export class SocketFeed implements Feed {
  #socket?: Socket;
  #retry?: ReturnType<typeof setTimeout>;
  #lines: string[] = [];
  #held = 0;
  #unfinished: Buffer = Buffer.alloc(0);
  #warnings = new Set<string>();
  #problem?: string;
  #closed = false;

  constructor(
    private readonly address: Readonly<{ host: string; port: number }>,
    private readonly limit: number,
  ) {
    this.#connect();
  }

  async origin(): Promise<null> {
    return null;
  }

  async read(): Promise<Delivery> {
    const backlog = this.#held >= this.limit ? (this.#socket?.readableLength ?? 0) : 0;
    const warnings = [...this.#warnings];
    const delivery = { records: this.#lines, position: null, backlog, problem: this.#problem, warnings };
    [this.#lines, this.#held, this.#warnings] = [[], 0, new Set()];
    this.#socket?.resume();
    return delivery;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    this.#socket?.destroy();
  }

  #connect(): void {
    const { host, port } = this.address;
    const socket = connect({ host, port, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLISECONDS });
    let cause = "it closed the connection";
    this.#socket = socket;
    socket.on("connect", () => {
      this.#problem = undefined;
    });
    socket.on("data", (bytes) => {
      this.#take(bytes);
      if (this.#held >= this.limit) socket.pause();
    });
    socket.on("error", ({ code, message }: NodeJS.ErrnoException) => {
      cause = code === "ECONNREFUSED" ? "nothing is listening there" : (code ?? message);
    });
    socket.on("close", () => {
      this.#give(this.#unfinished, this.#unfinished.length);
      this.#problem = `Not connected to ${addressOf(this.address)}: ${cause}.`;
      if (!this.#closed) this.#retry = setTimeout(() => this.#connect(), RETRY_MILLISECONDS);
    });
  }

  #take(chunk: Buffer): void {
    const bytes = this.#unfinished.length > 0 ? Buffer.concat([this.#unfinished, chunk]) : chunk;
    const whole = wholeLength(bytes);
    const isOverlong = bytes.length - whole >= MOST_LINE_BYTES;
    if (isOverlong) this.#warnings.add(cutWarning(addressOf(this.address)));
    this.#give(bytes, isOverlong ? bytes.length : whole);
  }

  #give(bytes: Buffer, length: number): void {
    const before = this.#lines.length;
    addLines(bytes.subarray(0, length), this.#lines);
    this.#held += length + (this.#lines.length - before) * BYTES_PER_LINE;
    this.#unfinished = bytes.subarray(length);
  }
}
