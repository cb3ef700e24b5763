// Drives the HTML trace in headless Chromium, over the DevTools protocol.
// Usage: node page.mjs COMMAND...   where COMMAND runs minml.
// CHROMIUM names another browser. SCREENSHOT=FILE also saves the picture in docs/machines.md.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { after, afterEach, test } from 'node:test';
import { pathToFileURL } from 'node:url';

const folder = mkdtempSync(join(tmpdir(), 'minml-page-'));
const minml = [...process.argv.slice(2, -1), resolve(process.argv.at(-1))];
const browser = spawn(process.env.CHROMIUM ?? 'chromium', [
  '--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync',
  '--disable-background-networking', '--disable-component-update', '--remote-debugging-pipe',
  `--user-data-dir=${join(folder, 'profile')}`,
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
], { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] });

const waiting = new Map(), loaded = new Set(), complaints = [];
let nextId = 1, unread = '', sessionId;

function receive({ id, result, error, method, params }) {
  if (id) waiting.get(id)(error ? Promise.reject(new Error(error.message)) : result);
  else if (method === 'Page.lifecycleEvent' && params.name === 'load') loaded.add(params.loaderId);
  else if (method === 'Runtime.exceptionThrown') complaints.push(params.exceptionDetails);
  else if (method === 'Network.requestWillBeSent' && !/^(file|data):/.test(params.request.url))
    complaints.push(params.request.url);
}

browser.stdio[4].setEncoding('utf8').on('data', text => {
  const messages = (unread + text).split('\0');
  unread = messages.pop();
  for (const message of messages) receive(JSON.parse(message));
});

function send(method, params = {}) {
  const id = nextId++;
  browser.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
  return new Promise(settle => waiting.set(id, settle));
}

async function evaluate(expression) {
  return (await send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
}

const textOf = id => evaluate(`document.getElementById('${id}').textContent`);
const rowsOf = id =>
  evaluate(`[...document.getElementById('${id}').children].map(r => r.textContent)`);
const isShown = id => evaluate(`document.getElementById('${id}').offsetParent !== null`);
const resize = (width, height) => send('Emulation.setDeviceMetricsOverride',
  { width, height, deviceScaleFactor: 1, mobile: false });

async function press(...keys) {
  for (const key of keys) {
    const event = { key, windowsVirtualKeyCode: { Tab: 9, Enter: 13 }[key] };
    const text = key === 'Enter' ? '\r' : undefined;
    await send('Input.dispatchKeyEvent', { type: 'keyDown', text, ...event });
    await send('Input.dispatchKeyEvent', { type: 'keyUp', ...event });
  }
}

async function open(name, source, ...options) {
  writeFileSync(join(folder, name), source);
  const [command, ...words] = [...minml, 'trace', '--format', 'html', ...options, name];
  const { stdout } = spawnSync(command, words, { cwd: folder, maxBuffer: 1 << 28 });
  const page = join(folder, `page${nextId}.html`);
  writeFileSync(page, stdout);
  // An earlier page, such as the first blank one, may report its own load as late as this.
  const { loaderId } = await send('Page.navigate', { url: pathToFileURL(page).href });
  while (!loaded.has(loaderId)) await once(browser.stdio[4], 'data');
}

const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
({ sessionId } = await send('Target.attachToTarget', { targetId, flatten: true }));
for (const domain of ['Page', 'Runtime', 'Network']) await send(`${domain}.enable`);
await send('Page.setLifecycleEventsEnabled', { enabled: true });

afterEach(() => assert.deepEqual(complaints.splice(0), []));
after(async () => {
  sessionId = undefined;
  send('Browser.close');
  await once(browser, 'exit');
  // The browser's other processes may still be writing its profile.
  await rm(folder, { recursive: true, force: true, maxRetries: 30 });
});

test('the keyboard steps forward and back', async () => {
  await open('minus.mml', '(44 - 11) - 3');
  assert.equal(await textOf('summary'), '6 steps, at most 2 frames deep. Result: 30');
  await press('ArrowLeft');
  assert.equal(await textOf('status'), 'Step 0: start');
  await press('ArrowRight', 'ArrowRight', 'ArrowRight');
  assert.deepEqual(await rowsOf('stack'), ['-(44, □)', '-(□, 3)', '•']);
  assert.equal(await textOf('focus'), '11');
  await press('ArrowLeft');
  assert.deepEqual(await rowsOf('stack'), ['-(□, 11)', '-(□, 3)', '•']);
  await press('o');
  assert.equal(await textOf('focus'), '33');
  await press('End', 'ArrowRight');
  assert.equal(await textOf('status'), 'Step 6: primitive');
  await press('Home', 'Tab', 'Tab', 'Tab', 'Enter');
  assert.equal(await textOf('status'), 'Step 1: push');
});

test('a long trace with a deep stack keeps the document small', async () => {
  await open('deep.mml', 'fun grow n = 1 + grow n; grow 0', '--fuel', '20000');
  assert.match(await textOf('summary'), /Stopped: out of fuel after 20000 steps/);
  await press('End', 'PageUp');
  assert.match(await textOf('status'), /^Step 19900:/);
  assert.match(await textOf('depth'), /: 39\d\d frames/);
  assert.equal((await rowsOf('stack')).at(-1), 'more frames beneath');
  assert.ok(await evaluate('document.querySelectorAll("*").length') < 500);
});

test('each machine shows its own parts', async () => {
  const source = 'val r = ref 1; try (r := 2; fail) ow !r';
  await open('h.mml', source, '--machine', 'H');
  while ((await rowsOf('handlers')).length === 1) await press('ArrowRight');
  assert.deepEqual(await rowsOf('handlers'), ['(•, _ => !(ℓ1))', '•']);
  await press('End');
  assert.equal(await textOf('writes'), 'ℓ1 ↦ 1\nℓ1 ↦ 2');
  assert.deepEqual([await isShown('handlers'), await isShown('environment')], [true, false]);
  await open('e.eopl', 'x');
  assert.equal(await textOf('environment'), 'E1{i ↦ 1, v ↦ 5, x ↦ 10}');
  await open('m.mml', source, '--machine', 'M');
  assert.equal(await isShown('stack'), false);
});

test('what the program says stays text', async () => {
  const markup = '</script><!--<b id=injected>&amp;';
  await open('<i id=injected>.mml', `print "${markup}"; "${markup}"`);
  assert.equal(await textOf('output'), '');
  await press('End');
  assert.equal(await textOf('output'), markup);
  assert.equal(await textOf('title'), '<i id=injected>.mml on machine C');
  assert.equal(await evaluate('document.getElementById("injected")'), null);
});

test('it fits a narrow screen and a wide one', async () => {
  await open('product.mml', `fun product [] = 1
      | product (0 :: _) = fail
      | product (n :: rest) = (print (Int.toString n ^ " "); n * product rest);
    try product [2, 3, 4, 0, 5] ow 0`, '--machine', 'H');
  while (await textOf('focus') !== 'fail') await press('ArrowRight');
  for (const width of [360, 1100]) {
    await resize(width, 720);
    assert.ok(await evaluate('document.documentElement.scrollWidth') <= width);
  }
  if (process.env.SCREENSHOT)
    writeFileSync(process.env.SCREENSHOT, (await send('Page.captureScreenshot')).data, 'base64');
});
