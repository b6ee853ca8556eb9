import { BlimpError } from "../../core/plan/errors";
import { parseSparkUrl, type SparkAddress } from "./spark/address";

export const RUN_USAGE = `blimp run [options] SCRIPT.ts|NOTEBOOK.blimp.json [ARG...]

Runs a script, or every paragraph of a notebook, without a browser. Like node, it trusts the code.

  --spark URL        Run the queries on a Spark cluster, such as sc://host:15002. Paths are then the cluster's.
  --file NAME=PATH   Read PATH wherever the code reads NAME. Give it again for each further file.
  --html OUT         Write the results to OUT, as one page that opens offline. Visitors are masked in it.
  --no-mask          Leave addresses, user names and query values in that page.
  ARG...             The script has these as \`args\`.`;

export type ReportTarget = Readonly<{ path: string; masked: boolean }>;

export type RunArguments = Readonly<{
  script: string;
  args: string[];
  aliases: Map<string, string>;
  report?: ReportTarget;
  spark?: SparkAddress;
}>;

export const usageError = (message: string, hint = "See blimp run --help.") =>
  new BlimpError({ code: "USAGE", message, hint });

/** Options come before the script; all that follows it is the script's own. */
export function parseRunArguments(argv: readonly string[]): RunArguments | "help" {
  const rest = [...argv];
  const aliases = new Map<string, string>();
  let html: string | undefined;
  let masked = true;
  let spark: SparkAddress | undefined;
  while (rest[0]?.startsWith("-")) {
    const [option, inline] = splitAtEquals(rest.shift() as string);
    if (option === "--") break;
    if (option === "--help" || option === "-h") return "help";
    const value = () => inline ?? rest.shift() ?? "";
    if (option === "--file") aliases.set(...aliasOf(value()));
    else if (option === "--spark") spark = parseSparkUrl(value());
    else if (option === "--html") html = value();
    else if (option === "--no-mask" && inline === undefined) masked = false;
    else throw usageError(`There is no option ${option}.`);
  }
  const [script, ...args] = rest;
  if (script === undefined) throw usageError("Name a script or a notebook to run.");
  return { script, args, aliases, report: reportOf(html, masked), spark };
}

function aliasOf(text: string): [name: string, path: string] {
  const [name, path] = splitAtEquals(text);
  if (!name || !path) throw usageError("--file needs NAME=PATH, as in --file access.log=/var/log/nginx/access.log.");
  return [name, path];
}

function reportOf(path: string | undefined, masked: boolean): ReportTarget | undefined {
  if (path === undefined) {
    if (!masked) throw usageError("--no-mask goes with --html. What is printed is never masked.");
    return undefined;
  }
  // With OUT forgotten, the script would be taken for it and written over.
  if (/^$|^-|\.(ts|sql|json)$/i.test(path))
    throw usageError("--html needs the file to write, as in --html report.html.");
  return { path, masked };
}

function splitAtEquals(text: string): [string, string?] {
  const at = text.indexOf("=");
  return at < 0 ? [text] : [text.slice(0, at), text.slice(at + 1)];
}
