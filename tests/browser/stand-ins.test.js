// Wiring a script's wireless and NX points to a real device, with the project of the manual's page.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";
import { assertAccessible } from "./phone.js";

const manual = readFileSync(`${ide.root}/docs/stand-ins.md`, "utf8");
const listing = (fence) => manual.split("```" + fence + "\n")[1].split("```")[0];

test("a script's points are wired on the Wiring page, and their devices then show as wired", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, {
    "plantroom.toml": listing("toml").split("[wires]")[0],
    "script_1.txt": listing("openbas"),
  });
  await button(page, "Wiring").click();
  const pin = (side, end) => page.locator(`.pin[data-side="${side}"][data-end="${end}"]`);
  for (const [source, sink] of [
    ["Panel.Temp", "Main.ROOM"],
    ["Main.HEATER", "Panel.Relay"],
  ]) {
    await ide.drag(page, pin("output", source), pin("input", sink));
    const isWired = (project) => project.includes(`"${sink}" = "${source}"`);
    await eventually(() => ide.stored(page, "plantroom.toml"), isWired);
  }

  await button(page, "Step").click();
  await page.locator('.live[data-value="Main.NX_100.HEATER"]').waitFor();

  await button(page, "Devices").click();
  const card = page.getByRole("article", { name: "Main.Wireless_1" });
  await card.getByText("Wires stand in for it").waitFor();
  await card.getByText("OK", { exact: true }).waitFor();
  assert.equal(await card.getByLabel("Simulated fault").count(), 0);
  assert.equal(await ide.row(page, "Main.Wireless_1.ROOM").getByRole("textbox").count(), 0);
  await assertAccessible(page, "article");
});
