import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "../document/document";
import { maskedForSharing } from "./masked";

const files = ["secretdir/web1/access.log", "secretdir/web2/access.log"].map((path) => ({ path }));

test.each([
  ["secretdir", "access.log and 1 more"],
  ["secretdir (copy)", "access.log and 1 more"],
  ["secretdir/web2/access.log and 1 more", "access.log and 1 more"],
  ["Friday's outage", "Friday's outage"],
])("a notebook called %s is shared as %s", (title, expected) => {
  expect(maskedForSharing(newNotebook({ title, files })).title).toBe(expected);
});

test("a search for a file keeps its column, and follows the file to its new name", () => {
  const paragraphs = [newParagraph({ text: 'logs.search("-_file:secretdir/web2/access.log")' })];
  const shared = maskedForSharing(newNotebook({ files, paragraphs }));
  expect(shared.files[1].path).toBe("2-access.log");
  expect(shared.paragraphs[0].text).toBe('logs.search("-_file:2-access.log")');
});
