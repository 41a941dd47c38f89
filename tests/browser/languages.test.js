// What the IDE offers for the vendors' languages, alone and together.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";

async function pumpStation(t) {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.projectMenu(page, "Pump station");
  await ide.row(page, "Well.Level").waitFor();
  return page;
}

const openFile = (page, name) => page.getByRole("navigation").getByText(name).first().click();

test("a blocked pump passes through three languages to an alarm and a text", async (t) => {
  const page = await pumpStation(t);
  await ide.setValue(page, "Well.Blocked", "1");
  await page.getByLabel("Speed").selectOption({ index: 2 });
  await button(page, "Run").click();
  await page.getByRole("tab", { name: "Alarms" }).click();
  await page.getByText("The pump gives no flow").waitFor();
  await page.getByRole("tab", { name: "Outbox" }).click();
  await page.getByText(/The well stands at 2\d\d cm/).waitFor();
  assert.equal(await ide.valueOf(page, "Report.CHANNEL[10]"), "1");
  await openFile(page, "level.txt");
  await page.locator(".cm-builtin", { hasText: "PARAMVAL" }).waitFor();
  await ide.select(page, "VARGEVAR V0 V2");
  await page.locator('[data-text^="C0 1 · V0 "]').first().waitFor({ state: "attached" });
});

test("an SPL action is raised by hand", async (t) => {
  const page = await pumpStation(t);
  await button(page, "Step").click();
  assert.equal(await ide.valueOf(page, "Guard.Fault"), "0");
  await button(page, "Raise Guard.Checking").click();
  await button(page, "Step").click();
  await eventually(() => ide.valueOf(page, "Guard.Fault"), "1");
});

test("a WMPro alias is reconnected from the table, and another is added", async (t) => {
  const page = await pumpStation(t);
  await openFile(page, "report.gps");
  await button(page, "Aliases").click();
  await page.getByLabel("Object of Pump").selectOption("CHANNEL[7]");
  await ide.fill(page, { "New alias": "Limit" });
  await page.getByLabel("Object of the new alias").selectOption("PARAMETER[3]");
  await ide.submit(page, "Save");
  assert.match(await ide.editorText(page), /Pump = CHANNEL\[7\]; +% On.*Limit = PARAMETER\[3\];/s);
});
