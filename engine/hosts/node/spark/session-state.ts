import type { Needs, SharedView } from "../../../connect/cluster";
import type { Message, Relation } from "../../../connect/protocol/messages";
import { ANSI, type Settings, TIME_ZONE } from "../../../core/plan/settings";
import { isFromSpark, unlessRefused } from "./errors";
import type { RemoteSession } from "./remote-session";
import { changesBetween, isAboutOwn, sessionSettings } from "./settings";

/** What a remote session has been given. It is all lost with that session. */
export class SessionState {
  private settings: Settings = {};
  private namespace?: string;
  private readonly views = new Map<string, number>();

  constructor(readonly remote: RemoteSession) {}

  /** Gives Spark's complaints about the settings that it would not take. */
  async provide({ settings, namespace, views }: Needs, signal: AbortSignal): Promise<string[]> {
    const warnings = await this.configure(settings, signal);
    await this.use(namespace, signal);
    for (const view of views) if (this.views.get(view.name) !== view.version) await this.createView(view, signal);
    return warnings;
  }

  /** As much of what an earlier request needed as can still be had. A view of any version will do. */
  async restore({ settings, namespace, views }: Needs, signal: AbortSignal): Promise<void> {
    await this.configure(settings, signal);
    await this.use(namespace, signal).catch(unlessRefused);
    for (const view of views) if (!this.views.has(view.name)) await this.createView(view, signal).catch(unlessRefused);
  }

  /** Keeps a relation as it is analyzed now, with the files that it has now. Spark may refuse. */
  async snapshot(name: string, relation: Relation, signal: AbortSignal): Promise<void> {
    await this.createView({ name, version: 0, relation }, signal).catch(unlessRefused);
  }

  hasView(name: string): boolean {
    return this.views.has(name);
  }

  async dropView(name: string, signal: AbortSignal): Promise<void> {
    await this.run({ root: { sql: { query: `DROP VIEW IF EXISTS ${name}` } } }, signal).catch(unlessRefused);
    this.views.delete(name);
  }

  private async configure(wanted: Settings, signal: AbortSignal): Promise<string[]> {
    const settings = sessionSettings(wanted);
    const { set, unset } = changesBetween(this.settings, settings);
    const send = async (operation: Message<"ConfigRequest.Operation">) =>
      (await this.remote.config(operation, signal)).warnings ?? [];
    // Until the answer is in, nobody knows what these are set to.
    this.settings = { ...this.settings, ...Object.fromEntries(set.map(({ key }) => [key, "\0"])) };
    const decisive = set.filter(({ key }) => key === TIME_ZONE || key === ANSI);
    const others = set.filter((pair) => !decisive.includes(pair));
    if (decisive.length > 0) await send({ set: { pairs: decisive } });
    const warnings = others.length > 0 ? await send({ set: { pairs: others, silent: true } }) : [];
    for (const key of unset) await send({ unset: { keys: [key] } }).catch(unlessRefused);
    this.settings = settings;
    return warnings.filter(isAboutOwn);
  }

  private async use(namespace: string | undefined, signal: AbortSignal): Promise<void> {
    if (namespace === undefined || namespace === this.namespace) return;
    try {
      await this.run({ root: { sql: { query: `USE ${namespace}` } } }, signal);
      this.namespace = namespace;
    } catch (error) {
      // A database that is gone is reported once. Otherwise not even the statement that chooses another could run.
      if (isFromSpark(error)) this.namespace = namespace;
      throw error;
    }
  }

  private async createView({ name, version, relation: input }: SharedView, signal: AbortSignal): Promise<void> {
    await this.run({ command: { createDataframeView: { input, name, replace: true } } }, signal);
    this.views.set(name, version);
  }

  private async run(plan: Message<"Plan">, signal: AbortSignal): Promise<void> {
    for await (const _ of this.remote.execute(plan, signal));
  }
}
