// Moving a plant: the porting report, a driver's names, and the listing of an OpenBAS script.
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

test("a device type and its telegrams go by their names in the browser's language", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t), { locale: "sv-SE" });
  await ide.importFiles(page, {
    "plantroom.toml": `format = 1\n[buses.line]\n[devices.Duct]\nbus = "line"\nsource = "probe.upg"\n`,
    "probe.upg": `DEVICETYPE Probe NAMED "Duct probe" | (sv) "Kanalgivare" IS
      PUBLIC Leak : "Leak" SCIENTIFIC;
      TELEGRAM T NAMED "Reading" | (sv) "Avläsning" IS QUESTION DATA[0] := 1; ANSWER TIMEOUT 9 END;
      SCHEDULER BEGIN Leak := 0.0000125; END;
    END;`,
  });
  await button(page, "Devices").click();
  const card = page.getByRole("article", { name: "Duct" });
  await card.getByText("Kanalgivare").waitFor();
  await button(page, "Step").click();
  await eventually(() => ide.valueOf(page, "Duct.Leak"), "1.250e-5");
  await button(page, "Edit Duct").click();
  await page.getByLabel("Send Avläsning every").waitFor();
});

test("a script's listing leads to the line that sets an object, and is saved", async (t) => {
  const script = "DEFINE BO_1 = FAN\nRES_FLT_41 = AI_1\nIF RES_FLT_41 > 20 THEN FAN = ON\n";
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, { "script_1.txt": script });
  await eventually(() => ide.editorText(page), script);
  await button(page, "Listing").click();
  const dialog = page.getByRole("dialog", { name: "Listing" });
  await dialog.getByText("only with a dual core").waitFor();
  await assertAccessible(page, "dialog");
  assert.match(await savedText(page, dialog), /BO_1 +FAN +3\n/);

  const row = dialog.getByRole("table", { name: "Objects" }).getByRole("row", { name: /^BO_1/ });
  await button(row, "script_1.txt:3").click();
  await dialog.waitFor({ state: "detached" });
  await eventually(() => cursorLine(page), 3);
});
