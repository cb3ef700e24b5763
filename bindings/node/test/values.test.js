// Values cross the boundary both ways, by ML type.
'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { inspect } = require('node:util');
const { Constructor, Machine, Misuse, MLTypeError, OutOfMemory, Some } = require('minml');

function open(context) {
  const m = new Machine();
  context.after(() => m.close());
  m.eval('datatype shape = Empty | Circle of real | Group of shape list');
  return m;
}

const identity = (m, type) => m.eval(`fn (x : ${type}) => x`);

async function collectUntil(done) {
  for (let tries = 0; tries < 5000 && !done(); tries++) {
    await sleep(1);
    global.gc();
    await sleep(1);
  }
  assert.ok(done());
}

test('round trips', (context) => {
  const m = open(context);
  const group = new Constructor('Group', [new Constructor('Empty'), new Constructor('Circle', 1)]);
  for (const [type, value, shown] of [
    ['unit', undefined, '()'],
    ['bool', true, 'true'],
    ['int', -(2 ** 53 - 1), '~9007199254740991'],
    ['int', 2n ** 53n + 1n, '9007199254740993'],
    ['int', -(2n ** 62n), '~4611686018427387904'],
    ['Word64.word', 2n ** 64n - 1n, '0wxFFFFFFFFFFFFFFFF'],
    ['IntInf.int', -(10n ** 30n), `~1${'0'.repeat(30)}`],
    ['real', 2, '2.0'],
    ['char', '\xff', '#"\\255"'],
    ['string', '', '""'],
    ['string', 'a\0b', '"a\\^@b"'],
    ['int * string', [1, 'a'], '(1, "a")'],
    ['{b : int, a : real list}', { a: [], b: 1 }, '{a = [], b = 1}'],
    ['int option list', [null, 1], '[NONE, SOME 1]'],
    ['int option option', new Some(null), 'SOME NONE'],
    ['unit option', new Some(undefined), 'SOME ()'],
    ['shape', group, 'Group [Empty, Circle 1.0]'],
  ]) {
    assert.deepEqual(identity(m, type)(value), value, type);
    assert.equal(m.eval(`fn (x : ${type}) => show x`)(value), shown);
  }
});

test('texts and bytes lose nothing', (context) => {
  const m = open(context);
  assert.equal(m.eval('size')('é☃'), 5);
  assert.deepEqual(m.eval('"\\255a"'), Buffer.from([255, 97]));
  assert.deepEqual(identity(m, 'Word8Vector.vector')(Uint8Array.of(0, 255)), Buffer.from([0, 255]));
  assert.deepEqual(identity(m, 'Word8Array.array')(Buffer.alloc(0)), Buffer.alloc(0));
});

test('the type guides conversion, or else the value does', (context) => {
  const m = open(context);
  assert.deepEqual(identity(m, 'int vector')(new Set([1, 2])), [1, 2]);
  assert.equal(m.eval('op -').apply(null, [3, 1]), 2);
  m.eval('structure S = struct datatype t = A of int fun f (A n) = n end');
  assert.equal(m.lookup('S.f')(new Constructor('A', 4)), 4);
  const value = [{ x: 1.5, y: ['a'], z: new Constructor('Empty') }];
  assert.deepEqual(m.lookup('rev')(value), value);
  assert.throws(() => m.eval('fn x => x')(Math.abs), /annotate/);
  const map = m.lookup('map').annotate('(real -> real) -> real list -> real list');
  assert.deepEqual(map(Math.sqrt)([4, 2.25]), [2, 1.5]);
});

test('what does not fit is refused', (context) => {
  const m = open(context);
  for (const [type, value] of [
    ['int', 2 ** 53], ['int', 2n ** 62n], ['int', 2n ** 64n + 1n], ['int', 0.5], ['int', '1'],
    ['word', -1], ['Word8.word', 256], ['char', 'ab'], ['char', '☃'], ['string', 1],
    ['int list', '12'], ['int * int', [1, 2, 3]], ['{x : int}', { y: 1 }], ['int ref', 1],
    ['shape', new Constructor('Square')], ['shape', new Constructor('Empty', 1)],
    ['shape', new Constructor('Circle')], ['int -> int', 1],
  ]) {
    assert.throws(() => identity(m, type)(value), MLTypeError, `${inspect(value)} as ${type}`);
  }
});

test('refs and arrays are shared', (context) => {
  const m = open(context);
  const [cell, array] = m.eval('val r = ref 1 val a = Array.array (2, 0.0); (r, a)');
  cell.value += 1;
  array.set(1, 3);
  assert.deepEqual(m.eval('(!r, Array.sub (a, 1))'), [2, 3]);
  assert.deepEqual([...array], [0, 3]);
  assert.throws(() => array.get(2), RangeError);
});

test('abstract values and host objects pass as they are', (context) => {
  const m = open(context);
  m.eval(`structure N :> sig type t val one : t val get : t -> int end =
          struct type t = int val one = 1 fun get n = n end`);
  assert.equal(m.lookup('N.get')(m.lookup('N.one')), 1);
  assert.throws(() => m.lookup('N.get')(1), MLTypeError);
  const thing = new Map();
  m.defineType('thing');
  assert.equal(identity(m, 'thing list')([thing])[0], thing);
  m.eval('type item = thing datatype thing = Other');
  assert.equal(identity(m, 'item')(thing), thing);
});

test('deep values convert; cyclic and vast ones are refused', (context) => {
  const m = open(context);
  m.eval(`datatype nat = Z | S of nat
          fun up (0, n) = n | up (k, n) = up (k - 1, S n)
          fun down (Z, k) = k | down (S n, k) = down (n, k + 1)
          fun grow (0, s) = s | grow (n, s) = grow (n - 1, Group [s, s])`);
  assert.equal(m.lookup('down')(m.eval('up (50000, Z)'), 0), 50000);
  const cycle = new Constructor('Group', []);
  cycle.argument.push(cycle);
  assert.throws(() => identity(m, 'shape')(cycle), /contains itself/);
  m.collect();
  m.memoryLimit = m.memoryUsed + (4 << 20);
  assert.throws(() => m.eval('grow (60, Empty)'), OutOfMemory);
  m.eval('val s = CharVector.tabulate (100000, fn _ => #"a")');
  assert.throws(() => m.eval('List.tabulate (10000, fn _ => s)'), OutOfMemory);
});

test('values of a closed or another machine', (context) => {
  const other = new Machine();
  const [increment, program] = [other.eval('fn x => x + 1'), other.parse('1')];
  assert.throws(() => open(context).eval('fn f => f 1 + 1')(increment), Misuse);
  other.close();
  assert.throws(() => increment(1), Misuse);
  assert.throws(() => program.run(), Misuse);
  assert.match(inspect(increment), /closed/);
});

test('forgotten values are freed', async (context) => {
  const m = open(context);
  const make = m.eval('fn () => Array.array (100000, 0)');
  const held = Array.from({ length: 10 }, () => make());
  const before = m.memoryUsed;
  held.length = 0;
  await collectUntil(() => {
    m.collect();
    return m.memoryUsed < before / 2;
  });
});

test('a forgotten machine is freed, though its host functions name it', async () => {
  let freed = false;
  const watcher = new FinalizationRegistry(() => { freed = true; });
  (() => {
    const m = new Machine();
    m.define('again', 'string -> int', (source) => m.eval(source));
    watcher.register(m, 0);
  })();
  await collectUntil(() => freed && watcher);
});
