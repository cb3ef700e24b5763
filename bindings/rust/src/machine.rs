//! Machines, their limits and their names.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::ops::BitOr;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::host::Abort;
use crate::native::{api, c_name, native, Api, Handle, Pointer, Setting};
use crate::{Error, ErrorKind, FromMl, MlType, Program, Result, ToMl, Value};

/// What scripts may reach outside their machine. Combine them with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allow(i64);

#[allow(missing_docs)]
impl Allow {
    pub const NOTHING: Self = Self(0);
    pub const FILES: Self = Self(1);
    pub const ENVIRONMENT: Self = Self(2);
    pub const PROCESSES: Self = Self(4);
    pub const INPUT: Self = Self(8);
    pub const ALL: Self = Self(15);
}

impl BitOr for Allow {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The part of a machine that its values share, which outlives it and is safe on any thread.
pub(crate) struct Link {
    /// The address of the C machine, or 0 once it has closed.
    address: usize,
    /// Handles whose values have been dropped, for the machine's own thread to release.
    pub dropped: Vec<Handle>,
}

#[derive(Clone)]
pub(crate) struct SharedLink(Arc<Mutex<Link>>);

impl SharedLink {
    pub fn lock(&self) -> MutexGuard<'_, Link> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// It stays at one address, by which host functions find it while the `Machine` moves.
pub(crate) struct State {
    pub api: &'static Api,
    pub pointer: Pointer,
    pub link: SharedLink,
    /// Why a callback stopped the run, if it did so to end it.
    pub abort: Cell<Option<Abort>>,
    /// Host functions' errors, newest first, each with the exception that stands for it.
    pub raised: RefCell<VecDeque<(Value, Error)>>,
}

/// An ML machine, sandboxed unless [`Machine::allow`] says otherwise.
pub struct Machine(pub(crate) NonNull<State>);

// SAFETY: the C machine may move between threads, and all that it holds is `Send`. It is not
// `Sync`, so one thread at a time uses it.
unsafe impl Send for Machine {}

/// Stops a machine's run from any thread.
#[derive(Clone)]
pub struct Interrupter(&'static Api, SharedLink);

impl Interrupter {
    /// Pauses the run in progress, or else the next one. It does nothing once the machine is gone.
    pub fn interrupt(&self) {
        let link = self.1.lock();
        if link.address != 0 {
            // SAFETY: the machine cannot close while the link is locked.
            unsafe { (self.0.interrupt)(link.address as Pointer) }
        }
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.state().link.lock().address = 0;
        // SAFETY: nothing borrows the machine, so it is not running and has no programs.
        unsafe {
            native!(self, close());
            drop(Box::from_raw(self.0.as_ptr()));
        }
    }
}

// SAFETY, throughout: every pointer given to C is to a local that outlives the call.
impl Machine {
    /// Opens a machine, loading the library if this is the first.
    pub fn new() -> Result<Self> {
        let api = api()?;
        let pointer = unsafe { (api.open)() };
        if pointer.is_null() {
            return Err(Error::new(ErrorKind::OutOfMemory, "cannot open a machine"));
        }
        let link = Link { address: pointer as usize, dropped: Vec::new() };
        Ok(Self(NonNull::from(Box::leak(Box::new(State {
            api,
            pointer,
            link: SharedLink(Arc::new(Mutex::new(link))),
            abort: Cell::new(None),
            raised: RefCell::default(),
        })))))
    }

    pub(crate) fn state(&self) -> &State {
        unsafe { self.0.as_ref() }
    }

    /// Parses, checks and runs `source`, and converts its value.
    pub fn eval<R: FromMl>(&self, source: impl AsRef<[u8]>) -> Result<R> {
        self.parse("<string>", source)?.run()
    }

    /// `name` appears in messages. One that ends in `.sml` chooses plain Standard ML.
    pub fn parse(&self, name: &str, source: impl AsRef<[u8]>) -> Result<Program<'_>> {
        Program::parse(self, name, source.as_ref())
    }

    /// The value that a name such as `Game.update` has now.
    pub fn lookup<R: FromMl>(&self, name: &str) -> Result<R> {
        let name = c_name(name)?;
        self.scoped(|scope| {
            let mut value = 0;
            self.check(unsafe { native!(self, lookup(name.as_ptr(), &mut value)) })?;
            scope.local(value)?.get()
        })
    }

    /// Binds `name` to a host function, whose ML type follows from its Rust type. If it panics,
    /// the run ends and the panic goes on from the call that started the run.
    pub fn define<A, R, F>(&self, name: &str, function: F) -> Result<()>
    where
        A: FromMl + MlType,
        R: ToMl + MlType,
        F: Fn(&Machine, A) -> Result<R> + Send + 'static,
    {
        self.define_value(name, crate::Function::new(self, function)?)
    }

    /// Binds `name` to a value.
    pub fn define_value(&self, name: &str, value: impl ToMl) -> Result<()> {
        let name = c_name(name)?;
        self.scoped(|scope| {
            let value = scope.make(&value)?.handle;
            self.check(unsafe { native!(self, define_value(name.as_ptr(), value)) })
        })
    }

    /// How much more work scripts may do; `None` is no limit.
    pub fn fuel(&self) -> Option<u64> {
        self.get(Setting::Fuel).try_into().ok()
    }

    /// Sets [`Machine::fuel`].
    pub fn set_fuel(&self, fuel: Option<u64>) -> Result<()> {
        self.set(Setting::Fuel, fuel.map_or(-1, saturate))
    }

    /// In bytes.
    pub fn memory_used(&self) -> usize {
        self.get(Setting::MemoryUsed) as usize
    }

    /// In bytes; 1 GiB at first.
    pub fn memory_limit(&self) -> usize {
        self.get(Setting::MemoryLimit) as usize
    }

    /// Sets [`Machine::memory_limit`].
    pub fn set_memory_limit(&self, bytes: usize) -> Result<()> {
        self.set(Setting::MemoryLimit, saturate(bytes))
    }

    /// How much of the thread's stack the machine may use, in bytes; 1 MiB at first.
    pub fn set_stack_limit(&self, bytes: usize) -> Result<()> {
        self.set(Setting::CStack, saturate(bytes))
    }

    /// The fuel that an ML thread uses before the next one has its turn.
    pub fn set_time_slice(&self, fuel: u64) -> Result<()> {
        self.set(Setting::TimeSlice, saturate(fuel))
    }

    /// Replaces what scripts may reach.
    pub fn allow(&self, permissions: Allow) -> Result<()> {
        self.set(Setting::Allow, permissions.0)
    }

    /// A handle by which another thread can stop this machine's runs.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.state().api, self.state().link.clone())
    }

    /// Frees what is unreachable now.
    pub fn collect(&self) {
        self.release_dropped();
        unsafe { native!(self, collect()) }
    }

    pub(crate) fn release_dropped(&self) {
        let dropped = std::mem::take(&mut self.state().link.lock().dropped);
        for handle in dropped {
            unsafe { native!(self, release(handle)) }
        }
    }

    pub(crate) fn get(&self, setting: Setting) -> i64 {
        unsafe { native!(self, get_option(setting)) }
    }

    fn set(&self, setting: Setting, value: i64) -> Result<()> {
        self.check(unsafe { native!(self, set_option(setting, value)) })
    }
}

fn saturate(amount: impl TryInto<i64>) -> i64 {
    amount.try_into().unwrap_or(i64::MAX)
}
