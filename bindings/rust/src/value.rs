//! Values that stay in their machine.
//!
//! SAFETY, throughout: C checks every handle.

use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use crate::machine::SharedLink;
use crate::native::{native, Handle};
use crate::scope::make;
use crate::{Error, ErrorKind, FromMl, Local, Machine, MlType, Result, Scope, ToMl};

/// An ML value of any type, which stays in its machine. It may be dropped on any thread, and after
/// the machine.
#[derive(Clone)]
pub struct Value(Arc<Kept>);

struct Kept {
    handle: Handle,
    link: SharedLink,
}

impl Drop for Kept {
    fn drop(&mut self) {
        self.link.lock().dropped.push(self.handle);
    }
}

impl Value {
    /// Copies a Rust value into a machine.
    pub fn new(machine: &Machine, value: impl ToMl) -> Result<Self> {
        machine.scoped(|scope| scope.make(&value)?.get())
    }

    /// Copies it out.
    pub fn get<T: FromMl>(&self, machine: &Machine) -> Result<T> {
        machine.scoped(|scope| self.to_ml(scope)?.get())
    }

    /// The value as ML would write it.
    pub fn show(&self, machine: &Machine) -> Result<String> {
        machine.scoped(|scope| self.to_ml(scope)?.show())
    }

    /// Its ML type.
    pub fn ml_type(&self, machine: &Machine) -> Result<String> {
        machine.scoped(|scope| self.to_ml(scope)?.ml_type())
    }

    /// Applies a function whose type Rust cannot name, such as one on an abstract type.
    pub fn call<R: FromMl>(&self, machine: &Machine, argument: impl ToMl) -> Result<R> {
        machine.scoped(|scope| {
            let (function, argument) = (self.to_ml(scope)?.handle, scope.make(&argument)?.handle);
            scope.run(|out| unsafe { native!(machine, call(function, argument, out)) })
        })
    }
}

/// Two are equal if one is a clone of the other.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Value").finish_non_exhaustive()
    }
}

impl ToMl for Value {
    fn to_ml<'s>(&self, scope: &'s Scope<'_>) -> Result<Local<'s>> {
        if !self.0.link.is(&scope.machine.state().link) {
            return Err(Error::new(ErrorKind::Misuse, "the value belongs to another machine"));
        }
        scope.local(self.0.handle)
    }
}

impl FromMl for Value {
    fn from_ml(value: Local<'_>) -> Result<Self> {
        Ok(Self(Arc::new(Kept {
            handle: make!(value.scope, keep(value.handle))?.handle,
            link: value.scope.machine.state().link.clone(),
        })))
    }
}

/// An ML function from `A` to `R`. Its type is checked when it is taken from the machine.
pub struct Function<A, R>(pub(crate) Value, pub(crate) PhantomData<fn(A) -> R>);

impl<A: ToMl, R: FromMl> Function<A, R> {
    /// Applies it.
    pub fn call(&self, machine: &Machine, argument: A) -> Result<R> {
        self.0.call(machine, argument)
    }
}

impl<A, R> Clone for Function<A, R> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<A, R> fmt::Debug for Function<A, R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Function").finish_non_exhaustive()
    }
}

impl<A: MlType, R: MlType> MlType for Function<A, R> {
    fn ml_type() -> String {
        format!("({} -> {})", A::ml_type(), R::ml_type())
    }
}

impl<A, R> ToMl for Function<A, R> {
    fn to_ml<'s>(&self, scope: &'s Scope<'_>) -> Result<Local<'s>> {
        self.0.to_ml(scope)
    }
}

impl<A: MlType, R: MlType> FromMl for Function<A, R> {
    fn from_ml(value: Local<'_>) -> Result<Self> {
        let wanted = value.scope.parse_type(&Self::ml_type())?;
        let typed = make!(value.scope, annotate(value.handle, wanted))?;
        Ok(Self(typed.get()?, PhantomData))
    }
}

/// A paused run. It can be resumed any number of times.
#[derive(Clone, Debug)]
pub struct Continuation(pub(crate) Value);

impl Continuation {
    /// Goes on as if the host function that paused had returned `value`. After running out of fuel
    /// or an interrupt, that is `()`.
    pub fn resume<R: FromMl>(&self, machine: &Machine, value: impl ToMl) -> Result<R> {
        machine.scoped(|scope| {
            let (rest, value) = (self.0.to_ml(scope)?.handle, scope.make(&value)?.handle);
            scope.run(|out| unsafe { native!(machine, resume(rest, value, out)) })
        })
    }

    /// Goes on as if it had returned `Err(error)`.
    pub fn resume_raise<R: FromMl>(&self, machine: &Machine, error: Error) -> Result<R> {
        machine.scoped(|scope| {
            let (rest, exception) = (self.0.to_ml(scope)?.handle, scope.exception(error)?.handle);
            scope.run(|out| unsafe { native!(machine, resume_raise(rest, exception, out)) })
        })
    }
}
