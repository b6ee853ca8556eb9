import { expect, test } from "vitest";
import { ruleFor, ruleSnippets, servedPath } from "./path-rules";

test.each([
  ["//xmlrpc.php", "/xmlrpc.php"],
  ["/blog/.././%78mlrpc.php", "/xmlrpc.php"],
  ["/a%2Fb//c/", "/a/b/c/"],
  ["/a/..", "/"],
  [String.raw`/caf\xC3\xA9`, "/café"],
  ...["/../etc/passwd", "*", "", "/a%0Ab", "/a%00", "/%zz", "/%E2%80%AE", "/%FF", `/${"a".repeat(200)}`].map(
    (target) => [target, undefined],
  ),
])("a server takes %j for %j", (target, path) => {
  expect(servedPath(target as string)).toBe(path);
});

test.each([
  ["/xmlrpc.php", "guessing passwords", { exists: true }, "deny"],
  ["/xmlrpc.php", "flooding", { exists: true, hasApps: true }, "page"],
  ["/.env", "probing", { exists: true }, "deny"],
  ["/vendor/phpunit/phpunit/src/Util/PHP/eval-stdin.php", "probing", {}, "deny"],
  ["/phpmyadmin/", "probing", { exists: true }, "login"],
  ["/wp-login.php", "probing", {}, "login"],
  ["/enter", "guessing passwords", { exists: true }, "login"],
  ["/search", "probing", { exists: true }, "page"],
  ["/missing", "flooding", {}, "page"],
  ["/", "probing", {}, "page"],
  ["/", "guessing passwords", {}, "page"],
])("%s, under %s and with %j, gets the rule for %s", (path, abuse, use, kind) => {
  expect(ruleFor(path, [abuse], { exists: false, hasApps: false, ...use }).kind).toBe(kind);
});

test("what cannot hold a rule says where to make one", () => {
  const flood = [ruleFor("/", ["flooding"], { exists: true, hasApps: false })];
  for (const format of ["apache", "nftables", "plain"] as const) {
    expect(ruleSnippets(format, flood)).toEqual({ snippets: [], advice: expect.stringContaining("CDN") });
  }
});
