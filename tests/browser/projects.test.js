// Projects in the browser's storage, and their way in and out as files.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ide from "./harness.js";
import { button, chooseFiles, editorText, eventually, projectMenu } from "./harness.js";

const open = async (t) => ide.openIde(t, await ide.startStaticServer(t));
const shows = (page, text) =>
  eventually(
    () => editorText(page),
    (all) => all.includes(text),
  );

async function typeAtTop(page, text) {
  await ide.select(page, "");
  await page.keyboard.type(text);
}

test("typing survives an immediate reload, and shows in another tab", async (t) => {
  const page = await open(t);
  await typeAtTop(page, "% första\n");
  await page.reload();
  await shows(page, "% första\n");

  const other = await page.context().newPage();
  await other.goto(page.url());
  await typeAtTop(other, "% andra\n");
  await shows(page, "% andra\n% första\n");
});

test("an exported zip imports as an equal project", async (t) => {
  const page = await open(t);
  await typeAtTop(page, "% exported °C\n");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    projectMenu(page, "Export"),
  ]);
  assert.equal(download.suggestedFilename(), "Boiler room.zip");
  const zip = `${ide.scratch(t)}/project.zip`;
  await download.saveAs(zip);

  const fresh = await open(t);
  await chooseFiles(fresh, () => projectMenu(fresh, "Import"), zip);
  await shows(fresh, "% exported °C");
  assert.equal(await editorText(fresh), await editorText(page));
  await fresh.getByText("No problems").waitFor();
});

test("a loose Windows file becomes a project, and a broken zip changes nothing", async (t) => {
  const page = await open(t);
  const pick = (name, buffer) =>
    chooseFiles(page, () => projectMenu(page, "Import"), { name, buffer, mimeType: "" });
  await pick("bad.zip", Buffer.from("PK\x03\x04 not really"));
  await page.getByText("Nothing was imported: bad.zip").waitFor();

  const text =
    "APPLICATION Värme\r\nOUTPUTS Ut;\r\nROUTINE R BEGIN Ut <- 5; END;\r\nEND APPLICATION;";
  await pick("VÄRME.UPG", Buffer.from(text, "latin1"));
  await ide.row(page, "Värme.Ut").waitFor();
  await button(page, "Step").click();
  await eventually(() => ide.valueOf(page, "Värme.Ut"), "5");
  await projectMenu(page, "Boiler room");
  await ide.row(page, "Heat.Valve").waitFor();
});

test("a folder of task files opens as one program, whose subfolders name its units", async (t) => {
  const page = await open(t);
  const folder = `${ide.scratch(t)}/TASKS`;
  const task = (relay) =>
    "!META\n* UPDATE 1\n!PARAMS\n0 * UINT16 H 150\n!VARS\n0 PARAMVAL P0\n!CONDS\n0 VAREQVAL V0 0\n" +
    `!ACTS\n0 RELAYON 1 ${relay}\n!REACTS\n* C0 ACT A0\n`;
  fs.mkdirSync(`${folder}/5`, { recursive: true });
  fs.writeFileSync(`${folder}/own.txt`, task(1));
  fs.writeFileSync(`${folder}/5/remote.txt`, task(2));
  await chooseFiles(page, () => projectMenu(page, "Open a folder"), folder);
  await ide.row(page, "TASKS.U5.H150").waitFor();
  await button(page, "Step").click();
  await eventually(() => ide.valueOf(page, "TASKS.RELAY_1"), "1");
  await eventually(() => ide.valueOf(page, "TASKS.RELAY_2"), "1");
});

test("adding, renaming and deleting a program keeps the project file and its comments right", async (t) => {
  const page = await open(t);
  await button(page, "New program").click();
  await ide.fill(page, { Name: "Fans" });
  await ide.submit(page, "OK");
  await ide.row(page, "Fans.Out").waitFor();

  await button(page, "fans.upg").hover();
  await button(page, "Rename fans.upg").click();
  await page.getByLabel("Path").fill("air/supply.upg");
  await ide.submit(page, "OK");
  await button(page, "plantroom.toml").click();
  await shows(page, '[programs.Fans]\nsource = "air/supply.upg"');

  await button(page, "supply.upg").hover();
  await button(page, "Delete supply.upg").click();
  await ide.submit(page, "Delete");
  const original = fs.readFileSync(`${ide.root}/examples/heating/plantroom.toml`, "utf8");
  await eventually(() => editorText(page), original);
});

test("a full storage is announced", async (t) => {
  const page = await open(t);
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size >= 1; key++) {
      try {
        localStorage.setItem(`${key}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await typeAtTop(page, "% one line too many for the storage\n");
  await page.getByText("Not saved: export the project").waitFor();
});

test("a second tab is told of a change and of a deletion, and keeps the work", async (t) => {
  const first = await ide.openIde(t, await ide.startStaticServer(t));
  const second = await first.context().newPage();
  await second.goto(first.url());
  await second.locator(".CodeMirror").waitFor();
  await ide.select(first, "Weather-compensated");
  await first.keyboard.insertText("Precious");
  await second.getByText("changed in another tab").waitFor();
  await ide.projectMenu(first, "Delete this project");
  await ide.submit(first, "Delete");
  await second.getByText("deleted in another tab").waitFor();
  assert.match(await ide.editorText(second), /Precious/);
});

test("what is past a limit is refused, and the page lives on", async (t) => {
  const page = await ide.openIde(t, await ide.startStaticServer(t));
  await ide.importFiles(page, { "big.upg": " ".repeat(9 << 20) });
  await page.getByText("larger than 8 MB").waitFor();
  const level = (depth) => {
    const parts = [..."BCDEFGHIJK"].map((name) => `${name} : A${depth + 1};`).join(" ");
    return `APPLICATION A${depth} SUBAPPLICATIONS ${parts} END APPLICATION;\n`;
  };
  const levels = Array.from({ length: 12 }, (_, depth) => level(depth)).join("");
  await ide.importFiles(page, { "a.upg": `${levels}APPLICATION A12 END APPLICATION;` });
  await page.getByText("E0402").first().waitFor();
  await ide.importFiles(page, {
    "b.upg": `APPLICATION B OUTPUTS X; ROUTINE R BEGIN X <- ${"(".repeat(5000)}`,
  });
  await page.getByText("E0401").waitFor();
});
