// What the IDE shows while a device is dead.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";

const FILES = {
  "plantroom.toml": `format = 1
buses.rs485 = {}
programs.Heat = { source = "heat.upg", on_bad_input = "hold" }
programs.Trim = { source = "trim.fbd", on_bad_input = "run" }
[devices.Panel]
bus = "rs485"
unit = 1
registers.Room = { address = 0 }
registers.Setpoint = { address = 4, access = "write" }
simulation.values.Room = 21
[wires]
"Heat.Room" = "Panel.Room"
"Heat.Spare" = { source = "Panel.Room", default = 5 }
"Trim.Room" = "Panel.Room"
`,
  "heat.upg": `APPLICATION Heat
  INPUTS Room; Spare;
  OUTPUTS Heater;
  ROUTINE Run BEGIN Heater <- Room < Spare; END;
END APPLICATION;
`,
  "trim.fbd": `format = 1
name = "Trim"
blocks = { Room = "input", Out = "output" }
wires = { Out = "Room" }
`,
};

async function step(page, seconds) {
  for (let second = 0; second < seconds; second++) await ide.button(page, "Step").click();
}

async function rightEdge(locator) {
  const box = await locator.boundingBox();
  return box.x + box.width;
}

test("a dead device shows in the list, the editor and the canvas, and nothing is crowded out", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, FILES);
  await page.locator(".tree").getByText("trim.fbd").waitFor();
  await ide.button(page, "Devices").click();
  await step(page, 2);
  await page.getByLabel("Simulated fault").selectOption("Silent");
  await step(page, 6);
  await ide.setValue(page, "Panel.Setpoint", "19");
  await step(page, 1);

  await page.getByText("holds its outputs for lack of Heat.Room").waitFor();
  assert((await rightEdge(ide.button(page, "Stop Heat"))) <= page.viewportSize().width);
  const tags = ide.row(page, "Panel.Setpoint").locator(".tag");
  await ide.eventually(async () => (await tags.allTextContents()).join(), "pending");

  await page.getByRole("tab", { name: /Alarms/ }).click();
  const tools = await page.locator(".dock .tab-tool").boundingBox();
  assert((await rightEdge(page.locator(".dock > header .origin"))) <= tools.x);

  await page.locator(".tree").getByText("heat.upg").click();
  await page
    .locator('.line-values[data-text="Room 21 (failed) · Spare 5 (default)"]')
    .waitFor({ state: "attached" });
  await page.locator(".tree").getByText("trim.fbd").click();
  await page.locator(".canvas text.bad").getByText("failed").waitFor();
});
