import { expect, test } from "vitest";
import { shortNames } from "./short-names";

test.each([
  [
    ["/var/log/a.log", "/home/ann/b.log"],
    ["a.log", "b.log"],
  ],
  [
    ["/home/ann/web1/a.log", "/home/ann/web2/a.log", "/tmp/b.log"],
    ["web1/a.log", "web2/a.log", "b.log"],
  ],
  [
    ["/srv/x/logs/a", "/srv/y/logs/a"],
    ["x/logs/a", "y/logs/a"],
  ],
  [
    ["/a", "/x/a"],
    ["a", "x/a"],
  ],
  [
    ["C:\\logs\\x\\a", "C:\\logs\\y\\a"],
    ["x/a", "y/a"],
  ],
])("%j keep only the folders that tell them apart", (paths, names) => {
  expect(shortNames(paths)).toEqual(names);
});
