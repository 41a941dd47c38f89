// Moving a plant: the porting report.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";
import { assertAccessible } from "./phone.js";

const fan = `APPLICATION Fan
  INPUTS Demand; OUTPUTS Steps;
  ROUTINE Main BEGIN
${"    Steps <- ROUND(Demand);\n".repeat(300)}    Steps <- Demand MOD 4;
  END;
END APPLICATION;
`;

const cursorLine = (page) =>
  page.locator(".CodeMirror").evaluate(({ CodeMirror: editor }) => editor.getCursor().line + 1);

async function savedText(page, scope) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    button(scope, "Save as text").click(),
  ]);
  return fs.readFileSync(await download.path(), "utf8");
}

test("the report folds many uses, leads to each line, follows edits, and is saved and printed", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, { "fan.upg": fan });
  await eventually(() => ide.editorText(page), fan);
  await button(page, "Porting").click();
  await page.getByText("301 lines rest on").waitFor();
  const rounding = page.getByRole("article", { name: "Rounding of halves" });
  assert.equal(await rounding.getByRole("listitem").count(), 5);
  await assertAccessible(page, ".porting");

  assert.match(await savedText(page, page), /fan\.upg:304:21: Steps <- Demand MOD 4;/);
  await page.emulateMedia({ media: "print" });
  const paper = await page.locator("body").innerText();
  assert.match(paper, /^Porting report: [^]*To verify:[^]*fan\.upg:303/);
  assert.doesNotMatch(paper, /Save as text|Show 295/);
  await page.emulateMedia({ media: "screen" });

  await button(rounding, "Show 295 more").click();
  await button(rounding, "fan.upg:200").click();
  await eventually(() => cursorLine(page), 200);

  await ide.select(page, "MOD 4");
  await page.keyboard.type("+ Missing");
  await button(page, "Porting").click();
  await page.getByText("300 lines rest on").waitFor();
  await page.getByText("covers only what could be read").waitFor();
});
