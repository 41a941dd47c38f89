// Finding a BACnet device and ticking its points, against a device that bacpypes3 plays.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";
import { assertAccessible } from "./phone.js";

async function startDevice(t, port, instance) {
  const script = `${ide.root}/tests/peers/bacnet_field.py`;
  const device = spawn(process.env.PLANTROOM_PYTHON, [
    script,
    `127.0.0.1/32:${port}`,
    instance,
    "full",
  ]);
  t.after(() => device.kill());
  await once(device.stdout, "data");
  return device;
}

test("a discovered device's objects are ticked, and become points that the gateway reads", async (t) => {
  const [ours, theirs] = [await ide.freeUdpPort(), await ide.freeUdpPort()];
  const device = await startDevice(t, theirs, 900);
  // No broadcast reaches the device's port, so it announces itself unasked.
  const announcing = setInterval(() => device.stdin.write(`i-am 127.0.0.1:${ours}\n`), 500);
  t.after(() => clearInterval(announcing));
  device.stdin.on("error", () => clearInterval(announcing));

  const agent = await ide.startAgent(t, ["--bus", `lan=127.0.0.1:${ours}`]);
  const page = await ide.openIde(t, agent.link);
  await button(page, "Devices").click();
  await button(page, "Add bus").click();
  await page.getByLabel("Kind").selectOption("bacnet-ip");
  await ide.fill(page, { Name: "lan" });
  await ide.submit(page, "Add");
  await ide.push(page);

  const dialog = page.getByRole("dialog");
  const browse = async () => {
    await button(page, "Discover").click();
    await button(dialog, "Search").click();
    await dialog.getByRole("cell", { name: "Acme X1" }).waitFor();
    await assertAccessible(page, "dialog");
    await button(dialog, "Browse 900").click();
    await dialog.getByText("Objects: 62.").waitFor();
  };
  await browse();
  await button(dialog, "Add points").click();
  await dialog.getByText("Tick the points to add").waitFor();
  await dialog.getByLabel("Write Fan").check();
  await ide.fill(page, { Filter: "room 6" });
  await button(dialog, "Tick all").click();
  await dialog.getByText("Ticked: 3.").waitFor();
  await assertAccessible(page, "dialog");
  await ide.submit(page, "Add points");
  await ide.push(page);
  await eventually(() => agent.run("get", "AirHandler.Room60"), "AirHandler.Room60=60\n");
  const project = await ide.stored(page, "plantroom.toml");
  assert.match(project, /Room6 = \{ key = "analog-input 6", unit = "°C"/);
  assert.match(project, /Fan = \{ key = "binary-value 3", access = "write" \}/);

  await browse();
  assert.equal(await dialog.getByRole("cell", { name: "Added" }).count(), 3);
});

test("a controller that has taken another's address is shown as such, and is accepted", async (t) => {
  const [ours, theirs] = [await ide.freeUdpPort(), await ide.freeUdpPort()];
  const first = await startDevice(t, theirs, 900);
  const agent = await ide.startAgent(t, ["--bus", `lan=127.0.0.1:${ours}`]);
  const page = await ide.openIde(t, agent.link);
  await ide.importFiles(page, {
    "plantroom.toml": `format = 1
      buses.lan.kind = "bacnet-ip"
      [devices.Ahu]
      bus = "lan"
      address = "127.0.0.1:${theirs}"
      retry = "200ms"
      points.Room = "analog-input 7"`,
  });
  await ide.push(page);
  await button(page, "Devices").click();
  const card = page.getByRole("article", { name: "Ahu" });
  await card.getByText("OK", { exact: true }).waitFor();

  first.kill();
  await once(first, "exit");
  await startDevice(t, theirs, 901);
  await card.getByText("another device answers at its address").waitFor();
  await assertAccessible(page, "article");
  await button(card, "Accept as replacement").click();
  await card.getByText("OK", { exact: true }).waitFor();
  assert.equal(await button(card, "Accept as replacement").count(), 0);
});
