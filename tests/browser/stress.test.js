// The stress test, from its button to "why".
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";

const HEAT = `APPLICATION Heat
  INPUTS Room;
  OUTPUTS Heater;
  ROUTINE Control
  BEGIN
    Heater <- Room < 20;
  END;
END APPLICATION;
`;
const HOUSE = `APPLICATION House
  INPUTS Heater;
  OUTPUTS Room;
  ROUTINE Model
  BEGIN
    Room <- Room + (5 + 60 * Heater - Room) / 200;
  END;
END APPLICATION;
`;
const MANIFEST = `format = 1
programs.Heat.source = "heat.upg"
programs.House = { source = "house.upg", model = true }
channels."Heat.Room".sensor = { open = 250, shorted = -60 }
wires = { "Heat.Room" = "House.Room", "House.Heater" = "Heat.Heater" }
`;

async function stressPage(t, rules) {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  const files = { "plantroom.toml": MANIFEST, "heat.upg": HEAT, "house.upg": HOUSE };
  await ide.importFiles(page, { ...files, "rules.scenario": rules });
  await ide.row(page, "Heat.Heater").waitFor();
  await button(page, "Stress test").click();
  return page;
}

test("the button finds a broken rule, which opens at the breach with why", async (t) => {
  const page = await stressPage(t, "rule No overheating: never Heat.Heater and House.Room > 35\n");
  await button(page, "Run the stress test").click();
  await page.getByText("The rule “No overheating” can be broken").waitFor();
  assert.match(
    await page.getByLabel("Scenario", { exact: true }).textContent(),
    /\nfail Heat.Room shorted\nwait/,
  );

  await page.getByText("Heat.Heater stays on, and nobody is told").waitFor();
  const download = page.waitForEvent("download");
  await button(page, "Export for the handover").click();
  const handover = fs.readFileSync(await (await download).path(), "utf8");
  assert.match(handover, /Sensor Heat.Room is shorted.*stays on, and nobody is told/);

  await button(page, "Go to the breach").click();
  await page.getByText("The rule “No overheating” is broken here").waitFor();
  const why = page.getByRole("article", { name: "Heat.Heater" });
  await why.getByText("Heater <- Room < 20").waitFor();
  await button(why, "Heat.Room = -60").click();
  await page.getByRole("article", { name: "Heat.Room" }).getByText("sensor has failed").waitFor();

  await button(page, "Stress test").click();
  await button(page, "Keep as a scenario").click();
  await button(page, "Scenarios").click();
  await button(page, "Run all").click();
  await page.getByText("1 of 1 failed").waitFor();
});

test("a long search shows its progress, and Cancel ends its workers", async (t) => {
  const page = await stressPage(t, "rule Not boiling: never House.Room > 99\n");
  const idleWorkers = page.workers().length;
  await page.getByLabel("Search for").selectOption("10 min");
  await button(page, "Run the stress test").click();
  await eventually(
    () => page.getByLabel("Progress of the stress test").evaluate((bar) => bar.value),
    (share) => share > 0,
  );
  assert.ok(page.workers().length > idleWorkers);
  await button(page, "Cancel").click();
  await button(page, "Run the stress test").waitFor();
  await eventually(() => page.workers().length, idleWorkers);
});

test("a search that finds nothing says that this is no proof, and a wrong rule is refused", async (t) => {
  const page = await stressPage(t, "rule Not boiling: never House.Room > 99\n");
  await button(page, "Run the stress test").click();
  await page.getByText("That is no proof that none can be.").waitFor({ timeout: 60_000 });
  await page.getByText("2 of 2 lines were reached").waitFor();

  const wrong = await stressPage(t, "rule Not boiling: never House.Rom > 99\n");
  await button(wrong, "Run the stress test").click();
  await wrong.getByRole("alert").getByText("did you mean House.Room?").waitFor();
});
