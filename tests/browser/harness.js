// Starts what the browser tests need: Chromium, a real agent and a plain static server.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import dgram from "node:dgram";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

export const root = path.resolve(import.meta.dirname, "../..");
const binary = process.env.PLANTROOM;
assert(binary, "PLANTROOM must name the binary; run the tests with scripts/test");

const browser = await chromium.launch({
  executablePath:
    process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
  args: ["--disable-quic", "--disable-background-networking"],
});
after(() => browser.close());

// A folder that is removed when the test ends.
export function scratch(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "plantroom-"));
  t.after(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

// Runs the command line, and returns what it printed. It throws unless the status is 0.
export function plantroom(args, env = {}, input = "") {
  const options = { env: { ...process.env, ...env }, encoding: "utf8", maxBuffer: 1 << 26 };
  return execFileSync(binary, args, { ...options, input, stdio: "pipe" });
}

// An agent on a free port, with a fresh data folder. A restart keeps both.
export async function startAgent(t, extra = []) {
  let child;
  t.after(() => child.kill("SIGKILL"));
  const data = scratch(t);
  const start = async (listen) => {
    child = spawn(binary, ["serve", "--listen", listen, "--data", data, ...extra]);
    child.stderr.resume();
    const [output] = await once(child.stdout, "data");
    return output.toString().match(/http:\/\/[\d.:]+/)[0];
  };
  const end = async (signal) => {
    const wasRunning = child.kill(signal);
    if (wasRunning) await once(child, "exit");
  };
  const url = await start("127.0.0.1:0");
  const token = fs.readFileSync(path.join(data, "admin.token"), "utf8").trim();
  return {
    url,
    token,
    link: `${url}/#token=${token}`,
    run: (...args) => plantroom([...args, "--agent", url], { PLANTROOM_TOKEN: token }),
    addUser: (name, role, password) =>
      plantroom(
        ["user", "add", name, "--role", role, "--agent", url],
        { PLANTROOM_TOKEN: token },
        password,
      ),
    data,
    pid: () => child.pid,
    signal: (name) => child.kill(name),
    kill: () => end("SIGKILL"),
    stop: () => end("SIGTERM"),
    restart: () => start(new URL(url).host),
  };
}

// A port of the loopback that no socket has just now.
export async function freeUdpPort() {
  const socket = dgram.createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const { port } = socket.address();
  await once(socket.close(), "close");
  return port;
}

// Serves dist/ below a path, and knows nothing else.
export async function startStaticServer(t) {
  const types = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".json": "application/json",
    ".wasm": "application/wasm",
    ".svg": "image/svg+xml",
  };
  const server = http.createServer((request, response) => {
    const name = request.url.match(/^\/some\/path\/([\w.-]*)$/)?.[1];
    const file = path.join(root, "dist", name || "index.html");
    if (name === undefined || !fs.existsSync(file)) return response.writeHead(404).end();
    response
      .writeHead(200, { "content-type": types[path.extname(file)] })
      .end(fs.readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/some/path/`;
}

// A fresh browser profile. The test fails on a panic, and on a request to any other host.
export async function openIde(t, url, options = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    serviceWorkers: "block",
    ...options,
  });
  const faults = [];
  context.on("weberror", (fault) => faults.push(fault.error().message));
  context.on("console", (line) => {
    if (line.text().includes("panicked")) faults.push(line.text());
  });
  await context.route(
    (address) => address.hostname !== "127.0.0.1",
    (route) => {
      faults.push(route.request().url());
      return route.abort();
    },
  );
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  const page = await context.newPage();
  page.setDefaultTimeout(20_000);
  await page.goto(url);
  await page.locator(".values tr[data-name], .canvas, .picture-frame, dialog").first().waitFor();
  return page;
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const row = (page, name) => page.locator(`.values tr[data-name="${name}"]`);
export const status = (page) => page.locator(".status .origin").textContent();
export const editorText = (page) =>
  page.locator(".CodeMirror").evaluate((element) => element.CodeMirror.getValue());

export function valueOf(page, name) {
  return row(page, name)
    .locator(".value")
    .evaluate((cell) => cell.querySelector("input, output").value);
}

export async function setValue(page, name, value) {
  await row(page, name).locator("input").fill(value);
  await page.keyboard.press("Enter");
}

// Types into a dialog's fields, by their labels.
export async function fill(page, fields) {
  for (const [name, text] of Object.entries(fields)) {
    await page.getByRole("dialog").getByRole("textbox", { name, exact: true }).fill(text);
  }
}

export async function submit(page, action) {
  await button(page.getByRole("dialog"), action).click();
  await page.getByRole("dialog").waitFor({ state: "detached" });
}

export async function push(page) {
  await button(page, "Gateway").click();
  await button(page, "Push").click();
  await submit(page, "Push");
}

export async function projectMenu(page, item) {
  await button(page, "Project").click();
  await page.getByRole("menuitem", { name: item }).first().click();
}

export async function chooseFiles(page, open, files) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), open()]);
  await chooser.setFiles(files);
}

// Selects the first occurrence of `text` in the editor, ready to be typed over.
export function select(page, text) {
  return page.locator(".CodeMirror").evaluate(({ CodeMirror: editor }, text) => {
    const start = editor.getValue().indexOf(text);
    if (start < 0) throw new Error(`no ${text} in the editor`);
    editor.focus();
    editor.setSelection(editor.posFromIndex(start), editor.posFromIndex(start + text.length));
  }, text);
}

// Waits until `read` gives `wanted`, or something that the function `wanted` accepts.
export async function eventually(read, wanted) {
  const accepts = typeof wanted === "function" ? wanted : (value) => value === wanted;
  let value;
  for (const deadline = Date.now() + 25_000; Date.now() < deadline; await sleep(50)) {
    value = await read();
    if (accepts(value)) return value;
  }
  assert.fail(`still ${JSON.stringify(value)}, wanted ${wanted}`);
}

// Waits until `read` gives something else than it does now.
export async function changes(read) {
  const before = await read();
  return eventually(read, (value) => value !== before);
}

export const node = (page, name) => page.locator(`.node[data-name="${name}"]`);

export async function centre(locator) {
  const box = await locator.boundingBox();
  return [box.x + box.width / 2, box.y + box.height / 2];
}

// Each end is a place in the window, or an element.
export async function drag(page, ...ends) {
  const [from, to] = await Promise.all(ends.map((end) => (Array.isArray(end) ? end : centre(end))));
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

// Opens the files as a new project.
export function importFiles(page, files) {
  const picked = Object.entries(files).map(([name, text]) => ({
    name,
    mimeType: "",
    buffer: Buffer.from(text),
  }));
  return chooseFiles(page, () => projectMenu(page, "Import files"), picked);
}

// A file of the open project, as the browser has stored it.
export function stored(page, path) {
  return page.evaluate((path) => {
    const { project } = JSON.parse(localStorage["plantroom.settings.1"]);
    const key = Object.keys(localStorage).find((key) => key.endsWith(project));
    return JSON.parse(localStorage[key]).files[path];
  }, path);
}
