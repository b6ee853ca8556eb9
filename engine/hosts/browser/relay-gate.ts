import * as v from "valibot";
import { BlimpError, cancelled } from "../../core/plan/errors";
import { type RelayRequest, RelayRequestSchema } from "../../kernel/streaming/relay";
import { addressOf, type CheckpointStore, type Source } from "../../kernel/streaming/source";
import { Channel, Moved } from "./channel";

const KEEP_MILLISECONDS = 30_000;

/** What the page lends to a notebook's streams. */
export type StreamServices = Readonly<{
  /** That of the running `blimp` command. The kernel never sees it. */
  token(): string | null;
  /** Resolves once the notebook may use the relay, and rejects if the user says that it may not. */
  permit(source: Source): Promise<void>;
  checkpoints: CheckpointStore;
}>;

function flagFor(source: Source): string {
  if (source.kind === "file") return `--follow ${source.path}`;
  return source.kind === "socket" ? `--allow-socket ${addressOf(source)}` : `--kafka ${source.brokers.join(",")}`;
}

/** Passes one kernel's requests on to the server's relay. It trusts nothing that it is sent. */
export class RelayGate {
  private readonly channel: Channel;
  /** Put before the kernel's names for its feeds, so that it can name no other notebook's. */
  private readonly prefix = crypto.getRandomValues(new Uint32Array(4)).join("-");
  private readonly feeds = new Set<string>();
  private readonly keeping = setInterval(() => this.tellAll({ kind: "keep" }), KEEP_MILLISECONDS);
  private readonly leave = () => this.tellAll({ kind: "close", settled: false });
  private closed = false;

  constructor(
    port: MessagePort,
    private readonly services: StreamServices,
  ) {
    const { checkpoints } = services;
    this.channel = new Channel(port);
    this.channel.on("relay", RelayRequestSchema, (request) => this.pass(request));
    this.channel.on("loadCheckpoint", v.string(), (folder) => checkpoints.load(folder));
    this.channel.on("saveCheckpoint", v.object({ folder: v.string(), text: v.string() }), ({ folder, text }) =>
      checkpoints.save(folder, text),
    );
    addEventListener("pagehide", this.leave);
  }

  close(): void {
    this.closed = true;
    clearInterval(this.keeping);
    removeEventListener("pagehide", this.leave);
    this.channel.close(cancelled());
    this.leave();
  }

  private async pass(request: RelayRequest): Promise<Moved> {
    if (request.kind === "read") await this.admit(request.source);
    else if (!this.feeds.has(request.feed)) throw cancelled();
    if (request.kind === "close") this.feeds.delete(request.feed);
    else this.feeds.add(request.feed);
    const response = await this.post(request).catch(() => undefined);
    if (!response?.ok) {
      const refusal = await response?.json().catch(() => undefined);
      throw new BlimpError({ code: "RELAY_FAILED", message: "The blimp command does not answer.", ...refusal });
    }
    const bytes = await response.arrayBuffer();
    return new Moved(bytes, [bytes]);
  }

  private async admit(source: Source): Promise<void> {
    if (this.services.token() === null) {
      throw new BlimpError({
        code: "SOURCE_NOT_ALLOWED",
        message: "A browser reaches live sources through the blimp command, and this tab does not have its token.",
        hint: `Start blimp with ${flagFor(source)}, and open the address that it prints.`,
      });
    }
    await this.services.permit(source);
    if (this.closed) throw cancelled();
  }

  /** If the server has gone, so have its feeds. */
  private tellAll(message: { kind: "keep" } | { kind: "close"; settled: boolean }): void {
    for (const feed of this.feeds) this.post({ ...message, feed }).catch(() => {});
  }

  private post(request: RelayRequest): Promise<Response> {
    return fetch("/api/relay", {
      method: "POST",
      headers: { Authorization: `Bearer ${this.services.token()}`, "Content-Type": "application/json" },
      body: JSON.stringify({ ...request, feed: `${this.prefix} ${request.feed}` }),
      keepalive: request.kind === "close",
    });
  }
}
