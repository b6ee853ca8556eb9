import { announceChange } from "./changes";
import { storedFileBytes } from "./files";

/** Where the browser gives no estimate, as over plain http, only the files can be counted. */
export type Space = Readonly<{ bytes: number; filesOnly: boolean }>;

export async function measureSpace(): Promise<Space> {
  const bytes = (await navigator.storage?.estimate?.())?.usage;
  return bytes === undefined ? { bytes: await storedFileBytes(), filesOnly: true } : { bytes, filesOnly: false };
}

/** Over plain http, but for localhost, a browser cannot be asked to keep anything. */
export const canAskToPersist = () => navigator.storage?.persist !== undefined;

export const isPersistent = async () => canAskToPersist() && navigator.storage.persisted().catch(() => false);

/** Asks the browser not to clear this address's storage. Firefox asks its user, so the answer may never come. */
export async function askToPersist(): Promise<boolean> {
  const granted = canAskToPersist() && (await navigator.storage.persist().catch(() => false));
  if (granted) announceChange();
  return granted;
}
