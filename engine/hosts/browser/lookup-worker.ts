// Unpacks and checks a dropped database, which may take seconds, away from the page.

import { expose } from "comlink";
import { type ErrorData, errorData } from "../../core/plan/errors";
import { blobFile } from "../../local/formats/files/blob";
import { type LookupFile, readLookups } from "../../local/lookups/read-lookup";
import { browserUnpacking } from "./unpacking";

/** An error goes back as data, since Comlink would drop its hint. */
const read = (path: string, content: Blob): Promise<LookupFile[] | ErrorData> =>
  readLookups(browserUnpacking(), blobFile(path, content, "")).catch(errorData);

export type ReadLookups = typeof read;

expose(read);
