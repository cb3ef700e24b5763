//! Control across the boundary: Rust running ML, and ML calling Rust.
//!
//! No ML handler may see a panic or a limit. So a host function that meets one pauses the run and
//! leaves an `Abort`, and the call that started the run drops the continuation and goes on with it.

use std::any::Any;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};
use std::ptr::NonNull;
use std::rc::Rc;

use crate::machine::State;
use crate::native::{c_name, native, Handle, Pointer, Status, OK, SUSPENDED};
use crate::scope::make;
use crate::{
    Error, ErrorKind, FromMl, Function, Local, Machine, MlType, Result, Scope, ToMl, Value,
};

/// How many host errors a script can hold at once and still raise each as itself.
const ERRORS_REMEMBERED: usize = 32;

pub(crate) enum Abort {
    Panic(Box<dyn Any + Send>),
    Error(Error),
}

/// From a handle on the argument to one on the result.
type Body = dyn Fn(&Scope<'_>, Handle) -> Result<Handle> + Send;

struct Host {
    state: NonNull<State>,
    /// Shared with each call in progress, in case a collection frees the function meanwhile.
    body: Rc<Body>,
}

impl<A: FromMl + MlType, R: ToMl + MlType> Function<A, R> {
    /// A host function without a name, to pass to ML. See [`Machine::define`].
    pub fn new<F>(machine: &Machine, function: F) -> Result<Self>
    where
        F: Fn(&Machine, A) -> Result<R> + Send + 'static,
    {
        let body = Rc::new(move |scope: &Scope<'_>, argument| {
            let result = function(scope.machine, scope.local(argument)?.get()?)?;
            // If `result` is a `Value`, its handle outlives it until a scope next opens.
            scope.make(&result).map(|made| made.handle)
        });
        machine.scoped(|scope| {
            let (wanted, state) = (scope.parse_type(&Self::ml_type())?, machine.0);
            let host = Box::into_raw(Box::new(Host { state, body })).cast();
            // SAFETY: C gives `host` to `free_host` exactly once, even if this fails.
            let made = make!(scope, make_function(wanted, call_host, host, free_host))?;
            Ok(Self(made.get()?, PhantomData))
        })
    }
}

unsafe extern "C" fn free_host(host: Pointer, _: Pointer) {
    let host = Box::from_raw(host.cast::<Host>());
    // The panic hook has reported it, and there is no call for it to go on from.
    std::mem::forget(catch_unwind(AssertUnwindSafe(|| drop(host))));
}

unsafe extern "C" fn call_host(
    _: Pointer,
    host: Pointer,
    argument: Handle,
    result: *mut Handle,
) -> Status {
    let host = &*host.cast::<Host>();
    let (machine, body) = (ManuallyDrop::new(Machine(host.state)), Rc::clone(&host.body));
    let machine = &*machine;
    let outcome = catch_unwind(AssertUnwindSafe(move || {
        let scope = Scope::of_host_function(machine);
        match body(&scope, argument) {
            Ok(value) => {
                *result = value;
                OK
            }
            Err(error) => scope.pass_on(error),
        }
    }));
    outcome.unwrap_or_else(|panic| machine.pause(Some(Abort::Panic(panic))))
}

impl Machine {
    fn pause(&self, abort: Option<Abort>) -> Status {
        self.state().abort.set(abort);
        SUSPENDED
    }
}

// SAFETY, throughout: C checks every handle, and the one text outlives its call.
impl Scope<'_> {
    /// Runs ML code by `start`, which is given the place for its result.
    pub(crate) fn run<R: FromMl>(&self, start: impl FnOnce(&mut Handle) -> Status) -> Result<R> {
        let mut result = 0;
        let status = start(&mut result);
        match (status, self.machine.state().abort.take()) {
            (OK, _) => self.local(result)?.get(),
            (_, Some(Abort::Panic(panic))) => resume_unwind(panic),
            (SUSPENDED, Some(Abort::Error(error))) => Err(error),
            _ => Err(self.failure(status, result)?),
        }
    }

    fn failure(&self, status: Status, result: Handle) -> Result<Error> {
        let mut error = self.machine.error(status);
        if result == 0 {
            return Ok(error);
        }
        let is_result = |(exception, _): &(Value, Error)| {
            let same =
                |known: Local<'_>| unsafe { native!(self.machine, same(known.handle, result)) };
            error.kind() == ErrorKind::Exception && exception.to_ml(self).is_ok_and(same)
        };
        let mut raised = self.machine.state().raised.borrow_mut();
        if let Some((_, original)) =
            raised.iter().position(is_result).and_then(|at| raised.remove(at))
        {
            return Ok(original);
        }
        error.0.value = Some(self.local(result)?.get()?);
        Ok(error)
    }

    /// An ML exception that stands for `error`, and turns back into it if it is not handled.
    pub(crate) fn exception(&self, error: Error) -> Result<Local<'_>> {
        let own = error.value().filter(|_| error.kind() == ErrorKind::Exception);
        let exception = match own.map(|value| value.to_ml(self)) {
            Some(Ok(exception)) => exception,
            _ => {
                let message = c_name(&error.to_string().replace('\0', "\\0"))?;
                unsafe { native!(self.machine, fail(message.as_ptr())) };
                make!(self, error_exception())?
            }
        };
        let remembered = (exception.get()?, error);
        let mut raised = self.machine.state().raised.borrow_mut();
        raised.truncate(ERRORS_REMEMBERED - 1);
        raised.push_front(remembered);
        Ok(exception)
    }

    /// The status for a host function that returned `error`.
    fn pass_on(&self, mut error: Error) -> Status {
        use ErrorKind::{Exception, Host, Library, Misuse, Syntax, Type};
        if error.0.is_request {
            return self.machine.pause(None);
        }
        if matches!(error.kind(), Exception | Host | Library | Misuse | Syntax | Type) {
            match self.exception(error) {
                Ok(exception) => return unsafe { native!(self.machine, raise(exception.handle)) },
                Err(worse) => error = worse,
            }
        }
        // A pause that has left a host function no longer holds the whole of the run.
        if error.continuation().is_some() {
            error.0.value = None;
        }
        self.machine.pause(Some(Abort::Error(error)))
    }
}
