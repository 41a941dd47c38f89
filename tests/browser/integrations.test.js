// Links to other systems, as they are set up in the IDE's forms.
import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually } from "./harness.js";

test("a BACnet bus, what it serves and a remote point are set up in forms", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await button(page, "Devices").click();
  await button(page, "Add bus").click();
  await page.getByLabel("Kind").selectOption("bacnet-ip");
  await ide.fill(page, { Name: "lan", "The gateway's device instance": "1200" });
  await ide.submit(page, "Add");
  await button(page, "Served values").click();
  await ide.fill(page, {
    "Value 1": "Heat.Comfort",
    "Key 1": "analog-input 1",
    "Writable 1": "yes",
  });
  await button(page, "Save").click();
  await page.getByText("the gateway serves").waitFor();
  await ide.fill(page, { "Key 1": "analog-value 1" });
  await ide.submit(page, "Save");

  await page.getByRole("article", { name: "Served" }).getByText("analog-value 1").waitFor();
  await button(page, "Add device").click();
  await page.getByLabel("Type").selectOption({ index: 1 });
  await button(page, "Next").click();
  await ide.fill(page, { Name: "Roof", "Address, instance or topic": "900" });
  await ide.submit(page, "Add");
  await button(page, "Points").click();
  await ide.fill(page, { "Name 1": "Wind", "Key 1": "analog-input 3", "Unit 1": "m/s" });
  await ide.submit(page, "Save");
  await ide.row(page, "Roof.Wind").waitFor();
  await button(page, "Step").click();
  await page.getByRole("article", { name: "Roof" }).getByText("OK").waitFor();
  assert.match(
    await ide.stored(page, "plantroom.toml"),
    /key = "analog-value 1".*writable = true/s,
  );
});

test("an alarm's webhook shows in the simulator, and is sent only by the gateway", async (t) => {
  const calls = [];
  const hook = http.createServer((request, response) =>
    request.on("data", (body) => calls.push(JSON.parse(body))).on("end", () => response.end()),
  );
  await once(hook.listen(0, "127.0.0.1"), "listening");
  t.after(() => hook.close().closeAllConnections());
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  const markup = "<img src=x onerror=alert(1)>";
  await ide.importFiles(page, {
    "a.upg": "APPLICATION A INPUTS T ALARMS Hot; END APPLICATION;",
    "plantroom.toml": `format = 1
programs.A.source = "a.upg"
[alarms."A.T.Hot"]
condition = "over"
limit = 5
message = "${markup}"
`,
  });
  await button(page, "Administration").click();
  await button(page, "Add webhook").click();
  await ide.fill(page, {
    "Name, as in the project": "chat",
    URL: `http://127.0.0.1:${hook.address().port}/key`,
  });
  await ide.submit(page, "Save");
  await button(page, "Resources").click();
  await page.getByRole("tab", { name: "Messages" }).click();
  await button(page, "Add notification").click();
  await ide.fill(page, { Name: "Staff", Webhooks: "chat" });
  await ide.submit(page, "Add");

  await button(page, "Simulator").click();
  await page.getByRole("navigation").getByText("a.upg").click();
  await ide.setValue(page, "A.T", "9");
  await button(page, "Step").click();
  await page.getByRole("tab", { name: "Outbox" }).click();
  await page.getByRole("table", { name: "Outbox" }).getByText(markup).waitFor();
  assert.deepEqual(calls, []);

  await ide.push(page);
  agent.run("set", "A.T=9");
  await button(page, "Administration").click();
  await page.getByText("1 delivered, 0 waiting").waitFor();
  await eventually(() => calls.map((call) => call.source).join(), "A.T.Hot");
  await button(page.getByRole("table", { name: "Connections" }), "Edit").click();
  assert.equal(await page.getByLabel("URL").inputValue(), "********");
  assert.equal(await page.locator('img[src="x"]').count(), 0);
});
