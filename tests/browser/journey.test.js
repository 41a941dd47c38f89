// The README's journey from a mistake to a live value, and the link to the agent on the way.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, changes, eventually, row, status, valueOf } from "./harness.js";

test("open, make a mistake, mend it, simulate, push and watch a live value", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  assert.equal(page.url(), `${agent.url}/`, "the token leaves the address bar");
  assert.equal(await page.locator(".cm-keyword").first().textContent(), "APPLICATION");

  await ide.select(page, "Wanted := Comfort;");
  await page.keyboard.type("Wanted := Comfrot + 1;");
  await eventually(() => page.locator(".squiggle.error").textContent(), "Comfrot");
  const problems = page.getByRole("region", { name: "Problems" });
  await problems.getByText("Did you mean Comfort?").waitFor();
  assert.match(await problems.textContent(), /E0301 heat\.upg:15:15/);

  await button(problems, "Fix").click();
  await problems.getByText("No problems").waitFor();
  assert.equal(await page.locator(".squiggle").count(), 0);
  assert.match(await ide.editorText(page), /Wanted := Comfort \+ 1;/);

  await button(page, "Run").click();
  await changes(() => valueOf(page, "Heat.Supply"));
  assert.equal(await status(page), "Simulated");

  await ide.push(page);
  await page.getByText("The gateway runs this version").waitFor();
  assert.equal(await status(page), "Live");
  await changes(() => valueOf(page, "Heat.Supply"));

  await ide.setValue(page, "Heat.Comfort", "22,5");
  await eventually(() => agent.run("get", "Heat.Comfort"), "Heat.Comfort=22.5\n");
  agent.run("set", "Heat.NightDrop=4");
  await eventually(() => valueOf(page, "Heat.NightDrop"), "4");
  await button(page, "Simulator").click();
  await eventually(() => valueOf(page, "Heat.Comfort"), "21");
});

test("values go stale when the agent dies or hangs, and live again by themselves", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.push(page);

  await agent.kill();
  await eventually(() => status(page), "Stale");
  await page.getByText("These values are from").waitFor();
  assert(await row(page, "Heat.Comfort").locator("input").isDisabled());
  await agent.restart();
  await eventually(() => status(page), "Live");
  await changes(() => valueOf(page, "Heat.Supply"));

  agent.signal("SIGSTOP");
  await eventually(() => status(page), "Stale");
  agent.signal("SIGCONT");
  await eventually(() => status(page), "Live");
});

test("a wrong token is named, and the right one connects and pulls", async (t) => {
  const agent = await ide.startAgent(t);
  agent.run("push", `${ide.root}/tests/fixtures/chaos.upg`);
  const page = await ide.openIde(t, agent.url);
  const signIn = async (token) => {
    await page.getByLabel("Token").fill(token);
    await ide.submit(page, "Connect");
  };
  await button(page, "Gateway").click();
  await signIn("wrong");
  await page.getByText("refuses the token").waitFor();

  await button(page, "Connect…").click();
  await signIn(agent.token);
  await button(page, "Pull").click();
  await eventually(
    () => ide.editorText(page),
    (text) => text.includes("APPLICATION Chaos"),
  );
  await page.getByText("The gateway runs this version").waitFor();
});

test("an IDE on another host connects where the agent allows its origin", async (t) => {
  const site = await ide.startStaticServer(t);
  const agent = await ide.startAgent(t, ["--allow-origin", site]);
  const page = await ide.openIde(t, site);
  await button(page, "Gateway").click();
  await page.getByLabel("Address").fill(agent.link);
  await ide.submit(page, "Connect");
  await page.getByText("The gateway has no app").waitFor();
  assert.equal(await status(page), "Live");
});
