// Control across the boundary: JavaScript running ML, and ML calling JavaScript.
//
// A host function that cannot just return a value pauses the run and leaves the reason in
// #pauseReason: a promise, a Pause, or an error that no ML handler may see.
'use strict';

const { setImmediate: nextTurn } = require('node:timers/promises');
const koffi = require('koffi');
const { Core } = require('./core');
const errors = require('./errors');
const { forget, lent } = require('./loans');
const { HostFunction, Kind, Status } = require('./native');
const { toJS } = require('./to-js');
const { toML } = require('./to-ml');
const { Continuation, ExceptionValue, Kept, Pause, kept } = require('./values');

// How many JavaScript errors a script can hold at once and still raise each as itself.
const ERRORS_REMEMBERED = 32;

// A run that paused for the binding's own ends: to await a promise, or between fuel slices.
class Unfinished {
  constructor(continuation, promise) {
    this.continuation = continuation;
    this.promise = promise;
  }
}

const callback = koffi.register(
  (machine, key, argument, result) => lent(key)(argument, result), HostFunction);

// A pause that has left a host function no longer holds the whole of the run.
function withoutContinuation(error) {
  if (error instanceof errors.Paused) error.continuation = null;
  return error;
}

function refuse(promise) {
  promise.catch(() => {});
  throw new errors.Misuse('a host function that returns a promise needs evalAsync, runAsync, ' +
    'callAsync or resumeAsync');
}

class Engine extends Core {
  #pauseReason = null;
  #raised = []; // newest first

  toJS(handle) {
    return toJS(this, handle);
  }

  toML(value, type) {
    return toML(this, value, type);
  }

  // `start` is called in a scope. It gives a C function that runs ML code, and its arguments.
  run(start) {
    let outcome = this.#advance(start);
    while (outcome instanceof Unfinished) {
      const { continuation, promise } = outcome;
      try {
        if (promise) refuse(promise);
        outcome = this.#advance(continuation.giving());
      } finally {
        continuation.release();
      }
    }
    return outcome;
  }

  async runAsync(start) {
    let outcome = this.#advance(start);
    while (outcome instanceof Unfinished) {
      const { continuation, promise = nextTurn() } = outcome;
      try {
        outcome = this.#advance(await promise.then(
          (result) => this.#afterResult(continuation, result),
          (error) => this.#afterError(continuation, error)));
      } finally {
        continuation.release();
      }
    }
    return outcome;
  }

  #afterError(continuation, error) {
    if (error instanceof errors.Stop) throw withoutContinuation(error);
    return continuation.raising(error);
  }

  #afterResult(continuation, result) {
    if (!(result instanceof Pause)) return continuation.giving(result);
    throw Object.assign(new errors.Suspended('the run was suspended by a host function'), {
      continuation: new Continuation(this, continuation.handle),
      request: result.request,
    });
  }

  // Runs ML code for at most one slice of fuel.
  #advance(start) {
    return this.scoped(() => {
      const [native, ...parameters] = start();
      this.setFuel(this.fuel);
      const result = [0];
      const status = native(this.pointer, ...parameters, result);
      return this.#outcome(status, result[0]);
    });
  }

  #outcome(status, result) {
    const reason = this.#pauseReason;
    this.#pauseReason = null;
    if (status === Status.OK) return this.toJS(result);
    if (status === Status.OUT_OF_FUEL && result && this.fuel > 0) {
      return new Unfinished(new Kept(this, result));
    }
    if (status === Status.SUSPENDED && reason instanceof Promise) {
      return new Unfinished(new Kept(this, result), reason);
    }
    if (status === Status.SUSPENDED && !(reason instanceof Pause)) {
      throw withoutContinuation(reason);
    }
    if (status === Status.EXCEPTION) {
      const known = this.#raised.find(({ own }) => this.c.same(this.pointer, own.handle, result));
      if (known) throw known.error;
    }
    throw this.#failure(status, result, reason);
  }

  #failure(status, result, reason) {
    const error = this.error(status);
    const value = result ? this.toJS(result) : null;
    if (status === Status.EXCEPTION) error.exception = value;
    if (status === Status.SUSPENDED) error.request = reason.request;
    if (status === Status.ESCAPED) error.value = value;
    if (status === Status.EXITED) error.code = this.c.exit_code(this.pointer);
    if (error instanceof errors.Paused) error.continuation = value;
    return error;
  }

  // An ML exception that stands for `error`, and turns back into it if it is not handled.
  exceptionToML(error) {
    const value = error instanceof errors.MLException ? error.exception : error;
    const own = value instanceof ExceptionValue ? kept.get(value) : null;
    const handle = own?.engine === this ? own.handle : this.#makeFail(String(error));
    if (!(error instanceof ExceptionValue)) {
      this.#raised.unshift({ own: new Kept(this, handle), error });
      if (this.#raised.length > ERRORS_REMEMBERED) this.#raised.pop().own.release();
    }
    return handle;
  }

  #makeFail(message) {
    this.c.fail(this.pointer, message);
    return this.make(this.c.error_exception);
  }

  hostFunction(host, type, argumentType, resultType) {
    const argumentKind = argumentType.kind;
    const ignoresResult = resultType.kind === Kind.UNIT;
    const wanted = resultType.handle ? new Kept(this, resultType.handle) : { handle: 0 };
    const body = (argument) => {
      const value = this.toJS(argument);
      if (argumentKind === Kind.UNIT) return host();
      return argumentKind === Kind.TUPLE ? host(...value) : host(value);
    };
    // As with any JavaScript callback, a result that nobody wants may be anything.
    const trim = (answer) => (ignoresResult && !(answer instanceof Pause) ? undefined : answer);
    const call = (argument, result) => this.#guarded(() => {
      const answer = body(argument);
      if (answer instanceof Pause) return this.#pause(answer);
      if (typeof answer?.then === 'function') {
        return this.#pause(Promise.resolve(answer).then(trim));
      }
      koffi.encode(result, 'uint64_t', this.toML(trim(answer), wanted.handle));
      return Status.OK;
    });
    return this.make(this.c.make_function, type, callback, this.lend(call), forget);
  }

  #pause(reason) {
    this.#pauseReason = reason;
    return Status.SUSPENDED;
  }

  // Turns what `body` throws into a status, since nothing may be thrown into C.
  #guarded(body) {
    try {
      try {
        return body();
      } catch (error) {
        if (error instanceof errors.Stop) throw error;
        return this.c.raise(this.pointer, this.exceptionToML(error));
      }
    } catch (error) {
      this.#pauseReason = error; // without a call, as the stack may be used up
      return Status.SUSPENDED;
    }
  }
}

module.exports = { Engine };
