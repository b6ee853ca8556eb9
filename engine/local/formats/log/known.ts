import { compileFormat, type LineFormat, type Token, tokensOf } from "./line-format";

type Entry = Readonly<{
  name: string;
  /** In nginx's syntax, with the names of `variables.ts`. A run of white space is one space. */
  template: string;
  /** Fields that later versions of the server added: a line may stop before any of them. */
  later?: string;
  /** Fields that are quoted only when they have a value. */
  maybeQuoted?: readonly string[];
  /** Whether people add fields of their own at the end. */
  isOpen?: boolean;
  isPadded?: boolean;
  /** How `$time_local` is written, in strftime's terms, if it is none of the usual ways. */
  time?: string;
}>;

const AFTER_USER = '[$time_local] "$request" $status $body_bytes_sent';
const HEADERS = '"$http_referer" "$http_user_agent"';
const COMMON = `$remote_addr $remote_ident $remote_user ${AFTER_USER}`;
const COMBINED = `${COMMON} ${HEADERS}`;

/** The common and combined formats, with other fields before the time. */
const withStart = (name: string, start: string) => withHeaders(name, `${start} ${AFTER_USER}`);

/** A variant of the common format, and the same with the two headers of the combined one. */
const withHeaders = (name: string, common: string, isPadded?: boolean): Entry[] => [
  { name: `${name} combined`, template: `${common} ${HEADERS}`, isOpen: true, isPadded },
  { name: `${name} common`, template: common, isOpen: true, isPadded },
];

const withBeforeRequest = (name: string, fields: string) =>
  withHeaders(
    name,
    COMMON.replace("] ", () => `] ${fields} `),
    true,
  );

const proxyManager = (statuses: string, upstream: string): Entry => ({
  name: "Nginx Proxy Manager",
  template: `[$time_local] ${statuses} - $request_method $scheme $host "$request_uri" [Client $remote_addr]
    [Length $body_bytes_sent] [Gzip $gzip_ratio] ${upstream} "$http_user_agent" "$http_referer"`,
  isOpen: true,
});

const bunny = (more: string): Entry => ({
  name: "Bunny",
  template: `$cache_status|$status|$msec|$bytes_sent|$pull_zone|$remote_addr|$http_referer|$request_uri|$edge|$http_user_agent|$request_id|$country${more}`,
});

const uwsgi = (how: string): Entry => ({
  name: "uWSGI",
  template: `[pid: $pid|app: $app|req: $app_requests/$worker_requests] $remote_addr ($remote_user)
    {$variables vars in $request_length bytes} [$time_local] $request_method $request_uri => generated $body_bytes_sent
    bytes in $request_time_ms msecs ${how} ($server_protocol $status) $headers headers in $header_bytes bytes
    ($switches switches on core $core)`,
  time: "%a %b %e %H:%M:%S %Y",
  isOpen: true,
});

const haproxy = (captures: string): Entry => ({
  name: "HAProxy",
  template: `$remote_socket [$time_local] $frontend $backend/$server
    $request_timer/$queue_timer/$connect_timer/$response_timer/$request_time_ms $status $bytes_sent $request_cookie
    $response_cookie $termination_state
    $active_connections/$frontend_connections/$backend_connections/$server_connections/$retries
    $server_queue/$backend_queue ${captures} "$request"`,
  isOpen: true,
});

const envoy = (name: string, details: string, more = ""): Entry => ({
  name,
  template: `[$time_iso8601] "$request" $status $response_flags ${details} $bytes_received $body_bytes_sent
    $request_time_ms $upstream_service_time "$http_x_forwarded_for" "$http_user_agent" "$request_id" "$host"
    "$upstream_host" ${more}`,
  isOpen: true,
});

/** The formats that are recognised by their lines alone. W3C's declare themselves, and keyed ones are in `keyed/dialects.ts`. */
const ENTRIES: readonly Entry[] = [
  { name: "combined", template: COMBINED, isOpen: true },
  { name: "common", template: COMMON, isOpen: true },
  { name: "nginx main", template: `${COMBINED} "$http_x_forwarded_for"` },
  ...withStart("vhost", "$virtual_host $remote_addr $remote_ident $remote_user"),
  {
    name: "ingress-nginx",
    template: `${COMBINED} $request_length $request_time [$proxy_upstream_name] [$proxy_alternative_upstream_name]
      $upstream_addr $upstream_response_length $upstream_response_time $upstream_status $req_id`,
    isOpen: true,
  },
  {
    name: "Traefik",
    template: `${COMBINED} $request_count $router_name $service_url \${request_time_ms}ms`,
    maybeQuoted: ["router_name", "service_url"],
    isOpen: true,
  },
  {
    name: "ALB",
    template: `$type $time_iso8601 $elb $remote_socket $target $request_processing_time $target_processing_time
      $response_processing_time $status $target_status_code $bytes_received $bytes_sent "$request" "$http_user_agent"
      $ssl_cipher $ssl_protocol $target_group_arn "$trace_id"`,
    later: `"$host" "$chosen_cert_arn" $matched_rule_priority $request_creation_time "$actions_executed" "$redirect_url"
      "$error_reason" "$target_port_list" "$target_status_code_list" "$classification" "$classification_reason"
      $conn_trace_id "$transformed_host" "$transformed_uri" "$request_transform_status"`,
    isOpen: true,
  },
  {
    name: "ELB classic",
    template: `$time_iso8601 $elb $remote_socket $backend $request_processing_time $backend_processing_time
      $response_processing_time $status $backend_status_code $bytes_received $bytes_sent "$request"`,
    later: '"$http_user_agent" $ssl_cipher $ssl_protocol',
  },
  {
    name: "S3",
    template: `$bucket_owner $bucket [$time_local] $remote_addr $requester $request_id $operation $key $request $status
      $error_code $bytes_sent $object_size $request_time_ms $turn_around_time $http_referer $http_user_agent`,
    later: `$version_id $host_id $signature_version $cipher_suite $authentication_type $host $tls_version
      $access_point_arn $acl_required $source_region`,
    maybeQuoted: ["request", "http_referer", "http_user_agent"],
    isOpen: true,
  },
  envoy("Envoy", ""),
  envoy(
    "Istio",
    '$response_code_details $connection_termination_details "$upstream_transport_failure_reason"',
    "$upstream_cluster $upstream_local_address $downstream_local_address $remote_socket $requested_server_name $route_name",
  ),
  haproxy(""),
  haproxy("{$captured_headers} {$captured_response_headers}"),
  haproxy("{$captured_headers}"),
];

/** These are recognised in the same way, but a cluster tries them only if its sample had them. */
const RARER_ENTRIES: readonly Entry[] = [
  proxyManager("$upstream_cache_status $upstream_status $status", "[Sent-to $server]"),
  proxyManager("$status", ""),
  uwsgi(""),
  uwsgi("via $sent_by()"),
  { name: "uvicorn", template: '$remote_socket - "$request" $status', later: "$reason" },
  { name: "uvicorn", template: '- "$request_method $request_uri $server_protocol" $status $reason' },
  { name: "Django", template: AFTER_USER, time: "%d/%b/%Y %H:%M:%S" },
  { name: "Django with Daphne", template: "HTTP $request_method $request_uri $status [$request_time, $remote_socket]" },
  { name: "morgan tiny", template: "$request_method $request_uri $status $body_bytes_sent - $request_time_ms ms" },
  { name: "morgan dev", template: "$request_method $request_uri $status $request_time_ms ms - $body_bytes_sent" },
  {
    name: "morgan short",
    template: `$remote_addr $remote_user $request_method $request_uri $server_protocol $status $body_bytes_sent -
      $request_time_ms ms`,
  },
  { name: "Next.js", template: "$request_method $request_uri $status in $request_time" },
  {
    name: "Tornado",
    template: "[$level $time_local $source] $status $request_method $request_uri ($remote_addr) $request_time",
    time: "%y%m%d %H:%M:%S",
  },
  {
    name: "Nexus",
    template: `${COMMON.replace("$status", "$& $content_length")} $request_time_ms "$http_user_agent" [$thread]`,
  },
  {
    name: "Gin",
    template: "[GIN] $time_local | $status | $request_time | $remote_addr | $request_method $request_uri",
    maybeQuoted: ["request_uri"],
    time: "%Y/%m/%d - %H:%M:%S",
    isPadded: true,
  },
  {
    name: "Squid",
    template: `$msec $request_time_ms $remote_addr $cache_result/$status $bytes_sent $request_method $request_uri
      $remote_user $hierarchy/$upstream_addr $content_type`,
    isPadded: true,
    isOpen: true,
  },
  bunny("|$extended"),
  bunny(""),
];

/**
 * A line in one of these also fits another format, or is what a damaged line looks like. So a file is read in one only
 * if its values then look more like what they claim to be. On a tie, the earlier is chosen.
 */
const LOOKALIKE_ENTRIES: readonly (readonly Entry[])[] = [
  ...Object.entries({
    // gunicorn has no client on a Unix socket.
    clientless: "- $remote_user",
    "host-second": "$remote_addr $host $remote_user",
    "forwarded-second": "$remote_addr $http_x_forwarded_for $remote_user",
    "forwarded-first": "$http_x_forwarded_for $remote_addr $remote_ident $remote_user",
    "quoted-forwarded-first": '"$http_x_forwarded_for" $remote_addr $remote_ident $remote_user',
    "client-and-host": "$remote_addr $host $remote_ident $remote_user",
    "client-and-forwarded": "$remote_addr $http_x_forwarded_for $remote_ident $remote_user",
    "client-and-quoted-forwarded": '$remote_addr "$http_x_forwarded_for" $remote_ident $remote_user',
    "Elastic Beanstalk": "$remote_addr ($http_x_forwarded_for) $remote_ident $remote_user",
    "forwarded-third": "$remote_addr - $http_x_forwarded_for - $remote_user",
    "bracketed-forwarded-third": "$remote_addr - [$http_x_forwarded_for] - $remote_user",
    "vhost-and-forwarded": "$virtual_host $remote_addr $http_x_forwarded_for $remote_ident $remote_user",
    "vhost-and-port": "$virtual_host $server_port $remote_addr $remote_ident $remote_user",
    labelled: "$label $remote_addr $remote_ident $remote_user",
    aiohttp: "$remote_addr",
  }).map(([name, start]) => {
    const [combined, common] = withStart(name, start);
    const main = { name: `${name} main`, template: `${combined.template} "$http_x_forwarded_for"` };
    return start.includes("forwarded") ? [combined, common] : [combined, common, main];
  }),
  withHeaders("padded", COMMON, true),
  withHeaders("quoted-client", COMMON.replace("$remote_addr", '"$&"')),
  withHeaders("quoted-status", COMMON.replace("$status", '"$&"')),
  withBeforeRequest("host-before-request", "$host"),
  withHeaders(
    "WordOps",
    '$remote_addr $upstream_response_time $upstream_cache_status [$time_local] $host "$request" $status $body_bytes_sent',
  ),
  withBeforeRequest("field-before-request", "$before_request"),
  withBeforeRequest("fields-before-request", "$before_request_1 $before_request_2"),
  [{ name: "common with agent", template: `${COMMON} "$http_user_agent"`, isOpen: true }],
  [{ name: "common with referer", template: `${COMMON} "$http_referer"` }],
  [{ name: "combined with agent first", template: `${COMMON} "$http_user_agent" "$http_referer"`, isOpen: true }],
  [{ name: "combined with 1 more field", template: `${COMBINED} "$extra_1"` }],
  [{ name: "combined with host", template: `${COMBINED} "$host"` }],
];

/** These servers quote or escape any other field that may hold a space. */
const WITH_SPACES = /^(remote_(addr|user)|upstream_(addr|status|response_\w+)|http_x_forwarded_for|reason)$/;

function tokensFor({ template, later = "", maybeQuoted = [], time }: Entry): Token[] {
  const tidy = (text: string) => tokensOf(text.replace(/\s+/g, " ").trim());
  // The last field of `template` is the last but one of its tokens.
  const firstEnd = tidy(template).length - 2;
  return tidy(`${template} ${later}`).map((token, i, all): Token => {
    if (typeof token === "string") return token;
    const shape = maybeQuoted.includes(token.variable)
      ? "maybeQuoted"
      : WITH_SPACES.test(token.variable)
        ? undefined
        : "word";
    const pattern = token.variable === "time_local" ? time : undefined;
    return { ...token, shape, pattern, mayEnd: i >= firstEnd && i < all.length - 2 };
  });
}

const tokensByFormat = new Map<LineFormat, readonly Token[]>();

function compile(entry: Entry): LineFormat {
  const tokens = tokensFor(entry);
  const format = { ...compileFormat(entry.name, tokens), isOpen: entry.isOpen, isPadded: entry.isPadded };
  tokensByFormat.set(format, tokens);
  return format;
}

export const COMMONEST_FORMATS: readonly LineFormat[] = ENTRIES.map(compile);
export const RARER_FORMATS: readonly LineFormat[] = RARER_ENTRIES.map(compile);
export const KNOWN_FORMATS: readonly LineFormat[] = [...COMMONEST_FORMATS, ...RARER_FORMATS];
export const LOOKALIKES: readonly (readonly LineFormat[])[] = LOOKALIKE_ENTRIES.map((family) => family.map(compile));

/** Each of those formats, with the tokens that it was compiled from. */
export const KNOWN_TOKENS: ReadonlyMap<LineFormat, readonly Token[]> = tokensByFormat;
