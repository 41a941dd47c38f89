// Register lists and loggers' files, and many like devices.
import assert from "node:assert/strict";
import { once } from "node:events";
import net from "node:net";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";
import { assertAccessible } from "./phone.js";

const METER = `format = 1
[buses.line]
[devices.Flat01]
bus = "line"
unit = 1
[devices.Flat01.registers]
Energy = { address = 100, unit = "kWh" }
`;

async function openDevices(t, manifest = METER) {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, { "plantroom.toml": manifest });
  await button(page, "Devices").click();
  await card(page, "Flat01").waitFor();
  return page;
}

const card = (page, name) => page.getByRole("article", { name, exact: true });
const dialog = (page) => page.getByRole("dialog");
const manifestOf = (page) => ide.stored(page, "plantroom.toml");
const holds = (page, text) =>
  eventually(
    () => manifestOf(page),
    (manifest) => manifest.includes(text),
  );

function pick(page, label, content) {
  const file = { name: "export.csv", mimeType: "", buffer: Buffer.from(content, "latin1") };
  return ide.chooseFiles(page, () => button(page, label).first().click(), file);
}

async function assertRefused(page, action, message) {
  await button(dialog(page), action).click();
  await dialog(page).getByRole("alert").getByText(message).waitFor();
}

async function freeAddress() {
  const server = net.createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return `127.0.0.1:${port}`;
}

test("a list is imported only once its factors and its byte order are answered", async (t) => {
  const page = await openDevices(t);
  const list = [
    "Adresse;Bezeichnung;Datentyp;Faktor;Einheit;Hinweistext;Ebene",
    "1;Vorlauf;INT16;10;°C;oben;2",
    "2;Menge;UINT32;1;l;;2",
    "4;Trimm;s8;1;;;2",
  ];
  await pick(page, "Import CSV", list.join("\r\n"));
  await page.getByText("These columns are not used: Hinweistext, Ebene").waitFor();
  assert.equal(await page.getByLabel("Meaning of Datentyp").inputValue(), "type");
  await page.getByLabel("Meaning of Hinweistext").selectOption("description");
  await page.getByText("These columns are not used: Ebene").waitFor();
  await page.getByLabel("1-based").check();
  await assertRefused(page, "Import", "may multiply or divide");
  await assertAccessible(page, "dialog");
  await page.getByLabel("Divide: Vorlauf is its register ÷ 10").check();
  await assertRefused(page, "Import", "Choose the byte order");
  await page.getByLabel("Byte order").selectOption("CDAB");
  await page.getByLabel("Type s8").selectOption("int16");
  await page.getByText("Registers to import: 3.").waitFor();
  await ide.submit(page, "Import");
  await holds(page, 'address = 0, type = "int16", scale = 0.1, unit = "°C", description = "oben"');
  await holds(page, 'address = 1, type = "uint32", order = "CDAB"');
});

test("a list in Windows-1250 is read once its code page is chosen", async (t) => {
  const page = await openDevices(t);
  await pick(page, "Import CSV", "Adres;Nazwa\n2;Moc ciep\xb3a\n");
  await page.getByText("choose its code page").waitFor();
  await page.getByLabel("Code page").selectOption("windows-1250");
  await page.getByLabel("0-based").check();
  await ide.submit(page, "Import");
  await ide.row(page, "Flat01.MocCiepła").waitFor();
});

test("a device that is there shows an open factor both ways", async (t) => {
  const address = await freeAddress();
  const agent = await ide.startAgent(t, ["--bus", `line=${address}`, "--bus", `far=${address}`]);
  const page = await ide.openIde(t, agent.link);
  await ide.importFiles(page, {
    "p.upg": "APPLICATION P PARAMETERS Volts; END APPLICATION;",
    "plantroom.toml": `format = 1
programs.P.source = "p.upg"
parameters."P.Volts".value = 2301
buses = { line.kind = "tcp", far.kind = "tcp" }
slaves.Real = { bus = "far", unit = 4, registers."P.Volts".address = 0 }
devices.Meter = { bus = "line", unit = 4, registers.Raw.address = 0 }`,
  });
  await ide.push(page);
  await eventually(() => agent.run("get", "Meter.Raw").trim(), "Meter.Raw=2301");
  await button(page, "Devices").click();
  await pick(page, "Import CSV", "Address,Name,Gain,Unit\n0,Volts,10,V\n");
  await page.getByLabel("0-based").check();
  const live = page.getByRole("region", { name: "Live readings" });
  await live.getByText("multiplied 23010 V").waitFor();
  await live.getByText("divided 230.1 V").waitFor();
  await assertAccessible(page, "dialog");
});

test("rows from a spreadsheet become registers, also without headings", async (t) => {
  const page = await openDevices(t);
  await button(page, "Paste rows").click();
  await ide.fill(page, { "Rows from a spreadsheet": "Flow\t3\t0,1\nReturn\t4\t0,1\n" });
  await page.getByLabel("0-based").check();
  await assertRefused(page, "Import", "No column is known to hold the addresses");
  for (const [index, meaning] of ["name", "address", "multiplier"].entries()) {
    await page.getByLabel(`Meaning of column ${index + 1}`).selectOption(meaning);
  }
  await ide.submit(page, "Import");
  await holds(page, 'Return = { table = "holding", address = 4, type = "uint16", scale = 0.1 }');
});

test("thirty like meters are made at once, and a change of their type reaches all", async (t) => {
  const page = await openDevices(t);
  await button(page, "Duplicate Flat01").click();
  await ide.fill(page, { Copies: "29", "First unit id": "1" });
  await assertRefused(page, "Duplicate", "already has the unit id 1");
  await ide.fill(page, { "First unit id": "2" });
  await dialog(page).getByRole("alert").waitFor({ state: "detached" });
  await page.getByText("Adds 29 devices, from Flat02 (unit 2) to Flat30 (unit 30).").waitFor();
  await assertAccessible(page, "dialog");
  await ide.submit(page, "Duplicate");
  await card(page, "Flat30").getByText("Modbus unit 30, FlatType").waitFor();

  await button(page, "Edit Flat07.Energy").click();
  await page.getByText("Energy, in every device of the type FlatType").waitFor();
  await ide.fill(page, { Unit: "MWh" });
  await ide.submit(page, "Save");
  await eventually(() => page.getByRole("article").getByText("MWh").count(), 30);
  await button(page, "Remove the type FlatType").click();
  await assertRefused(page, "Remove", "It is still in use");
});

test("a register table is kept as a type, for a new device and for pasted copies", async (t) => {
  const page = await openDevices(t);
  await button(page, "Keep as type").click();
  await ide.fill(page, { "Name of the type": "HeatMeter" });
  await ide.submit(page, "OK");
  await button(page, "Add device").click();
  await dialog(page).getByLabel("Type").selectOption("HeatMeter (register table)");
  await button(page, "Next").click();
  await ide.fill(page, { Name: "Hall", "Unit id": "9" });
  await ide.submit(page, "Add");
  await ide.row(page, "Hall.Energy").waitFor();

  await button(page, "Duplicate Hall").click();
  await ide.fill(page, { "Or paste rows of a name and a unit id": "Gym\t21\nPool\t17\n" });
  await ide.submit(page, "Duplicate");
  await card(page, "Pool").getByText("Modbus unit 17").waitFor();
  await page.getByText("Registers: 1. Devices: 4.").waitFor();
});

test("a logger's file is simulated once its columns and its dates are clear", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, {
    "a.upg": "APPLICATION Heat INPUTS Air; Water; END APPLICATION;",
    "plantroom.toml": 'format = 1\nprograms.Heat.source = "a.upg"',
  });
  await ide.row(page, "Heat.Air").waitFor();
  await button(page, "Scenarios").click();
  const log = [
    "Logger 7",
    "Datum;Uhrzeit;Au\xdfen [\xb0C];Water (\xb0C)",
    "03.02.2021;10:00:00;2,5;60",
    "03.02.2021;10:05:00;-7,5;61",
  ];
  await pick(page, "Import a log", log.join("\r\n"));
  await assertRefused(page, "Simulate", "No column sets a value");
  await page.getByLabel("Meaning of Außen [°C]").selectOption("Heat.Air");
  await assertRefused(page, "Simulate", "3 February 2021 or 2 March 2021");
  await page.getByLabel("Order of the dates").selectOption("Day, month, year");
  await page.getByText("is not used; did you mean Heat.Water?").waitFor();
  await page.getByText("from 3 February 2021 10:00 to 3 February 2021 10:05").waitFor();
  await assertAccessible(page, "dialog");
  await ide.submit(page, "Simulate");
  await eventually(() => ide.valueOf(page, "Heat.Air"), "-7.5");
  await eventually(() => ide.stored(page, "log-export.csv"), "t,Heat.Air\n0,2.5\n300,-7.5\n");
});
