// The one vocabulary of fields. It is nginx's, with a few names more for what nginx does not log. Apache's directives,
// W3C's fields and the keys of records are all translated into it.
import { Action } from "../reader/opcodes";
import { ownColumn } from "./columns";

/** `shape` says how far an unquoted value runs: to its separator, to a space, or on through a list. */
export type Meaning = Readonly<{
  action: Action;
  columns: readonly string[];
  shape: "text" | "word" | "list";
  perSecond?: number;
}>;

const word = (action: Action, ...columns: string[]): Meaning => ({ action, columns, shape: "word" });
const text = (action: Action, ...columns: string[]): Meaning => ({ action, columns, shape: "text" });
const list = (action: Action, column: string): Meaning => ({ action, columns: [column], shape: "list" });
const duration = (perSecond: number): Meaning => ({ ...word(Action.Duration, "response_time"), perSecond });
const TIME = word(Action.Time, "ts", "date_time");

/** Those that fill standard columns. If a format has two for one column, the earlier here wins. */
const STANDARD = new Map<string, Meaning>([
  ["remote_addr", list(Action.Address, "ip_address")],
  ["remote_socket", word(Action.Peer, "ip_address")],
  ["peer_addr", list(Action.Address, "ip_address")],
  ["remote_ident", word(Action.Text, "client_id")],
  ["remote_user", text(Action.User, "user_id")],
  ["time_local", TIME],
  ["time_iso8601", TIME],
  ["msec", TIME],
  ["w3c_clock", word(Action.Clock, "ts", "date_time")],
  ["w3c_date", word(Action.Date)],
  ["request", text(Action.Request, "method", "endpoint", "protocol")],
  ["request_method", word(Action.Text, "method")],
  ["request_uri", text(Action.Text, "endpoint")],
  ["uri", text(Action.Path, "endpoint")],
  ["document_uri", text(Action.Path, "endpoint")],
  ["args", word(Action.Query, "endpoint")],
  ["query_string", word(Action.Query, "endpoint")],
  ["server_protocol", word(Action.Text, "protocol")],
  ["status", word(Action.Status, "response_code")],
  ["original_status", word(Action.Status, "response_code")],
  ["body_bytes_sent", word(Action.Size, "content_size")],
  ["bytes_sent", word(Action.Size, "content_size")],
  ["http_referer", text(Action.Text, "referer")],
  ["http_user_agent", text(Action.Text, "user_agent")],
  ["virtual_host", word(Action.VirtualHost, "host")],
  ["host", word(Action.Host, "host")],
  ["http_host", word(Action.Host, "host")],
  ["server_name", word(Action.Host, "host")],
  ["request_time_ns", duration(1e9)],
  ["request_time_us", duration(1e6)],
  ["request_time_ms", duration(1e3)],
  ["request_time", duration(1)],
  ["http_x_forwarded_for", list(Action.Text, "forwarded_for")],
  ["proxy_add_x_forwarded_for", list(Action.Text, "forwarded_for")],
]);

/** Only the table of names gives these, since a key that is so named may mean something else. */
const OF_KEYS = new Map([
  ["end_time", word(Action.EndTime, "response_time")],
  // A method and a path, where the method has a key of its own too.
  ["route", text(Action.Request, "endpoint")],
]);

export const standardMeaning = (variable: string) => STANDARD.get(variable) ?? OF_KEYS.get(variable);

const RANKS = new Map([...STANDARD.keys()].map((variable, rank) => [variable, rank]));

const names = (text: string) => new Set(text.split(/\s+/));

const INTEGERS = names(`request_length bytes_received bytes_transferred connection connection_requests pid remote_port
  server_port content_length request_count keepalive_requests object_size total_time turn_around_time sc_substatus
  sc_win32_status s_port c_port cs_bytes request_timer queue_timer connect_timer response_timer active_connections
  frontend_connections backend_connections server_connections retries server_queue backend_queue upstream_service_time`);
const NUMBERS = names("gzip_ratio connection_time time_to_first_byte");
/** One for each upstream that was tried. */
const LISTS = /^upstream_(addr|status|bytes_\w+|(response|connect|header|queue)_(time|length))$/;
const WORDS = /^(scheme|https|pipe|request_id|req_id|server_addr|upstream_cache_status|ssl_(protocol|cipher))$/;

/** A load balancer's three times, which add up to `response_time`. */
const PARTS = new Map([
  ["request_processing_time", Action.FirstDuration],
  ["target_processing_time", Action.NextDuration],
  ["backend_processing_time", Action.NextDuration],
  ["response_processing_time", Action.NextDuration],
]);

/** A field of some format. `name` is what that format calls it, and names its column unless it fills a standard one. */
export type Logged = Readonly<{ variable: string; name: string }>;

/** Settles which fields fill the standard columns, and gives each of the others a column of its own. */
export function meaningsOf(fields: readonly Logged[]): (Meaning & Pick<Logged, "name">)[] {
  const meanings = new Array<Meaning | undefined>(fields.length);
  const taken = new Set<string>();
  const rank = (index: number) => RANKS.get(fields[index].variable) ?? RANKS.size;
  let awaitsQuery = false;
  for (const index of [...fields.keys()].sort((a, b) => rank(a) - rank(b))) {
    const meaning = STANDARD.get(fields[index].variable);
    if (!meaning) break;
    const isFree = meaning.action === Action.Query ? awaitsQuery : !meaning.columns.some((column) => taken.has(column));
    if (!isFree) continue;
    if (meaning.columns.includes("endpoint")) awaitsQuery = meaning.action === Action.Path;
    for (const column of meaning.columns) taken.add(column);
    meanings[index] = meaning;
  }
  const addsUp = !taken.has("response_time") && fields.filter(({ variable }) => PARTS.has(variable)).length === 3;
  return fields.map(({ variable, name }, index) => {
    const standard = meanings[index];
    if (standard) return { ...standard, name };
    const column = freeName(ownColumn(name), taken);
    const part = addsUp ? PARTS.get(variable) : undefined;
    return { ...(part === undefined ? extraMeaning(variable, column) : word(part, column, "response_time")), name };
  });
}

function freeName(base: string, taken: Set<string>): string {
  let column = base;
  for (let n = 2; taken.has(column); n++) column = `${base}_${n}`;
  taken.add(column);
  return column;
}

function extraMeaning(variable: string, column: string): Meaning {
  const { action, shape, perSecond = 1 } = STANDARD.get(variable) ?? {};
  if (INTEGERS.has(variable) || action === Action.Status || action === Action.Size || perSecond > 1) {
    return word(Action.Integer, column);
  }
  if (NUMBERS.has(variable) || action === Action.Duration) return word(Action.Number, column);
  if (LISTS.test(variable)) return list(Action.Text, column);
  if (WORDS.test(variable)) return word(Action.Text, column);
  return { action: Action.Text, columns: [column], shape: shape ?? "text" };
}
