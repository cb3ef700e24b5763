//! Control across the boundary: Rust running ML, and ML calling Rust.
//!
//! No ML handler may see a panic or a limit. So a host function that meets one pauses the run and
//! leaves an `Abort`, and the call that started the run drops the continuation and goes on with it.
//! A writer or a loader cannot pause, so its panic interrupts the run instead.

use std::any::Any;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};
use std::ptr::NonNull;
use std::rc::Rc;

use crate::machine::State;
use crate::native::{c_message, native, Handle, Pointer, Status, OK, SUSPENDED};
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

/// From a handle on the argument to one on the result. It is shared with each call in progress, in
/// case a collection frees the function meanwhile.
type Body = Rc<dyn Fn(&Scope<'_>, Handle) -> Result<Handle> + Send>;

/// What the `data` of each C callback points to.
pub(crate) struct Callback<B> {
    state: NonNull<State>,
    pub body: B,
}

impl<B> Callback<B> {
    /// The result must reach `free_callback::<B>` exactly once.
    pub fn lend(machine: &Machine, body: B) -> Pointer {
        Box::into_raw(Box::new(Self { state: machine.0, body })).cast()
    }

    pub fn machine(&self) -> ManuallyDrop<Machine> {
        ManuallyDrop::new(Machine(self.state))
    }
}

pub(crate) unsafe extern "C" fn free_callback<B>(data: Pointer, _: Pointer) {
    let callback = Box::from_raw(data.cast::<Callback<B>>());
    // The panic hook has reported it, and there is no call for it to go on from.
    std::mem::forget(catch_unwind(AssertUnwindSafe(|| drop(callback))));
}

impl<A: FromMl + MlType, R: ToMl + MlType> Function<A, R> {
    /// A host function without a name, to pass to ML. See [`Machine::define`].
    pub fn new<F>(machine: &Machine, function: F) -> Result<Self>
    where
        F: Fn(&Machine, A) -> Result<R> + Send + 'static,
    {
        let body: Body = Rc::new(move |scope: &Scope<'_>, argument| {
            let result = function(scope.machine, scope.local(argument)?.get()?)?;
            // If `result` is a `Value`, its handle outlives it until a scope next opens.
            scope.make(&result).map(|made| made.handle)
        });
        machine.scoped(|scope| {
            let wanted = scope.parse_type(&Self::ml_type())?;
            let host = Callback::lend(machine, body);
            // SAFETY: C gives `host` to `free_callback` exactly once, even if this fails.
            let made = make!(scope, make_function(wanted, call_host, host, free_callback::<Body>))?;
            Ok(Self(made.get()?, PhantomData))
        })
    }
}

unsafe extern "C" fn call_host(
    _: Pointer,
    host: Pointer,
    argument: Handle,
    result: *mut Handle,
) -> Status {
    let host = &*host.cast::<Callback<Body>>();
    let (machine, body) = (host.machine(), Rc::clone(&host.body));
    let machine = &*machine;
    let status = machine.catching(move || {
        let scope = Scope::of_host_function(machine);
        match body(&scope, argument) {
            Ok(value) => {
                *result = value;
                OK
            }
            Err(error) => scope.pass_on(error),
        }
    });
    status.unwrap_or(SUSPENDED)
}

// SAFETY, throughout: an interrupt needs only the machine.
impl Machine {
    /// Calls `body`, unless a panic is already on its way out. After one, the run stops soon.
    pub(crate) fn catching<R>(&self, body: impl FnOnce() -> R) -> Option<R> {
        let outcome = match self.state().abort.take() {
            Some(Abort::Panic(panic)) => Err(panic),
            _ => catch_unwind(AssertUnwindSafe(body)),
        };
        let stop = |panic| {
            self.state().abort.set(Some(Abort::Panic(panic)));
            unsafe { native!(self, interrupt()) }
        };
        outcome.map_err(stop).ok()
    }

    /// After a call that may have made callbacks: goes on with a panic, or gives any other abort.
    pub(crate) fn take_abort(&self) -> Option<Error> {
        match self.state().abort.take()? {
            Abort::Error(error) => Some(error),
            Abort::Panic(panic) => {
                unsafe { native!(self, clear_interrupt()) };
                resume_unwind(panic)
            }
        }
    }

    fn pause(&self, error: Option<Error>) -> Status {
        self.state().abort.set(error.map(Abort::Error));
        SUSPENDED
    }
}

// SAFETY, throughout: C checks every handle, and the one text outlives its call.
impl Scope<'_> {
    /// Runs ML code by `start`, which is given the place for its result.
    pub(crate) fn run<R: FromMl>(&self, start: impl FnOnce(&mut Handle) -> Status) -> Result<R> {
        let mut result = 0;
        let status = start(&mut result);
        match (status, self.machine.take_abort()) {
            (OK, _) => self.local(result)?.get(),
            (SUSPENDED, Some(error)) => Err(error),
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
                let message = c_message(&error.to_string());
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
        self.machine.pause(Some(error))
    }
}
