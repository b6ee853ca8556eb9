// Which clients something that was picked is about.

import { BlimpError } from "../../core/plan/errors";
import { findAll } from "../../core/plan/expr-walk";
import { originByName } from "../../core/plan/origin";
import { parseAddress } from "../../language/functions/log/address";
import { parseExpression } from "../../language/sql/parse";
import type { Column } from "../display/data-output";
import type { Finding } from "../display/findings";
import type { Picked } from "../display/plot/describe";
import { equalities } from "../explore/window-rows";
import { PSEUDONYM } from "../mask/pseudonyms";

const HOST_NAME = /^[a-z\d][\w.-]*$/i;

/** An address is a client in any column. A host name is one only where the column's name says so. */
function isClient(value: string, columnName: string): boolean {
  const isHost = HOST_NAME.test(value) && !PSEUDONYM.test(value);
  return parseAddress(value) !== null || (isHost && originByName(columnName, true) === "address");
}

/** The address in a picked cell, or else in its row or in the key of a picked mark. */
export function pickedClient({ cell, where }: Picked, columns: readonly Column[]): string | undefined {
  const [first] = [cell ?? where, where]
    .flatMap(equalities)
    .flatMap(({ column, value }) =>
      typeof value === "string" && isClient(value, columns[column]?.name ?? "") ? [value] : [],
    );
  return first;
}

function filteredClients(filter: string): string[] {
  try {
    return findAll([parseExpression(filter)], "call").flatMap(({ name, args: [subject, ...values] }) => {
      if (!/^(=|in)$/.test(name) || subject.kind !== "column") return [];
      const texts = values.flatMap((each) => (each.kind === "literal" ? [String(each.value)] : []));
      return texts.filter((text) => isClient(text, subject.parts[0]));
    });
  } catch (error) {
    // Findings may have been read back from a file, in which anything may stand.
    if (error instanceof BlimpError) return [];
    throw error;
  }
}

/** A finding's sentence, cut at the clients that it names. Its filter tells which of the words are host names. */
export function sentenceParts({ summary, scope }: Finding): { text: string; isClient: boolean }[] {
  const filtered = scope?.filter ? filteredClients(scope.filter) : [];
  return summary.split(/([.,;]?(?: |$))/).map((text) => ({
    text,
    isClient: parseAddress(text) !== null || filtered.includes(text),
  }));
}
