#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

mod convert;
mod data;
mod error;
mod host;
mod machine;
mod macros;
mod native;
mod program;
mod scope;
mod streams;
mod value;

pub use convert::{ByteString, Bytes, FromMl, MlType, ToMl};
pub use data::Data;
pub use error::{Diagnostic, Error, ErrorKind, Frame, Place, Result};
pub use machine::{Allow, Interrupter, Machine};
pub use program::Program;
pub use scope::{Local, Scope};
pub use streams::Stream;
pub use value::{Continuation, Function, Value};
