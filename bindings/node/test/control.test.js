// Stages, errors, limits, pauses and promises.
'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const minml = require('minml');

const LOOP = 'let fun loop () = loop () in loop () : unit end';

function open(context, options) {
  const m = new minml.Machine(options);
  context.after(() => m.close());
  m.define('through', '(unit -> int) -> int', (f) => f());
  return m;
}

function failure(body, Class) {
  try {
    body();
  } catch (error) {
    assert.ok(error instanceof Class, error);
    return error;
  }
  return assert.fail('it did not throw');
}

test('import has the names that require has', async () => {
  const imported = await import('minml');
  for (const name of Object.keys(minml)) assert.equal(imported[name], minml[name], name);
});

test('stages', (context) => {
  let output = '';
  const m = open(context, { stdout: { write: (bytes) => { output += bytes; } } });
  const program = m.parse('fun f 1 = 2; print "é"; f 1');
  assert.deepEqual([program.check(), output], ['int', '']);
  assert.deepEqual(program.warnings.map(({ severity }) => severity), ['warning']);
  assert.deepEqual([program.run(), program.run(), output], [2, 2, 'éé']);
});

test('the loader', (context) => {
  const loader = (path) => (path === 'one.mml' ? 'val one = 1' : assert.fail('nothing there'));
  const m = open(context, { loader });
  assert.equal(m.eval('use "one.mml"; one'), 1);
  assert.throws(() => m.eval('use "two.mml";'), /nothing there/);
});

test('errors have places, arguments and backtraces', (context) => {
  const m = open(context);
  const [syntax] = failure(() => m.eval('\nval = ;', 'bad.mml'), minml.MLSyntaxError).diagnostics;
  assert.deepEqual([syntax.source, syntax.line], ['bad.mml', 2]);
  const [type] = failure(() => m.eval('1 + missing'), minml.MLTypeError).diagnostics;
  assert.deepEqual([type.column, type.endColumn], [5, 12]);
  const { exception, backtrace } = failure(
    () => m.eval('exception Bad of int\nfun f 0 = raise Bad 7\n| f n = 1 + f (n - 1);\nf 1'),
    minml.MLException);
  assert.deepEqual([exception.name, exception.argument], ['Bad', 7]);
  assert.deepEqual([backtrace[0].function, backtrace[0].line], ['f', 2]);
});

test('what a host function throws comes back as itself', (context) => {
  const m = open(context);
  const error = new RangeError('lost');
  m.define('boom', 'unit -> int', () => { throw error; });
  for (const source of ['boom ()', 'through boom', 'boom () handle e => raise e']) {
    assert.equal(failure(() => m.eval(source), RangeError), error);
  }
  assert.equal(m.eval('(boom (); "") handle Fail why => why'), 'RangeError: lost');
  assert.equal(m.eval('through (fn () => raise Div) handle Div => 3'), 3);
  m.define('wrong', 'unit -> int', () => 'one');
  assert.throws(() => m.eval('wrong ()'), minml.MLTypeError);
});

test('control passes through host functions', (context) => {
  const m = open(context);
  assert.equal(m.eval('letcc k in 1 + through (fn () => throw 7 to k)'), 7);
  assert.throws(() => m.eval('fun f () = 1 + through f; f ()'),
    (error) => error instanceof RangeError || error instanceof minml.TooDeep);
  m.define('close', 'unit -> unit', () => m.close());
  assert.throws(() => m.eval('close ()'), minml.Misuse);
  m.fuel = 10000;
  const stop = failure(() => m.eval(`try through (fn () => (${LOOP}; 1)) ow 2`), minml.OutOfFuel);
  assert.throws(() => stop.resume(), minml.Misuse);
});

test('a pause resumes many times', (context) => {
  const m = open(context);
  m.define('ask', 'string -> real', (question) => new minml.Pause(question));
  const pause = failure(() => m.eval('try 1.0 + ask "x" ow Fail _ => 0.0'), minml.Suspended);
  assert.deepEqual([pause.request, pause.resume(1), pause.resume(2.5)], ['x', 2, 3.5]);
  assert.equal(pause.continuation.resumeRaise(new Error()), 0);
});

test('fuel is one budget across slices', (context) => {
  const m = open(context, { fuel: 1e9 });
  m.eval('fun count 0 = () | count n = count (n - 1); count 2000000');
  const used = 1e9 - m.fuel;
  m.fuel = Math.floor(used / 2);
  const pause = failure(() => m.eval('count 2000000'), minml.OutOfFuel);
  assert.equal(m.fuel, 0);
  m.fuel = used;
  assert.equal(pause.resume(), undefined);
});

test('memory and the sandbox', (context) => {
  const m = open(context, { memoryLimit: 8 << 20 });
  assert.throws(() => m.eval('fun f xs = f (1 :: xs); f [] : unit'), minml.OutOfMemory);
  assert.throws(() => m.eval('OS.FileSys.getDir ()'), minml.MLException);
  m.allow = minml.Allow.ALL;
  assert.equal(m.eval('OS.FileSys.getDir ()'), process.cwd());
  assert.throws(() => m.eval('OS.Process.exit OS.Process.failure : unit'), { code: 1 });
});

test('runs that await overlap', async (context) => {
  const m = open(context);
  let give;
  m.define('take', 'unit -> int', () => new Promise((resolve) => { give = resolve; }));
  m.define('give', 'int -> unit', (n) => sleep(1).then(() => give(n)));
  const results = [m.evalAsync('6 * take ()'), m.lookup('give').callAsync(7)];
  assert.deepEqual(await Promise.all(results), [42, undefined]);
  assert.throws(() => m.eval('take ()'), /evalAsync/);
});

test('a rejection is an exception', async (context) => {
  const m = open(context);
  const error = new Error('lost');
  m.define('boom', 'unit -> int', () => Promise.reject(error));
  assert.equal(await m.evalAsync('try boom () ow 5'), 5);
  await assert.rejects(m.evalAsync('boom ()'), (caught) => caught === error);
});

test('a timer can stop a loop', async (context) => {
  const m = open(context);
  setTimeout(() => m.interrupt(), 20);
  await assert.rejects(m.evalAsync(LOOP), minml.Interrupted);
});

test('a missing library is explained', () => {
  const source = `new (require(${JSON.stringify(require.resolve('minml'))}).Machine)()`;
  const env = { ...process.env, MINML_LIBRARY: 'no/such/libminml.so' };
  const { stderr } = spawnSync(process.execPath, ['-e', source], { env, encoding: 'utf8' });
  assert.match(stderr, /LibraryError: .*no\/such\/libminml.so.*MINML_LIBRARY/);
});
