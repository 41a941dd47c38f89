// The IDE shows who holds a value by its BACnet priority array.
import assert from "node:assert/strict";
import dgram from "node:dgram";
import { once } from "node:events";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";
import { assertAccessible } from "./phone.js";

const BUS = `
[buses.bms]
kind = "bacnet-ip"
instance = 1
serve."Heat.Valve" = { key = "analog-value 1", writable = true }
`;

// A WriteProperty of analog-value 1, as it goes over BACnet/IP.
function write(value, priority) {
  const frame = Buffer.from("810a001a01040005010f0c0080000119553e44000000003f4900", "hex");
  frame.writeFloatBE(value, 19);
  frame[25] = priority;
  return frame;
}

async function boundSocket() {
  const socket = dgram.createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  return socket;
}

test("a commanded value shows its priority and its holder, and an engineer releases it", async (t) => {
  const [workstation, spare] = [await boundSocket(), await boundSocket()];
  t.after(() => workstation.close());
  const { port } = spare.address();
  spare.close();
  const folder = ide.scratch(t);
  fs.cpSync(`${ide.root}/examples/heating`, folder, { recursive: true });
  fs.appendFileSync(`${folder}/plantroom.toml`, BUS);
  const agent = await ide.startAgent(t, ["--bus", `bms=127.0.0.1:${port}`]);
  agent.run("push", folder);
  await eventually(() => {
    workstation.send(write(40, 12), port, "127.0.0.1");
    workstation.send(write(100, 2), port, "127.0.0.1");
    return agent.run("get", "Heat.Valve");
  }, "Heat.Valve=100\n");

  const page = await ide.openIde(t, agent.link);
  await button(page, "Gateway").click();
  await ide.row(page, "Heat.Valve").getByText("priority 2").waitFor();
  await button(page, "Overrides").click();
  const held = page.getByRole("list", { name: "Held by BACnet priorities" });
  assert.match(
    await held.textContent(),
    /Holds it at priority 2 · by the bus bms from 127\.0\.0\.1.*Waits at priority 12/,
  );
  await assertAccessible(page, ".overrides");
  await button(held, "Release priority 2 of Heat.Valve").click();
  await eventually(() => agent.run("get", "Heat.Valve"), "Heat.Valve=40\n");
});
