// The panels that earlier releases wrote. Rebuilding replaces one only if it is still exactly as it was written.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Draft } from "./panels";

/**
 * The first overview wrote each panel in several ways, to suit the log. These are the fingerprints of them all, and
 * then of the panels that have changed since.
 */
const RELEASED = new Set(
  `02279c84 0b1792b5 101c5a9f 1116dcfa 12970fba 1325306e 1347c4b8 164abc1b 1988259e 1d68f7c9 1fc1aadc 24eac288 25b6f1b8
  29fb722d 2b07a4cb 2d01ae44 2d4ac29e 35fdf9e0 36c1cffa 37911993 39e75c55 3cf76d70 477948dc 48727b59 493c1791 4cbcb7d3
  4e69d3ce 51e2ca18 521639ce 542141fd 6301a94e 6738809d 680505ef 6afc1d28 71d474bc 7325fb81 7797dd57 77d727e5 79ada2e7
  84f59a57 88dbfc00 8a22201f 95badd0d 96df7be3 973db0e4 99d05870 a158fe68 a56673d4 a5c2292a a6cfb385 a826f60c ab4a59aa
  b08c72c1 b11ebc91 b72cea8e b8c89184 ba2c7a0f be024df1 c0317bd5 c28c9b35 c929ea7a d0ed8079 d140d20b d2f4098b d437c74b
  d6676f3f da03eaac e3d8b09a e75dd1ed ecde021e f20cea8c f4d22ede fca205f5
  b9ec8613 a56c27a5 5083dc66 92e3197c e49ca487 e37d9949 39cc49ce`.split(/\s+/),
);

/** The first overview listed the site's own hosts in one panel, and they are no part of its fingerprint. */
function fingerprint({ title, text }: Draft): string {
  const general = text.replace(/\.isin\((?:"[^"]*"(?:, )?)+\)/, ".isin()");
  return bytesToHex(sha256(utf8ToBytes(`${title}\n${general}`))).slice(0, 8);
}

export const isReleasedPanel = (paragraph: Draft) => RELEASED.has(fingerprint(paragraph));

/** How the first overview's Load paragraph ended. The totals now say this. */
export const RELEASED_LOAD_ENDING = [
  'logs.createOrReplaceTempView("logs");',
  'const [read, rejected] = [await logs.count(), await logs.rejected().count()].map((n) => n.toLocaleString("en"));',
  // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the text of a paragraph
  "z.md(`Requests read: **${read}**. [Lines rejected: **${rejected}**](#rejected).`);",
].join("\n");
