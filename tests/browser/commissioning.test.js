// Commissioning: scanning a line, units and the forms for wires, and the checklist.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";
import { assertAccessible, named } from "./phone.js";

const drawing = `format = 1
name = "Loop"
[blocks]
Flow = "input"
Smooth = "Filter"
Valve = "output"
Shown = "output"
[wires]
"Smooth.In" = "Flow"
Shown = "Smooth.Out"
Valve = 25
`;

const program = `format = 1
name = "School"
[programs.Loop]
source = "loop.fbd"
on_bad_input = "run"
`;

const wired = `${program}
[buses.rs485]
baud = 19200
[devices.Io]
bus = "rs485"
unit = 1
timeout = "2s"
[devices.Io.registers]
Flow = { table = "input", address = 8, scale = 0.1, unit = "°C", decimals = 1, description = "Flow sensor" }
Valve = { address = 4, access = "write" }
[wires]
"Loop.Flow" = "Io.Flow"
"Io.Valve" = "Loop.Valve"
`;

// Starts one of the scripts under tests/peers, and gives a function that returns all that it has printed since.
async function startPeer(t, script, ...args) {
  assert(process.env.PLANTROOM_PYTHON, "PLANTROOM_PYTHON is not set; use scripts/test");
  const file = path.join(ide.root, "tests/peers", `${script}.py`);
  const peer = spawn(process.env.PLANTROOM_PYTHON, [file, ...args]);
  t.after(() => peer.kill("SIGKILL"));
  peer.stderr.resume();
  await once(peer.stdout, "data");
  let printed = "";
  peer.stdout.on("data", (text) => (printed += text));
  return () => printed;
}

// An agent whose bus `rs485` has three pymodbus units, which hear 19200 baud only.
async function startPlant(t) {
  const folder = ide.scratch(t);
  const [ours, theirs] = [path.join(folder, "ours"), path.join(folder, "theirs")];
  await startPeer(t, "one_speed_line", ours, theirs, "19200");
  const writes = await startPeer(t, "modbus_slave", theirs, "3");
  return { agent: await ide.startAgent(t, ["--bus", `rs485=${ours}`]), writes };
}

async function openProject(t, url, manifest) {
  const page = await ide.openIde(t, url, { viewport: { width: 1440, height: 800 } });
  await ide.importFiles(page, { "plantroom.toml": manifest, "loop.fbd": drawing });
  await button(page, "loop.fbd").waitFor();
  return page;
}

const point = (page, name) => named(page.locator(".checklist"), name);
const manifestOf = (page) => ide.stored(page, "plantroom.toml");

async function pass(page, name) {
  await button(page, `Pass ${name}`).click();
  await point(page, name).getByText("Passed", { exact: true }).waitFor();
}

async function sign(page) {
  await button(page, "Sign").click();
  await ide.fill(page, { "Your name": "Site engineer" });
  await ide.submit(page, "Sign");
  await page.getByText("Signed", { exact: true }).waitFor();
}

test("a scan of the virtual devices asks before it tries other speeds", async (t) => {
  const fast = wired.replace("unit = 1", 'unit = 2\nbaud = 38400\nparity = "even"');
  const page = await openProject(t, await ide.startStaticServer(t), fast);
  await button(page, "Devices").click();
  await button(page, "Scan").click();
  const dialog = page.getByRole("dialog");
  await ide.fill(page, { "Unit ids": "1-3" });
  await button(dialog, "Scan").click();
  await dialog.getByText("No unit found in 3 of 3 reads.").waitFor();

  await dialog.getByLabel("Speed", { exact: true }).selectOption("try all");
  await dialog.getByLabel("Parity", { exact: true }).selectOption("try all");
  await button(dialog, "Scan").click();
  await dialog.getByText("Tick the box").waitFor();
  await dialog.getByLabel("Let the scan change").check();
  await button(dialog, "Scan").click();
  await dialog.getByText("1 unit found in 72 of 72 reads.").waitFor();
  await dialog.getByRole("row", { name: /^2 38400 8E1 Answers.* Io$/ }).waitFor();
  await assertAccessible(page, "dialog");
});

test("a scan of a running line can be stopped, and a found unit becomes a device", async (t) => {
  const { agent } = await startPlant(t);
  const page = await openProject(t, agent.link, wired);
  await ide.push(page);
  await button(page, "Devices").click();
  await button(page, "Scan").click();
  const dialog = page.getByRole("dialog");
  await ide.fill(page, { "Wait for each": "1s" });
  await button(dialog, "Scan").click();
  await dialog.getByLabel("Name for unit 3").fill("Meter");
  await button(dialog, "Stop").click();
  await eventually(() => button(dialog, "Stop").isDisabled(), true);
  assert.doesNotMatch(await dialog.textContent(), /247 of 247/);
  await button(dialog, "Add unit 3").click();
  await dialog.getByRole("row", { name: "3 19200 8N1 Answers Meter" }).waitFor();
  await eventually(
    () => manifestOf(page),
    (text) => text.includes('[devices.Meter]\nbus = "rs485"\nunit = 3\n'),
  );
  assert.equal(agent.run("get", "Io.Timeouts"), "Io.Timeouts=0\n");
});

test("a unit follows its wire through a diagram, and a mismatch is a warning", async (t) => {
  const page = await openProject(t, await ide.startStaticServer(t), wired);
  await button(page, "Devices").click();
  await eventually(() => ide.row(page, "Loop.Shown").locator(".unit").textContent(), "°C");
  assert.equal(await ide.valueOf(page, "Loop.Shown"), "0.0");

  await button(page, "Resources").click();
  await button(page, "Edit Loop.Flow").click();
  await ide.fill(page, { Unit: "°F" });
  await ide.submit(page, "Save");
  await page
    .getByText(/Io\.Flow.? is in °C, but it feeds .?Loop\.Flow.?, which is in °F/)
    .waitFor();
});

test("a wire's default and a plant model are set in forms", async (t) => {
  const withHouse = wired.replace("[buses", '[programs.House]\nsource = "loop.fbd"\n[buses');
  const page = await openProject(t, await ide.startStaticServer(t), withHouse);
  const holds = (text) =>
    eventually(
      () => manifestOf(page),
      (manifest) => manifest.includes(text),
    );
  await button(page, "Wiring").click();
  await ide.node(page, "Loop").click({ position: { x: 40, y: 10 } });
  await button(page, "Default of Loop.Flow").click();
  await ide.fill(page, { Default: "-5" });
  await ide.submit(page, "Save");
  await holds('"Loop.Flow" = { source = "Io.Flow", default = -5 }');
  await ide.node(page, "House").click({ position: { x: 40, y: 10 } });
  await button(page, "Settings of House").click();
  await page.getByLabel("A plant model").selectOption("yes");
  await ide.submit(page, "Save");
  await holds("model = true");

  await button(page, "Resources").click();
  await page.getByRole("tab", { name: "Programs" }).click();
  await page.getByRole("row", { name: /House a plant model/ }).waitFor();
  await page.getByRole("tab", { name: "Wires" }).click();
  await page.getByText("from Io.Flow · default -5").waitFor();
  await button(page, "Edit Loop.Flow").click();
  await ide.fill(page, { Default: "" });
  await ide.submit(page, "Save");
  await holds('"Loop.Flow" = "Io.Flow"');
});

test("the checklist is signed on the plant alone, prints, and notices a changed scale", async (t) => {
  const { agent, writes } = await startPlant(t);
  const page = await openProject(t, agent.link, wired);
  await ide.push(page);
  await button(page, "Checklist").click();
  await point(page, "Io.Flow").getByText("10.0").waitFor();
  assert(await button(page, "Sign").isDisabled());
  await page.getByLabel("Remark on Io.Flow").fill("10.2 on the reference");
  await pass(page, "Io.Flow");
  assert.match(await point(page, "Io.Flow").textContent(), /Passed 10\.0 °Cadmin, 20.*reference/);

  await button(point(page, "Io.Valve"), "Override Loop.Valve").click();
  await ide.fill(page, { "Hold it at": "80" });
  await ide.submit(page, "Override");
  await eventually(writes, (text) => text.includes("1 6 4 80"));
  await point(page, "Io.Valve").getByText("80", { exact: true }).waitFor();
  await pass(page, "Io.Valve");
  await point(page, "Io.Valve").getByText("80, by hand").waitFor();
  await button(point(page, "Io.Valve"), "Release Loop.Valve").click();
  await button(page.getByRole("region", { name: "Loop" }), "Skip the rest").click();
  await ide.submit(page, "Skip");
  await sign(page);
  await assertAccessible(page, ".checklist");

  await page.getByLabel("Hide what is done").check();
  assert(await point(page, "Io.Flow").isHidden());
  await page.emulateMedia({ media: "print" });
  const paper = await page.locator("body").innerText();
  assert.match(paper, /^Commissioning checklist: School\s+Signed\s+2 passed, 1 skipped/);
  assert.match(paper, /Io\.Flow Flow sensor[^]*input 8[^]*Site engineer as admin/);
  assert.doesNotMatch(paper, /Skip the rest|plantroom\.toml/);
  await page.emulateMedia({ media: "screen" });

  const folder = ide.scratch(t);
  agent.run("pull", folder);
  fs.writeFileSync(path.join(folder, "plantroom.toml"), wired.replace("0.1", "0.01"));
  agent.run("push", folder);
  await point(page, "Io.Flow").getByText("Verify again").waitFor();
  await point(page, "Io.Flow").getByText("The scale has changed. It was: uint16 × 0.1").waitFor();
  await page.getByText("Not signed", { exact: true }).waitFor();

  await button(page, "Simulator").click();
  await page.getByText("so the simulator has none").waitFor();
  assert.equal(await button(page, "Pass Io.Flow").count(), 0);
});

test("a long checklist starts folded, and is printed whole", async (t) => {
  const registers = Array.from({ length: 41 }, (_, index) => `R${index}.address = ${index}`);
  const meter = `format = 1\n[buses.line]\n[devices.Meter]\nbus = "line"\nunit = 1\n`;
  const folder = ide.scratch(t);
  const manifest = `${meter}[devices.Meter.registers]\n${registers.join("\n")}\n`;
  fs.writeFileSync(path.join(folder, "plantroom.toml"), manifest);
  const agent = await ide.startAgent(t);
  agent.run("push", folder);
  const page = await ide.openIde(t, agent.link);
  await button(page, "Gateway").click();
  await button(page, "Checklist").click();
  const group = page.locator(".checklist").getByRole("region", { name: "Meter" });
  await group.getByText("41 to verify").waitFor();
  assert(await group.getByText("Meter.R40").isHidden());
  await page.emulateMedia({ media: "print" });
  await group.getByText("Meter.R40").waitFor();
  await page.emulateMedia({ media: "screen" });
  await button(group, "Meter").click();
  await page.getByLabel("Pass Meter.R40").click();
  await page.getByText("cannot pass, since its device does not answer").waitFor();
});

const VENDORS_LIST = [
  "Zone module: Modbus registers",
  "",
  "Register;Name;Data type;Factor;Unit;Access;Description;Since firmware",
  "30009;Flow;UINT16;0,1;°C;R;Flow sensor;1.0",
  "30010;Outdoor;INT16;0,1;°C;R;Outdoor sensor;1.0",
  "40005;Valve;UINT16;1;%;R/W;Valve position;1.2",
].join("\r\n");

test("three devices are commissioned from a vendor's list to a signed checklist", async (t) => {
  const zones = ["North", "South", "Gym"];
  const { agent, writes } = await startPlant(t);
  const page = await openProject(t, agent.link, program);
  const dialog = page.getByRole("dialog");
  await button(page, "Devices").click();
  await button(page, "Add bus").click();
  await ide.fill(page, { Name: "rs485" });
  await ide.submit(page, "Add");
  await ide.push(page);

  // The bus has 9600 baud, which the modules do not hear.
  await button(page, "Scan").click();
  await ide.fill(page, { "Unit ids": "1-4", "Wait for each": "1s" });
  await dialog.getByLabel("Speed", { exact: true }).selectOption("19200");
  await dialog.getByLabel("Let the scan change").check();
  await button(dialog, "Scan").click();
  await dialog.getByText("3 units found in 4 of 4 reads.").waitFor();
  for (const [index, zone] of zones.entries()) {
    await dialog.getByLabel(`Name for unit ${index + 1}`).fill(zone);
    await button(dialog, `Add unit ${index + 1}`).click();
    await dialog.getByRole("cell", { name: zone, exact: true }).waitFor();
  }
  await ide.submit(page, "Close");
  await ide.push(page);

  const file = { name: "zone.csv", mimeType: "", buffer: Buffer.from(VENDORS_LIST, "latin1") };
  for (const zone of zones) {
    const card = page.getByRole("article", { name: zone, exact: true });
    await ide.chooseFiles(page, () => button(card, "Import CSV").click(), file);
    await page.getByText("These columns are not used: Since firmware").waitFor();
    await page.getByLabel("4xxxx").check();
    await ide.submit(page, "Import");
  }
  await button(page, "Wiring").click();
  for (const [sink, source] of [
    ["Loop.Flow", "North.Flow"],
    ["North.Valve", "Loop.Valve"],
  ]) {
    await ide.node(page, sink.split(".")[0]).click({ position: { x: 40, y: 10 } });
    await page.getByLabel(`Source of ${sink}`).fill(source);
    await page.keyboard.press("Enter");
  }
  await ide.push(page);

  await button(page, "Checklist").click();
  for (const [index, zone] of zones.entries()) {
    await point(page, `${zone}.Flow`)
      .getByText(`${index + 1}0`)
      .waitFor();
    await pass(page, `${zone}.Flow`);
    await point(page, `${zone}.Outdoor`).getByText(/^-1/).waitFor();
    await pass(page, `${zone}.Outdoor`);
  }
  await button(point(page, "North.Valve"), "Override Loop.Valve").click();
  await ide.fill(page, { "Hold it at": "60" });
  await ide.submit(page, "Override");
  await eventually(writes, (text) => text.includes("1 6 4 60"));
  await point(page, "North.Valve").getByText("60", { exact: true }).waitFor();
  await pass(page, "North.Valve");
  await button(point(page, "North.Valve"), "Release Loop.Valve").click();
  await point(page, "South.Valve").locator(".value input").fill("70");
  await page.keyboard.press("Enter");
  await eventually(writes, (text) => text.includes("2 6 4 70"));
  await point(page, "South.Valve").getByText("pending").waitFor({ state: "detached" });
  await pass(page, "South.Valve");
  await page.getByLabel("Remark on Gym.Valve").fill("No actuator is fitted");
  await button(page, "Fail Gym.Valve").click();
  await point(page, "Gym.Valve").getByText("No actuator is fitted").waitFor();
  await pass(page, "Loop.Shown");
  await sign(page);

  await agent.kill();
  await agent.restart();
  await page.reload();
  await button(page, "Gateway").click();
  await button(page, "Checklist").click();
  await page.getByText("Signed", { exact: true }).waitFor();
  await page.getByText("9 passed, 1 failed").waitFor();
  assert.equal(agent.run("get", "Loop.Flow", "Gym.Flow"), "Loop.Flow=10\nGym.Flow=30\n");
});
