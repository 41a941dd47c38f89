// A caretaker's phone, a small plant for it, and the check of accessibility.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import * as ide from "./harness.js";

export const phone = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
export const plant = path.join(import.meta.dirname, "standby-pump");

const axe = fs.readFileSync(path.join(ide.root, "node_modules/axe-core/axe.min.js"), "utf8");

// An agent that runs the plant, and a phone on which `night` has signed in with the role.
export async function signInOnPhone(t, role = "operator") {
  const agent = await ide.startAgent(t);
  agent.run("push", plant);
  agent.addUser("night", role, "correct horse");
  const page = await ide.openIde(t, `${agent.url}/#operator`, phone);
  await ide.fill(page, { Name: "night" });
  await page.getByLabel("Password", { exact: true }).fill("correct horse");
  await ide.submit(page, "Connect");
  await page.getByRole("navigation", { name: "Pages" }).getByRole("button").first().waitFor();
  return { agent, page };
}

// A count may follow the page's label.
export const goTo = (page, label) =>
  page.getByRole("navigation", { name: "Pages" }).getByRole("button", { name: label }).tap();

export const tap = (scope, name) => ide.button(scope, name).tap();
export const tapTab = (page, name) => page.getByRole("tab", { name, exact: true }).tap();
export const named = (scope, name) => scope.locator(`[data-name="${name}"]`);

// Fails on what axe finds serious or critical, in the light theme or in the dark one.
export async function assertAccessible(page, within = "html") {
  await page.evaluate(axe);
  const found = await page.evaluate(async (within) => {
    const { dataset } = document.documentElement;
    const ownTheme = dataset.theme;
    const found = [];
    for (const theme of ["light", "dark"]) {
      dataset.theme = theme;
      const { violations } = await window.axe.run(within, { resultTypes: ["violations"] });
      for (const { id, impact, nodes } of violations) {
        if (impact !== "serious" && impact !== "critical") continue;
        found.push(...nodes.map((node) => `${theme} ${id} ${node.html} ${node.failureSummary}`));
      }
    }
    dataset.theme = ownTheme;
    return found;
  }, within);
  assert.deepEqual(found, []);
}

// The same, and nothing has to be scrolled sideways.
export async function assertUsableOnPhone(page) {
  await assertAccessible(page);
  const tooWide = await page
    .locator("html, .page, .side-sheet-body")
    .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).length);
  assert.equal(tooWide, 0);
}
