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
}>;

const COMMON = '$remote_addr $remote_ident $remote_user [$time_local] "$request" $status $body_bytes_sent';
const COMBINED = `${COMMON} "$http_referer" "$http_user_agent"`;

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

/** The formats that are recognised by their lines alone. W3C's declare themselves, and JSON's are in `json.ts`. */
const ENTRIES: readonly Entry[] = [
  { name: "combined", template: COMBINED, isOpen: true },
  { name: "common", template: COMMON, isOpen: true },
  { name: "nginx main", template: `${COMBINED} "$http_x_forwarded_for"` },
  { name: "vhost combined", template: `$virtual_host ${COMBINED}`, isOpen: true },
  { name: "vhost common", template: `$virtual_host ${COMMON}`, isOpen: true },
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

/** These servers quote or escape any other field that may hold a space. */
const WITH_SPACES = /^(remote_(addr|user)|upstream_(addr|status|response_\w+))$/;

function tokensFor({ template, later = "", maybeQuoted = [] }: Entry): Token[] {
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
    return { ...token, shape, mayEnd: i >= firstEnd && i < all.length - 2 };
  });
}

/** Each known format, with the tokens that it was compiled from. */
export const KNOWN_TOKENS: ReadonlyMap<LineFormat, readonly Token[]> = new Map(
  ENTRIES.map((entry) => {
    const tokens = tokensFor(entry);
    return [{ ...compileFormat(entry.name, tokens), isOpen: entry.isOpen }, tokens];
  }),
);

export const KNOWN_FORMATS: readonly LineFormat[] = [...KNOWN_TOKENS.keys()];
