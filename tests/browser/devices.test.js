// The Devices page, against the simulator's virtual devices.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, valueOf } from "./harness.js";

async function openExample(t, name, options) {
  const page = await ide.openIde(t, await ide.startStaticServer(t), options);
  await ide.projectMenu(page, name);
  await button(page, "Devices").click();
  return page;
}

const card = (page, name) => page.getByRole("article", { name });

test("a device is added, filled from a vendor's list and simulated", async (t) => {
  const page = await openExample(t, "Boiler room");
  await button(page, "Add device").click();
  await ide.fill(page, { Name: "Boiler", "Unit id": "300" });
  await button(page.getByRole("dialog"), "Add").click();
  await page.getByText("must be a whole number from 0 to 255").waitFor();
  await ide.fill(page, { "Unit id": "3" });
  await ide.submit(page, "Add");

  const csv = "Register;Name;Type;Scale;Unit\n30011;Flow;int16;0,1;°C\n30012;Serial;string;;\n";
  const file = { name: "list.csv", mimeType: "", buffer: Buffer.from(csv, "latin1") };
  await ide.chooseFiles(page, () => button(page, "Import CSV").click(), file);
  await button(page.getByRole("dialog"), "Import").click();
  await page.getByText("Say how the list numbers its registers").waitFor();
  await page.getByLabel("4xxxx").check();
  await page.getByRole("table", { name: "Preview" }).getByText("input 10").waitFor();
  await page.getByText("1 marked in red will be left out").waitFor();
  await ide.submit(page, "Import");

  await ide.setValue(page, "Boiler.Flow", "61.54");
  await button(page, "Run").click();
  await eventually(() => valueOf(page, "Boiler.Flow"), "61.5");
  await card(page, "Boiler").getByText("OK", { exact: true }).waitFor();
  await button(page, "plantroom.toml").click();
  const text = await ide.editorText(page);
  assert.match(text, /# A model of the house/);
  assert.match(
    text,
    /\[devices\.Boiler\.registers\]\nFlow = \{ table = "input", address = 10, .*"°C"/,
  );
});

test("a simulated fault fails the device, marks its values and shows on the monitor", async (t) => {
  const page = await openExample(t, "Modbus meter");
  await page.getByRole("tab", { name: "Bus monitor" }).click();
  await button(page, "Step").click();
  const monitor = page.getByRole("table", { name: "Bus monitor" });
  await monitor.getByText("unit 1: read input 0–9").waitFor();

  await card(page, "Meter").getByLabel("Simulated fault").selectOption("Wrong checksum");
  for (let step = 0; step < 5; step++) await button(page, "Step").click();
  await card(page, "Meter").getByText("FAILED", { exact: true }).waitFor();
  await monitor.getByText("checksum is wrong").first().waitFor();
  await ide.row(page, "Meter.Power").getByText("failed").waitFor();
  await ide.row(page, "Limit.Power").getByText("default").waitFor();
  assert.equal(await valueOf(page, "Limit.Power"), "99.0");
});

test("the probe shows one read in every byte order", async (t) => {
  const page = await openExample(t, "Modbus meter");
  await button(page, "Probe").click();
  await page.getByRole("dialog").getByLabel("Table").selectOption("input");
  await ide.fill(page, { "Address, from 0": "64" });
  await button(page, "Read").click();
  const cells = page.getByRole("row", { name: /^uint32/ }).getByRole("cell");
  await cells.first().waitFor();
  assert.deepEqual(await cells.allTextContents(), [
    "3639083035",
    "1825000",
    "3906476800",
    "453044440",
  ]);
  await ide.fill(page, { "Address, from 0": "500" });
  await button(page, "Read").click();
  await page.getByText("the device has no such address").waitFor();
});

test("a scripted device shows its values by node, in the browser's language", async (t) => {
  const page = await openExample(t, "M-Bus heat meters", { locale: "sv-SE" });
  await button(page, "Run").click();
  const headings = () => card(page, "North").locator("th").allTextContents();
  await eventually(() => valueOf(page, "North.Energy"), "12345");
  assert.deepEqual(await headings(), [
    "Heat",
    "Energi",
    "Effekt",
    "Temperatures",
    "Framledning",
    "Retur",
    "Settings",
    "Primäradress",
  ]);

  await button(page, "Add device").click();
  await page.getByRole("dialog").getByLabel("Type").selectOption("HeatMeter");
  await button(page, "Next").click();
  await ide.fill(page, { Name: "East", Address: "3" });
  await ide.submit(page, "Add");
  await eventually(() => valueOf(page, "East.Address"), "3");
  await card(page, "East").getByText("FAILED", { exact: true }).waitFor();
});
