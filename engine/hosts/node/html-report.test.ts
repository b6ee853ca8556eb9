import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "../../notebook/document/document";
import { withoutFolders } from "../../notebook/share/folders";
import { folderWith } from "../../testing/folder";
import { pathsAmong } from "./html-report";

test.each([
  ["a file", "FOLDER/shop/a.log", "FOLDER/shop/a.log:3", "a.log:3"],
  ["an option's value", "--log=FOLDER/shop/a.log", '"FOLDER/shop/a.log" ends early.', '"a.log" ends early.'],
  ["a cluster's name for it", "FOLDER/shop/a.log", "file://FOLDER/shop/a.log", "a.log"],
  ["a pattern", "FOLDER/shop/*.log", "FOLDER/shop/*.log has FOLDER/shop/a.log", "*.log has a.log"],
  ["a folder", "FOLDER/shop/", "FOLDER/shop has FOLDER/shop/a.log", "shop has a.log"],
  ["a URL's path", "/api/orders", "/api/orders/7", "/api/orders/7"],
  ["a URL's path that is also a folder", "/tmp", "/tmp/shell.php", "/tmp/shell.php"],
])("a report shows %s from the command line without folders", async (_, arg, text, expected) => {
  const folder = folderWith({ "shop/a.log": "" });
  const outputs = [{ kind: "text" as const, text: text.replaceAll("FOLDER", folder) }];
  const paths = await pathsAmong([arg.replace("FOLDER", folder)]);
  const { paragraphs } = withoutFolders(newNotebook({ paragraphs: [newParagraph({ outputs })] }), paths);
  expect(paragraphs[0].outputs).toMatchObject([{ text: expected }]);
});
