import { BlimpError } from "../../core/plan/errors";
import { BUILT_IN_COUNTRIES } from "../../core/plan/lookups";

/** Where an added file's bytes are: in the browser's storage, or on Blimp's own server. */
export type LookupContent = Blob | Readonly<{ url: string; headers?: Record<string, string> }>;

const BUILT_IN: LookupContent = { url: "/runtime/dbip-country.mmdb" };

/** The files that the engine may look addresses up in, by id. Only the page sets them. */
export class LookupContents {
  added: ReadonlyMap<string, LookupContent> = new Map();

  read = async (id: string): Promise<Uint8Array> => {
    const content = id === BUILT_IN_COUNTRIES.id ? BUILT_IN : this.added.get(id);
    if (!content) {
      const message = "This query looks addresses up in a file that has since been removed.";
      throw new BlimpError({ code: "LOOKUP_DATA_MISSING", message, hint: "Run the paragraph again." });
    }
    if (content instanceof Blob) return new Uint8Array(await content.arrayBuffer());
    const response = await fetch(content.url, { headers: content.headers });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  };
}
