import { proxy, type Remote, transfer, wrap } from "comlink";
import type { Backend } from "../../core/ports/backend";
import type { Output } from "../../notebook/document/output";
import type { RunEvent, RunRequest, RunStatus } from "../../notebook/document/run";
import { BackendClient } from "./backend-client";
import type { Engine } from "./engine-worker";
import type { KeepWritten, NotebookFile } from "./files";
import { KernelFrame } from "./kernel-frame";
import type { KernelMessage } from "./kernel-messages";
import type { LookupContent } from "./lookups";
import type { StreamServices } from "./relay-gate";
import type { ClusterLink } from "./relayed-cluster";

/** After Stop: how long the kernel has to answer, its run to end, and the engine to answer. */
const PATIENCE_MS = { kernel: 1500, run: 5000, engine: 5000 };

const LOST = {
  stuck: {
    kind: "warning",
    code: "KERNEL_RESTARTED",
    message:
      "Stopped by restarting the kernel. Variables and views are gone until their paragraphs run; loaded logs are kept.",
  },
  crashed: {
    kind: "error",
    error: {
      code: "KERNEL_CRASHED",
      message: "The kernel died, most likely because it ran out of memory. Loaded logs are kept.",
      hint: "Aggregate or limit before collect(), or use DataFrames in place of large arrays.",
    },
  },
  unavailable: {
    kind: "error",
    error: {
      code: "KERNEL_UNAVAILABLE",
      message: "Blimp could not load the code that runs paragraphs.",
      hint: "Check that the blimp command is still running, and then run the paragraph again.",
    },
  },
} satisfies Record<string, Output>;

type Run = {
  id: number;
  outputs: number;
  emit(event: RunEvent): void;
  ended: Promise<RunStatus>;
  end(status: RunStatus): void;
};

function settlesWithin(promise: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(false), milliseconds);
    const settle = () => {
      clearTimeout(timer);
      resolve(true);
    };
    promise.then(settle, settle);
  });
}

/** One open notebook's engine and kernel, and their replacement when they stop answering. */
export class Runtime {
  private worker?: Worker;
  private engine?: Remote<Engine>;
  private readonly client: BackendClient;
  private kernel?: KernelFrame;
  private files: readonly NotebookFile[] = [];
  private written: readonly NotebookFile[] = [];
  private lookups: ReadonlyMap<string, LookupContent> = new Map();
  private cluster?: ClusterLink;
  private current?: Run;
  private lastRun = 0;
  /** Each paragraph's latest run, whose streams may have more to say after it has ended. */
  private readonly latest = new Map<string, Run>();
  private readonly lossListeners: (() => void)[] = [];

  /** For the page's own queries: paging, sorting and charts. */
  readonly backend: Backend;
  /** Stores what paragraphs write. */
  keepWritten: KeepWritten = () => Promise.reject(new Error("This page keeps no files."));

  constructor(private readonly streams?: StreamServices) {
    this.client = new BackendClient(this.startEngine());
    this.backend = this.client;
  }

  setFiles(files: readonly NotebookFile[]): void {
    this.files = files;
    void this.engine?.setFiles(files);
  }

  setWritten(files: readonly NotebookFile[]): void {
    this.written = files;
    void this.engine?.setWritten(files);
  }

  /** The files that addresses are looked up in, by id. */
  setLookups(contents: ReadonlyMap<string, LookupContent>): void {
    this.lookups = contents;
    void this.engine?.setLookups(contents);
  }

  /** Without a link, a query for Spark fails. */
  setCluster(link: ClusterLink | undefined): void {
    this.cluster = link;
    void this.engine?.setCluster(link);
  }

  /** Settles once the engine has the files that were last set. Queries travel by another port, and could overtake them. */
  async ready(): Promise<void> {
    await this.engine?.ping();
  }

  /** The listener hears when the kernel's variables are gone. */
  onKernelLost(listener: () => void): void {
    this.lossListeners.push(listener);
  }

  /** One paragraph at a time: the caller keeps the queue. */
  run(request: RunRequest, emit: (event: RunEvent) => void): Promise<RunStatus> {
    if (this.current) throw new Error("A paragraph is already running");
    if (!this.engine) this.restartEngine();
    this.kernel ??= new KernelFrame(
      this.kernelPort(),
      {
        onMessage: (message) => this.hear(message),
        onLost: (cause) => this.loseKernel(LOST[cause], "failed"),
      },
      this.streams,
    );
    let end: Run["end"] = () => {};
    const ended = new Promise<RunStatus>((resolve) => {
      end = resolve;
    });
    const run = { id: ++this.lastRun, outputs: 0, emit, ended, end };
    this.current = run;
    this.latest.set(request.paragraph, run);
    this.kernel.control
      .run(run.id, request)
      .catch(() => this.current === run && this.loseKernel(LOST.crashed, "failed"));
    return ended;
  }

  /** Asks first, and replaces whichever of the kernel and the engine does not answer. */
  stop(): void {
    void this.stopKernel();
    void this.checkEngine();
  }

  /** The next run gets a new kernel. The engine keeps the logs that it has loaded. */
  restartKernel(): void {
    this.loseKernel(undefined, "stopped");
  }

  /** Ends a paragraph's streams, or all. A kernel that is stuck in a batch is replaced. */
  stopStreams(paragraph?: string): void {
    const { kernel } = this;
    if (!kernel) return;
    void settlesWithin(kernel.control.stopStreams(paragraph), PATIENCE_MS.run).then(
      (obeyed) => !obeyed && this.kernel === kernel && this.loseKernel(LOST.stuck, "stopped"),
    );
  }

  /** For the outputs that a stream goes on replacing. */
  setViews(paragraph: string, views: RunRequest["views"]): void {
    void this.kernel?.control.setViews(paragraph, views);
  }

  dispose(): void {
    this.kernel?.remove();
    this.client.close();
    this.worker?.terminate();
    this.engine = undefined;
    this.finish("stopped");
  }

  private async stopKernel(): Promise<void> {
    const { current: run, kernel } = this;
    if (!run || !kernel) return;
    const obeyed =
      (await settlesWithin(kernel.control.cancel(), PATIENCE_MS.kernel)) &&
      (await settlesWithin(run.ended, PATIENCE_MS.run));
    if (!obeyed && this.current === run) this.loseKernel(LOST.stuck, "stopped");
  }

  /** A runaway regular expression never gets as far as the next check for a cancel. */
  private async checkEngine(): Promise<void> {
    const { engine } = this;
    if (engine && !(await settlesWithin(engine.ping(), PATIENCE_MS.engine)) && engine === this.engine) {
      this.restartEngine();
    }
  }

  private hear({ run, event }: KernelMessage): void {
    if (run !== this.current?.id) {
      const runs = [...this.latest.values()];
      if (event.kind === "output" || event.kind === "default") runs.find(({ id }) => id === run)?.emit(event);
      // A status is the whole notebook's, and the last one may come from a run that has since been replaced.
      if (event.kind === "stream") runs[0]?.emit(event);
      return;
    }
    if (event.kind === "ended") {
      this.finish(event.status);
      return;
    }
    if (event.kind === "output") this.current.outputs = Math.max(this.current.outputs, event.index + 1);
    this.current.emit(event);
  }

  private finish(status: RunStatus): void {
    const run = this.current;
    this.current = undefined;
    run?.end(status);
  }

  private loseKernel(output: Output | undefined, status: RunStatus): void {
    this.kernel?.remove();
    this.kernel = undefined;
    void this.engine?.disconnectKernel();
    if (output) this.current?.emit({ kind: "output", index: this.current.outputs, output });
    for (const listener of this.lossListeners) listener();
    this.finish(status);
  }

  /** Gives the port for the page's queries. */
  private startEngine(): MessagePort {
    const worker = new Worker("/runtime/engine-worker.js", { type: "module", name: "engine" });
    this.worker = worker;
    this.engine = wrap<Engine>(worker);
    // A plain Event means that the script did not load; an ErrorEvent is a fault inside a worker that still runs.
    worker.onerror = (event) => {
      if (event instanceof ErrorEvent || this.worker !== worker) return;
      this.engine = undefined;
      this.loseKernel(LOST.unavailable, "failed");
    };
    const { port1, port2 } = new MessageChannel();
    void this.engine.setFiles(this.files);
    void this.engine.setWritten(this.written);
    void this.engine.setLookups(this.lookups);
    void this.engine.setCluster(this.cluster);
    void this.engine.keepWrittenWith(proxy<KeepWritten>((added, removed) => this.keepWritten(added, removed)));
    void this.engine.connectPage(transfer(port1, [port1]));
    return port2;
  }

  private restartEngine(): void {
    this.worker?.terminate();
    this.client.reconnect(this.startEngine());
    if (!this.kernel) return;
    const port = this.kernelPort();
    void this.kernel.control.reconnect(transfer(port, [port]));
  }

  private kernelPort(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    void this.engine?.connectKernel(transfer(port1, [port1]));
    return port2;
  }
}
