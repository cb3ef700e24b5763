// One error class for each way that a call can fail. index.d.ts describes them.
'use strict';

class MinMLError extends Error {
  diagnostics = [];
  backtrace = [];

  get name() {
    return this.constructor.name;
  }
}

class LibraryError extends MinMLError {}
class MLSyntaxError extends MinMLError {}
class MLTypeError extends MinMLError {}
class MLException extends MinMLError {}
class Misuse extends MinMLError {}

// A failure that no ML handler sees, even when it passes through a host function.
class Stop extends MinMLError {}

class Paused extends Stop {
  continuation = null;

  resume(value) {
    if (!this.continuation) {
      throw new Misuse('a run that stopped beneath a host function cannot be resumed');
    }
    return this.continuation.resume(value);
  }
}

class Suspended extends Paused {}
class OutOfFuel extends Paused {}
class Interrupted extends Paused {}
class OutOfMemory extends Stop {}
class TooDeep extends Stop {}
class Escaped extends Stop {}
class Exited extends Stop {}

module.exports = {
  MinMLError, LibraryError, MLSyntaxError, MLTypeError, MLException, Misuse, Stop, Paused,
  Suspended, OutOfFuel, Interrupted, OutOfMemory, TooDeep, Escaped, Exited,
};
