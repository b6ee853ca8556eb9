import { BlimpError } from "../../core/plan/errors";
import type { Lookup } from "../../core/plan/lookups";
import type { Settings } from "../../core/plan/settings";
import type { Host } from "../../core/ports/host";
import { type Places, withPlaces } from "../../language/functions/log/places";

/** Enough for countries, cities and networks in separate files for IPv4 and IPv6. */
const MOST_OPEN = 6;

/** Opens each MaxMind-format file when a query first needs it, and keeps it. */
export class OpenLookups {
  /** From the least recently used. */
  private readonly files = new Map<string, Promise<Places>>();

  constructor(private readonly host: Host) {}

  /** The settings to run a query with, once its functions can find these files. */
  async prepare(settings: Settings, lookups: readonly Lookup[]): Promise<Settings> {
    const opened = new Map<string, Places>();
    for (const lookup of lookups) if (!lookup.ranges) opened.set(lookup.id, await this.open(lookup));
    return opened.size > 0 ? withPlaces(settings, opened) : settings;
  }

  private async open(lookup: Lookup): Promise<Places> {
    const { files } = this;
    const file = files.get(lookup.id) ?? this.load(lookup);
    files.delete(lookup.id);
    files.set(lookup.id, file);
    for (const id of [...files.keys()].slice(0, -MOST_OPEN)) files.delete(id);
    try {
      return await file;
    } catch (error) {
      // The next query tries again.
      files.delete(lookup.id);
      throw error;
    }
  }

  private async load({ id, title }: Lookup): Promise<Places> {
    try {
      const [{ Mmdb }, bytes] = await Promise.all([import("./mmdb"), this.host.readLookup(id)]);
      return new Mmdb(title, bytes);
    } catch (error) {
      if (error instanceof BlimpError) throw error;
      throw new BlimpError({
        code: "LOOKUP_FILE_UNREADABLE",
        message: `The data of ${title} could not be loaded: ${error instanceof Error ? error.message : error}.`,
        hint: "Check that the blimp command is still running, and then run the paragraph again.",
      });
    }
  }
}
