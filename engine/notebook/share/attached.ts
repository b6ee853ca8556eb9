import * as v from "valibot";
import { BlimpError } from "../../core/plan/errors";

/** As base64 in one string, much more would strain the recipient's tab. */
export const MAX_ATTACHED_BYTES = 50_000_000;

const AttachedSchema = v.object({ data: v.optional(v.array(v.object({ path: v.string(), base64: v.string() })), []) });

/** One of a notebook's files, as a `.blimp.json` file holds it under `data`. */
export type Attached = Readonly<{ path: string; base64: string }>;

type NamedBlob = Readonly<{ path: string; blob: Blob }>;

/** A multiple of three, so that the pieces join without padding. */
const PIECE = 3 * 8192;

export async function attach({ path, blob }: NamedBlob): Promise<Attached> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  let base64 = "";
  for (let at = 0; at < bytes.length; at += PIECE) {
    base64 += btoa(String.fromCharCode.apply(null, bytes.subarray(at, at + PIECE) as unknown as number[]));
  }
  return { path, base64 };
}

/** The files that came along in the text of a notebook, which `parseNotebook` has accepted. */
export function attachedIn(text: string): NamedBlob[] {
  try {
    return v.parse(AttachedSchema, JSON.parse(text.trimStart())).data.map(({ path, base64 }) => {
      const binary = atob(base64);
      const bytes = new Uint8Array(binary.length);
      for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
      return { path, blob: new Blob([bytes]) };
    });
  } catch {
    throw new BlimpError({
      code: "NOTEBOOK_DAMAGED",
      message: "This notebook is damaged: the data that came with it cannot be read.",
      hint: 'Ask for the file again, or remove its "data" in a text editor.',
    });
  }
}
