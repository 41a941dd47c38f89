// Which target is on show, what differs from the gateway, and the difference between versions.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, eventually, status } from "./harness.js";
import { assertAccessible } from "./phone.js";

const files = {
  "plantroom.toml": `format = 1
name = "Mixer"
[programs.Mix]
source = "mix.fbd"
[programs.Count]
source = "count.upg"
[parameters."Mix.Gain"]
value = 2
`,
  "mix.fbd": `format = 1
name = "Mix"
[blocks]
In = "input"
Gain = "parameter"
Mean = "Average"
Spare = "Average"
Out = "output"
[wires]
"Mean.A" = "In"
"Mean.B" = 3
"Spare.A" = "Gain"
Out = "Mean.Out"
`,
  "count.upg": `APPLICATION Count
OUTPUTS N;
ROUTINE Main BEGIN
  N <- N + 1;
END;
END APPLICATION;
`,
  "plant.picture": `format = 1
[symbols]
Pump = { kind = "pump", at = [100, 100], run = "Mix.Out" }
`,
};

// An agent that runs the project above, and an IDE that shows it live.
async function live(t) {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  await ide.importFiles(page, files);
  await ide.node(page, "Mean").waitFor();
  await ide.push(page);
  await page.getByText("The gateway runs this version").waitFor();
  return { agent, page };
}

const open = (page, path) => button(page.getByRole("navigation"), path).click();
const mark = (scope, kind, name, change) =>
  scope.locator(`.mark[data-${kind}="${name}"][data-change="${change}"]`);

async function edit(page, path, old, text) {
  await open(page, path);
  await ide.select(page, old);
  await page.keyboard.insertText(text);
}

async function feed(page, block, pin, source) {
  await ide.node(page, block).locator(".name").click();
  await page.getByLabel(`Source of ${pin}`).fill(source);
  await page.keyboard.press("Enter");
}

async function command(page, text) {
  await page.keyboard.press("Control+k");
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

test("no page, no push and no look at the operator's window leaves the simulator", async (t) => {
  const agent = await ide.startAgent(t);
  agent.run("push", `${ide.root}/examples/heating`);
  const page = await ide.openIde(t, agent.link);
  const whose = page.getByRole("note", { name: "Whose data" });
  for (const name of ["History", "Administration"]) {
    await button(page, name).click();
    await whose.getByText(`at ${agent.url}`).waitFor();
    assert.equal(await status(page), "Simulated");
  }
  await assertAccessible(page, ".strip");

  await command(page, "Push to the gateway");
  await ide.submit(page, "Push");
  assert.equal(await status(page), "Simulated");

  await page.goto(`${agent.url}/#operator`);
  await page.getByRole("navigation", { name: "Pages" }).waitFor();
  await page.goto(`${agent.url}/#`);
  await button(page, "Simulator").waitFor();
  assert.equal(await status(page), "Simulated");

  await button(whose, "Switch to the gateway").click();
  await eventually(() => status(page), "Live");
});

test("the real plant is named in words, and what needs the simulator asks first", async (t) => {
  const agent = await ide.startAgent(t);
  const page = await ide.openIde(t, agent.link);
  const strip = page.getByRole("note", { name: "Real plant" });
  assert.equal(await strip.count(), 0);
  await ide.push(page);
  await strip.getByText(agent.url).waitFor();
  assert.match(await page.title(), /^REAL PLANT/);

  await button(page, "Scenarios").click();
  await page.getByText("This page is the simulator's").waitFor();
  await button(page, "Run all").click();
  await button(page, "Play").first().click();
  await ide.submit(page, "Cancel");
  assert.equal(await status(page), "Live");

  await command(page, "Step one second");
  await ide.submit(page, "Switch");
  await eventually(() => status(page), "Simulated");
  assert.equal(await strip.count(), 0);
});

test("a live canvas marks constants, blocks and wires until they are pushed", async (t) => {
  const { page } = await live(t);
  assert.equal(await page.locator(".mark").count(), 0);
  await feed(page, "Mean", "Mean.B", "5");
  await mark(page, "constant", "Mean.B", "changed").getByText("gateway: 3").waitFor();
  await page.getByRole("region", { name: "Properties" }).getByText("Mean.B: 3 → 5").waitFor();
  const frame = await mark(page, "of", "Mean", "changed").locator("rect").boundingBox();
  assert(frame.width > (await ide.node(page, "Mean").locator(".body").boundingBox()).width);
  await feed(page, "Mean", "Mean.A", "Gain");
  await mark(page, "wire", "Mean.A", "added").waitFor();
  await mark(page, "wire", "Mean.A", "removed").waitFor();
  await ide.node(page, "Spare").locator(".name").click();
  await page.keyboard.press("Delete");
  await mark(page, "of", "Spare", "removed").waitFor();
  await button(page, "Wiring").click();
  await mark(page, "of", "Mix", "changed").waitFor();
  assert.equal(await mark(page, "of", "Count", "changed").count(), 0);

  await button(page, "Simulator").click();
  await eventually(() => page.locator(".mark").count(), 0);
  await button(page, "Gateway").click();
  await mark(page, "of", "Mix", "changed").waitFor();
  await ide.push(page);
  await eventually(() => page.locator(".mark, .change-mark").count(), 0);
});

test("lines, files, forms and pictures are marked while live, also after a reload", async (t) => {
  const { page } = await live(t);
  await edit(page, "plantroom.toml", "value = 2", "value = 4");
  await open(page, "plant.picture");
  await button(page, "File").click();
  await ide.select(page, "Mix.Out");
  await page.keyboard.insertText("Count.N");
  await edit(page, "count.upg", "N + 1", "N + 2");
  await page.locator(".line-changed").getByText("N <- N + 2;").waitFor();

  await page.reload();
  await button(page, "Gateway").click();
  await eventually(() => page.getByRole("img", { name: "Not pushed: changed" }).count(), 3);
  await open(page, "count.upg");
  await page.locator(".line-changed").getByText("N <- N + 2;").waitFor();
  assert.equal(await page.locator(".line-changed, .line-added").count(), 1);
  await open(page, "plant.picture");
  await mark(page, "of", "Pump", "changed").waitFor();

  await button(page, "Resources").click();
  await page.getByRole("tab", { name: "Parameters" }).click();
  await page.getByRole("region", { name: "Not pushed" }).getByText("value: 2 → 4").waitFor();
  await assertAccessible(page, ".unpushed");
  await button(page, "Edit Mix.Gain").click();
  await page.getByRole("dialog").getByText("Not pushed. The gateway has 2.").waitFor();
});

test("a push shows the changed lines and draws the changed blocks", async (t) => {
  const { page } = await live(t);
  await feed(page, "Mean", "Mean.B", "5");
  await edit(page, "count.upg", "N + 1", "N + 2");
  await button(page, "Push").click();
  const dialog = page.getByRole("dialog");
  await dialog.locator('tr[data-change="removed"]').getByText("N <- N + 1;").waitFor();
  await dialog.locator('tr[data-change="added"]').getByText("N <- N + 2;").waitFor();
  await dialog.getByRole("button", { name: "mix.fbd" }).click();
  await mark(dialog, "constant", "Mean.B", "changed").getByText("was 3").waitFor();
  await assertAccessible(page, "dialog");
});

test("a long list in the push dialog leaves the other lists and the button in view", async (t) => {
  const { agent, page } = await live(t);
  const outputs = (stem) => Array.from({ length: 300 }, (_, n) => `${stem}${n};`).join(" ");
  await edit(page, "count.upg", "OUTPUTS N;", `OUTPUTS N; ${outputs("Old")}`);
  await ide.push(page);
  agent.run("set", "Mix.Gain=7");
  await edit(page, "count.upg", outputs("Old"), outputs("New"));
  await button(page, "Push").click();
  const dialog = page.getByRole("dialog");
  const frame = await dialog.boundingBox();
  for (const later of [
    dialog.getByText("Gone, with their state (300)"),
    dialog.getByText("Mix.Gain 7 instead of 2"),
    dialog.getByText("New, starting afresh (300)"),
    dialog.getByText("Changed files (1)"),
    button(dialog, "Push"),
  ]) {
    const box = await later.boundingBox();
    assert(box.y >= frame.y && box.y + box.height <= frame.y + frame.height, String(later));
  }
  assert.equal(await dialog.getByText("Count.New299", { exact: true }).count(), 1);
});

test("any two versions can be compared, and a rollback shows its difference", async (t) => {
  const { page } = await live(t);
  for (const step of [1, 2]) {
    await edit(page, "count.upg", `N + ${step}`, `N + ${step + 1}`);
    await ide.push(page);
  }
  await button(page, "Administration").click();
  await eventually(() => button(page, "Compare").count(), 3);
  await button(page, "Compare").first().click();
  const dialog = page.getByRole("dialog");
  const shows = async (old, text) => {
    await dialog.locator('tr[data-change="removed"]').getByText(old).waitFor();
    await dialog.locator('tr[data-change="added"]').getByText(text).waitFor();
  };
  await shows("N + 2", "N + 3");
  await dialog.getByLabel("From").selectOption({ index: 3 });
  await dialog.getByLabel("To", { exact: true }).selectOption({ index: 2 });
  await shows("N + 1", "N + 2");
  await ide.submit(page, "Done");

  await button(page, "Roll back").last().click();
  await shows("N + 3", "N + 1");
});

test("the worker sends no frame until the last is drawn, and loses no line of the log", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, {
    "count.upg": files["count.upg"].replace("N + 1;", 'N + 1; PRINT("Line ", N);'),
  });
  await ide.row(page, "Count.N").waitFor();
  // The page's word that it has drawn is held back, as a slow page's would be.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    window.news = [];
    window.listen = ({ data }) => data.startsWith("news") && window.news.push(data);
    Worker.prototype.postMessage = function (message) {
      this.addEventListener("message", window.listen);
      if (message === "drawn") window.release = () => post.call(this, message);
      else post.call(this, message);
    };
  });
  await button(page, "Run").click();
  await page.waitForFunction(() => window.release);
  await page.waitForTimeout(1000);
  assert.equal(await page.evaluate(() => window.news.length), 1);

  await page.evaluate(() => window.release());
  await page.waitForFunction(() => window.news.length === 2);
  const notices = await page.evaluate(() =>
    window.news.flatMap((text) => text.split("\n").slice(1).map(JSON.parse)),
  );
  const seconds = notices.findLast((notice) => notice.type === "frame").simulation.second;
  const samples = notices.flatMap((notice) => notice.simulation?.trail ?? []);
  const lines = notices.flatMap((notice) => notice.events ?? []);
  assert.equal(samples.length, seconds);
  assert.equal(lines.filter((event) => event.text.startsWith("Line")).length, seconds);

  await button(page, "Pause").click();
  await button(page, "Run").waitFor();
});
