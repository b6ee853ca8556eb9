import { expect, test } from "vitest";
import { fileLabels } from "./file-labels";

test.each([
  [["logs/access.log"], ["./logs/access.log"], []],
  [["logs/access.log"], ["logs"], []],
  [["var/web1/access.log", "var/web2/access.log"], [], ["web1/access.log", "web2/access.log"]],
  [["logs/access.log", "logs/access.log.1"], [], ["access.log", "access.log.1"]],
  [["web1/access.log"], ["web1/access.log", "web2/access.log"], ["web1/access.log"]],
  [["web1/access.log"], ["web*/access.log"], ["web1/access.log"]],
  [["web1/var/log/nginx/access.log", "web2/var/log/nginx/access.log"], [], ["web1…", "web2…"]],
  [["example.com-access.log.1", "example.com-access.log.2"], [], ["….com-access.log.1", "….com-access.log.2"]],
])("the files %j, read as %j, are labelled %j", (files, readPaths, labels) => {
  expect([...fileLabels(files, readPaths).values()]).toEqual(labels);
});
