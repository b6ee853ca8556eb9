import { expect, test } from "vitest";
import { filterLabel, searchTextOf } from "./chips";

const call = (given: { sql?: string; search?: string }) => ({ code: "code", start: 0, end: 0, ...given });
const between = (from: string, to: string) => `ts >= TIMESTAMP '${from}' AND ts < TIMESTAMP '${to}'`;
const NEW_YORK = "America/New_York";

test.each([
  ["ip_address = '1.2.3.4'", "client is 1.2.3.4"],
  ["status_class(response_code) IS DISTINCT FROM '2xx'", "status is not 2xx"],
  ["route(endpoint) = '/a/:id'", "route is /a/:id"],
  ["ip_country(ip_address) = 'DE' AND cdn_name(ip_address) IS NULL", "country is Germany and client is no CDN"],
  ["referer IS NULL", "referer is missing"],
  ["user_agent = ''", "agent is ''"],
  ["content_size >= 100 AND content_size < 200", "size is 100 to under 200"],
  ["response_code BETWEEN 400 AND 499", "status is 4xx"],
  ["(response_code >= 500 AND response_code < 600) IS NOT TRUE", "status is not 5xx"],
  ["response_code BETWEEN 400 AND 404", "status is 400 to 404"],
  ["content_size BETWEEN 400 AND 499", "size is 400 to 499"],
  ["(a IS DISTINCT FROM 1 AND a IS DISTINCT FROM 2) IS NOT TRUE", "a is one of 1, 2"],
  ["((a = 1 OR b = 2) AND c IS DISTINCT FROM 3) IS NOT TRUE", "without: (a is 1 or b is 2), except where c is 3"],
  ["(endpoint IS NOT NULL AND route(endpoint) IS DISTINCT FROM '/a') IS NOT TRUE", "route is missing or /a"],
  ["(a = 1 OR b = 2) IS NOT TRUE", "without: a is 1 or b is 2"],
  ["(method = 'GET' OR method = 'PUT') IS NOT TRUE", "method is none of GET, PUT"],
  ["method NOT IN ('GET', 'PUT')", "method is none of GET, PUT"],
  ["NOT is_asset(endpoint) AND (a = 1 OR b > 2)", "endpoint is not an asset and (a is 1 or b is above 2)"],
  [
    "(client_kind(user_agent) = 'browser' AND coalesce(ua_os(user_agent), 'Other') = 'Other') IS NOT TRUE",
    "without: kind of client is browser and system is Other",
  ],
  ["endpoint IS NOT NULL AND route(endpoint) = '/a' AND host IS NOT NULL", "route is /a and host is not missing"],
  [
    "nvl(method, 'malformed') IN ('a', 'b', 'c') OR nvl(method, 'malformed') IS NULL",
    "method is one of a, b and 2 more",
  ],
  ["if(referer IN ('-', ''), NULL, referer) = 'x'", "referer is x"],
  ["ts < TIMESTAMP '2025-01-29 07:00' OR ts >= TIMESTAMP '2025-01-29 08:00'", "not 29 Jan, 07:00 to 08:00"],
  ["(a IS NOT NULL AND (a IN (1, 2)) IS NOT TRUE) IS NOT TRUE", "a is missing or one of 1, 2"],
  ["flag AND length(a) % 2 = 0", "flag and length(a) % 2 is 0"],
  [between("2025-01-29 12:00", "2025-01-29 13:00"), "29 Jan, 12:00 to 13:00"],
  [between("2025-01-29 17:00:00Z", "2025-01-29 17:00:30Z"), "29 Jan, 12:00:00 to 12:00:30"],
  [`(${between("2025-01-29 23:00", "2025-01-30 00:00")}) IS NOT TRUE`, "not 29 Jan, 23:00 to 24:00"],
  [between("2025-01-29 22:00", "2025-01-30 02:00"), "29 Jan, 22:00 to 30 Jan, 02:00"],
  [between("2024-12-31", "2025-01-02"), "31 Dec 2024 to 1 Jan 2025"],
  [between("2025-11-02 01:00:00-04:00", "2025-11-02 01:00:00-05:00"), "2 Nov, 01:00 -04:00 to 01:00 -05:00"],
  ["to_date(ts) = DATE '2025-03-09'", "9 Mar"],
  ["date_trunc('HOUR', ts) IS DISTINCT FROM TIMESTAMP '2025-01-29 07:00'", "not 29 Jan, 07:00 to 08:00"],
  ["ts < TIMESTAMP '2025-01-29 07:00'", "time is before 29 Jan, 07:00"],
  ["paid = DATE '2025-03-09'", "paid is 9 Mar"],
  ["n <", "n <"],
])("the filter %s reads as %s", (sql, words) => expect(filterLabel(call({ sql }), NEW_YORK)).toBe(words));

test.each([
  ["xmlrpc status:2xx -ip:162.158.0.0/15", "“xmlrpc”, status is 2xx, client is not in 162.158.0.0/15"],
  ['-"a b" agent:*bot* -referer:*', "without “a b”, agent matches *bot*, referer is missing"],
  ["ts:2025-01-29T17Z content_size:>=5", "29 Jan, 12:00 to 13:00, size is at least 5"],
  ["ts:<=2025-01-29", "time is before 30 Jan"],
  ['"open', '"open'],
])("the search %s reads as %s", (search, words) => expect(filterLabel(call({ search }), NEW_YORK)).toBe(words));

test.each([
  ["user_agent IS DISTINCT FROM 'a b'", '-agent:"a b"'],
  ["status_class(response_code) = '5xx' AND route(endpoint) = '/a'", "status:5xx route:/a"],
  ["referer IS NULL", "-referer:*"],
  [between("2025-01-29 12:00:00Z", "2025-01-29 13:00:00Z"), "ts:>=2025-01-29T12:00:00Z ts:<2025-01-29T13:00:00Z"],
  ["nvl(method, 'malformed') = 'POST'", "method:POST"],
  ["nvl(method, 'malformed') = 'malformed'", undefined],
  ["endpoint = '*'", undefined],
  ["ua_os(user_agent) = 'Linux'", undefined],
  ["(a = 1 AND b = 2) IS NOT TRUE", undefined],
])("the filter %s goes back to the bar as %s", (sql, text) => expect(searchTextOf(call({ sql }))).toBe(text));
