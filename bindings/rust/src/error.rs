//! Failures, with their places.

use std::fmt;

use crate::native::{copy_text, native, NumberField, Status, TextField};
use crate::{Continuation, FromMl, Machine, ToMl, Value};

/// The result of anything that a machine does.
pub type Result<T> = std::result::Result<T, Error>;

/// The ways to fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A source could not be parsed.
    Syntax,
    /// A program did not check, or a value does not fit the type that it needs.
    Type,
    /// An ML exception was not handled.
    Exception,
    /// A host function returned [`Error::host`].
    Host,
    /// A pause: a host function returned [`Error::suspend`].
    Suspended,
    /// A pause: the fuel ran out.
    OutOfFuel,
    /// A pause, asked for by an [`Interrupter`](crate::Interrupter).
    Interrupted,
    /// The memory limit was reached.
    OutOfMemory,
    /// A program or a value nests too deeply, or is too much work to check.
    TooDeep,
    /// A throw left this call.
    Escaped,
    /// The script called `OS.Process.exit` with this code.
    Exited(i32),
    /// A value was used with another machine, for example.
    Misuse,
    /// libminml could not be loaded.
    Library,
}

/// Lines and columns count from 1, and are 0 where there is no place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Place {
    pub source: String,
    pub line: i64,
    pub column: i64,
}

/// An error or a warning about a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Diagnostic {
    pub is_warning: bool,
    pub message: String,
    pub place: Place,
    pub end_line: i64,
    pub end_column: i64,
}

/// A call that was pending.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Empty at top level.
    pub function: String,
    /// Where in that function it was.
    pub place: Place,
}

type Cause = Box<dyn std::error::Error + Send + Sync>;

/// A failure. It displays as the full report, ready to print.
pub struct Error(pub(crate) Box<Details>);

pub(crate) struct Details {
    kind: ErrorKind,
    message: String,
    cause: Option<Cause>,
    backtrace: Vec<Frame>,
    pub diagnostics: Vec<Diagnostic>,
    pub value: Option<Value>,
    /// Whether it came from [`Error::suspend`], and not from a run that paused.
    pub is_request: bool,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            cause: None,
            backtrace: Vec::new(),
            diagnostics: Vec::new(),
            value: None,
            is_request: false,
        }))
    }

    /// For a host function to return. The script sees `Fail` with the text of `cause`, and if it
    /// does not handle that, this error comes out again.
    pub fn host(cause: impl Into<Cause>) -> Self {
        let cause = cause.into();
        let mut error = Self::new(ErrorKind::Host, cause.to_string());
        error.0.cause = Some(cause);
        error
    }

    /// For a host function to return, to pause the run at its call.
    pub fn suspend() -> Self {
        let mut error = Self::new(ErrorKind::Suspended, "suspended by a host function");
        error.0.is_request = true;
        error
    }

    /// For a [`FromMl`] or a [`ToMl`] to return when a value does not fit.
    pub fn mismatch(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Type, message)
    }

    /// Which way it failed.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The errors and warnings, if a program could not be parsed or checked.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// The calls that were pending, innermost first.
    pub fn backtrace(&self) -> &[Frame] {
        &self.0.backtrace
    }

    /// The exception, the continuation of a pause, or the result of the run that a throw ended.
    pub fn value(&self) -> Option<&Value> {
        self.0.value.as_ref()
    }

    /// What was given to [`Error::host`], if it is an `E`.
    pub fn downcast_ref<E: std::error::Error + 'static>(&self) -> Option<&E> {
        self.0.cause.as_ref()?.downcast_ref()
    }

    /// The rest of a paused run. There is none if it stopped beneath a host function.
    pub fn continuation(&self) -> Option<Continuation> {
        use ErrorKind::{Interrupted, OutOfFuel, Suspended};
        let is_pause = matches!(self.kind(), Suspended | OutOfFuel | Interrupted);
        self.value().filter(|_| is_pause).cloned().map(Continuation)
    }

    /// Goes on with a paused run, any number of times.
    pub fn resume<R: FromMl>(&self, machine: &Machine, value: impl ToMl) -> Result<R> {
        let missing = || Self::new(ErrorKind::Misuse, format!("this cannot be resumed: {self}"));
        self.continuation().ok_or_else(missing)?.resume(machine, value)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.message.trim_end())
    }
}

/// `main` prints its error this way, so the report is left readable.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}: {self}", self.kind())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_ref()?.source()
    }
}

// SAFETY, throughout: these functions take only numbers, and each text is copied at once.
impl Machine {
    pub(crate) fn check(&self, status: Status) -> Result<()> {
        match status {
            crate::native::OK => Ok(()),
            _ => Err(self.error(status)),
        }
    }

    pub(crate) fn last_error(&self) -> Error {
        self.error(unsafe { native!(self, error_status()) })
    }

    pub(crate) fn error(&self, status: Status) -> Error {
        let kind = match status {
            1 => ErrorKind::Syntax,
            2 => ErrorKind::Type,
            3 => ErrorKind::Exception,
            4 => ErrorKind::Suspended,
            5 => ErrorKind::OutOfFuel,
            6 => ErrorKind::Interrupted,
            7 => ErrorKind::OutOfMemory,
            8 => ErrorKind::TooDeep,
            9 => ErrorKind::Escaped,
            10 => ErrorKind::Exited(unsafe { native!(self, exit_code()) }),
            _ => ErrorKind::Misuse,
        };
        let mut error = Error::new(kind, unsafe { copy_text(native!(self, error_message())) });
        let count = unsafe { native!(self, backtrace_count()) };
        error.0.backtrace = (0..count).map(|index| self.frame(index)).collect();
        error
    }

    pub(crate) fn diagnostics(&self) -> Vec<Diagnostic> {
        let count = unsafe { native!(self, diagnostic_count()) };
        (0..count).map(|index| self.diagnostic(index)).collect()
    }

    fn frame(&self, index: usize) -> Frame {
        let text = |field| unsafe { copy_text(native!(self, backtrace_text(index, field))) };
        let number = |field| unsafe { native!(self, backtrace_number(index, field)) };
        Frame { function: text(TextField::Message), place: place(text, number) }
    }

    fn diagnostic(&self, index: usize) -> Diagnostic {
        let text = |field| unsafe { copy_text(native!(self, diagnostic_text(index, field))) };
        let number = |field| unsafe { native!(self, diagnostic_number(index, field)) };
        Diagnostic {
            is_warning: number(NumberField::Severity) != 0,
            message: text(TextField::Message),
            place: place(text, number),
            end_line: number(NumberField::EndLine),
            end_column: number(NumberField::EndColumn),
        }
    }
}

fn place(text: impl Fn(TextField) -> String, number: impl Fn(NumberField) -> i64) -> Place {
    Place {
        source: text(TextField::SourceName),
        line: number(NumberField::Line),
        column: number(NumberField::Column),
    }
}
