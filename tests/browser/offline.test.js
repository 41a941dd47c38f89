// The IDE without the host that served it.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button } from "./harness.js";

test("once loaded, the IDE opens and simulates with its host gone", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.url, { serviceWorkers: "allow" });
  await page.evaluate(() => navigator.serviceWorker.ready);
  await agent.kill();
  await page.reload();
  await ide.projectMenu(page, "Pump station");
  await ide.row(page, "Well.Level").waitFor();
  await button(page, "Run").click();
  await ide.changes(() => ide.valueOf(page, "Well.Level"));
});

test("with no service worker, as over plain HTTP, an open page goes on without its host", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.url);
  await button(page, "Run").click();
  await agent.kill();
  await ide.projectMenu(page, "Pump station");
  await ide.row(page, "Well.Level").waitFor();
  await button(page, "Run").click();
  await ide.changes(() => ide.valueOf(page, "Well.Level"));
});

test("the agent sends its files in whichever encoding is asked for", async (t) => {
  const agent = await ide.startAgent(t);
  for (const encoding of ["br", "gzip", "identity"]) {
    const response = await fetch(agent.url, { headers: { "accept-encoding": encoding } });
    assert.equal(response.headers.get("content-encoding") ?? "identity", encoding);
    assert.match(await response.text(), /<title>Plantroom/);
  }
});
