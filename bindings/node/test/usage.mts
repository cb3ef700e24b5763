// Checked by tsc, never run: the declarations accept ordinary use and refuse mistakes.
import { Allow, Machine, MLException, Pause, Suspended, type MLFunction, type Ref } from 'minml';

const m = new Machine({ fuel: 1000, allow: Allow.FILES | Allow.INPUT, loader: (path) => path });
m.define('twice', 'int -> int', (n) => 2 * n);
m.define('ask', 'unit -> int', async () => new Pause());
m.define('limit', 'int', 3);

const all = m.eval<MLFunction<[number[]], number[]>>('map twice');
export const doubled: number[] = await all.callAsync([1, 2]);
m.eval<Ref<number>>('ref 1').value += 1;

try {
  m.parse('ask ()').run();
} catch (error) {
  if (error instanceof Suspended) error.continuation?.resume(1);
  if (error instanceof MLException) m.eval(`${error.exception.name} ${error.backtrace[0].line}`);
}

// @ts-expect-error the argument is a list of numbers
all('one');
// @ts-expect-error it is read only
m.memoryUsed = 0;
