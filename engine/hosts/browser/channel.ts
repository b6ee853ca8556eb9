import * as v from "valibot";
import { BlimpError, errorData } from "../../core/plan/errors";
import { overflowAsRefusal, tooDeep } from "../../core/plan/size";
import { ErrorSchema } from "../../notebook/document/output";

const MessageSchema = v.variant("type", [
  v.object({ type: v.literal("call"), id: v.optional(v.number()), method: v.string(), args: v.unknown() }),
  v.object({ type: v.literal("result"), id: v.number(), value: v.unknown() }),
  v.object({ type: v.literal("failure"), id: v.number(), error: ErrorSchema }),
]);

type Message = v.InferOutput<typeof MessageSchema>;

/** A value whose buffers are moved to the other side instead of copied. */
export class Moved {
  constructor(
    readonly value: unknown,
    readonly buffers: Transferable[],
  ) {}
}

/**
 * Calls in both directions over a port whose other end may be a user's code. Unlike Comlink, which lets a caller walk
 * any property path, it answers only the methods given to `on`, and only with arguments that fit their schema.
 */
export class Channel {
  private readonly methods = new Map<string, (args: unknown) => unknown>();
  private readonly waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  private lastId = 0;
  private lastHeardId = 0;
  private closedBy?: Error;

  constructor(private readonly port: MessagePort) {
    port.onmessage = ({ data }) => (data === null ? this.refuseUnread() : this.receive(data));
    port.onmessageerror = () => this.refuseUnread();
  }

  on<Args>(method: string, schema: v.GenericSchema<unknown, Args>, handle: (args: Args) => unknown): void {
    this.methods.set(method, (args) => handle(v.parse(schema, args)));
  }

  /** The answer is whatever the other side chose to send: check it if that side is the kernel. */
  call(method: string, args: unknown, transfer: Transferable[] = []): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.closedBy) throw this.closedBy;
      const id = this.lastId + 1;
      this.send({ type: "call", id, method, args }, transfer);
      this.lastId = id;
      this.waiting.set(id, { resolve, reject });
    });
  }

  notify(method: string, args: unknown): void {
    this.send({ type: "call", method, args });
  }

  /** Fails all calls, those in flight too. A port has no close event, so whoever ends the other side must say so. */
  close(reason: Error): void {
    this.closedBy = reason;
    this.port.close();
    for (const { reject } of this.waiting.values()) reject(reason);
    this.waiting.clear();
  }

  private send(message: Message, transfer: Transferable[] = []): void {
    if (!this.closedBy) this.port.postMessage(message, transfer);
  }

  /** A plan can be shallow enough to be sent and too deep to be read. Calls are numbered in turn, so its id is known. */
  private refuseUnread(): void {
    this.send({ type: "failure", id: ++this.lastHeardId, error: errorData(tooDeep()) });
  }

  private receive(data: unknown): void {
    const parsed = v.safeParse(MessageSchema, data);
    if (!parsed.success) return;
    const message = parsed.output;
    if (message.type === "call") {
      this.lastHeardId = message.id ?? this.lastHeardId;
      void this.answer(message);
      return;
    }
    const caller = this.waiting.get(message.id);
    this.waiting.delete(message.id);
    if (message.type === "result") caller?.resolve(message.value);
    else caller?.reject(new BlimpError(message.error));
  }

  private async answer({ id, method, args }: Extract<Message, { type: "call" }>): Promise<void> {
    try {
      const handle = this.methods.get(method);
      if (!handle) throw new Error(`There is no method "${method}"`);
      const result = await handle(args);
      if (id === undefined) return;
      if (result instanceof Moved) this.send({ type: "result", id, value: result.value }, result.buffers);
      else this.send({ type: "result", id, value: result });
    } catch (error) {
      if (id !== undefined) this.send({ type: "failure", id, error: errorData(overflowAsRefusal(error)) });
    }
  }
}
