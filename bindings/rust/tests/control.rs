//! Stages, errors, panics, limits and pauses.

use std::io;
use std::num::ParseIntError;
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::Arc;

use minml::{Allow, Error, ErrorKind, Function, Machine, Result, Stream};

const LOOP: &str = "let fun loop () = loop () in loop () : int end";

fn open() -> Result<Machine> {
    let m = Machine::new()?;
    m.define("through", |m, f: Function<(), i64>| f.call(m, ()))?;
    Ok(m)
}

fn failure(m: &Machine, source: &str) -> Error {
    m.eval::<i64>(source).unwrap_err()
}

#[test]
fn stages() -> Result<()> {
    let m = open()?;
    m.eval::<()>("val runs = ref 0")?;
    let program = m.parse("count.mml", "fun f 1 = (runs := !runs + 1; !runs); f 1")?;
    assert!(program.check()?[0].is_warning);
    assert_eq!((program.run()?, program.run()?), (1, 2));
    Ok(())
}

#[test]
fn errors_have_places_and_backtraces() -> Result<()> {
    let m = open()?;
    let error = failure(&m, "\nval = ;");
    assert_eq!((error.kind(), error.diagnostics()[0].place.line), (ErrorKind::Syntax, 2));
    let error = failure(&m, "1 + missing");
    let diagnostic = &error.diagnostics()[0];
    assert_eq!((diagnostic.place.column, diagnostic.end_column), (5, 12));
    let error =
        failure(&m, "exception Bad of int\nfun f 0 = raise Bad 7\n| f n = 1 + f (n - 1);\nf 1");
    assert_eq!(error.value().unwrap().show(&m)?, "Bad 7");
    let frame = &error.backtrace()[0];
    assert_eq!((frame.function.as_str(), frame.place.line), ("f", 2));
    Ok(())
}

#[test]
fn a_host_error_comes_back_as_itself() -> Result<()> {
    let m = open()?;
    m.define("parse", |_, text: String| text.parse::<i64>().map_err(Error::host))?;
    for source in ["parse \"x\"", "through (fn () => parse \"x\" handle e => raise e)"] {
        assert!(failure(&m, source).downcast_ref::<ParseIntError>().is_some());
    }
    assert_eq!(m.eval::<i64>("parse \"\" handle Fail _ => 3")?, 3);
    assert_eq!(m.eval::<i64>("through (fn () => raise Div) handle Div => 4")?, 4);
    Ok(())
}

#[test]
fn a_panic_ends_the_run_and_goes_on() -> Result<()> {
    let m = open()?;
    m.define("boom", |_, ()| -> Result<i64> { std::panic::panic_any(7u8) })?;
    let panic = catch_unwind(AssertUnwindSafe(|| m.eval::<i64>("try through boom ow 0")));
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&7u8));
    assert_eq!(m.eval::<i64>("1 + 1")?, 2);
    Ok(())
}

#[test]
fn a_writer_or_a_loader_can_refuse() -> Result<()> {
    let m = open()?;
    m.set_output(|stream, _| match stream {
        Stream::Output => Ok(()),
        _ => Err(io::ErrorKind::BrokenPipe.into()),
    })?;
    let source = "print \"a\"; try (TextIO.output (TextIO.stdErr, \"b\"); 1) ow IO.Io _ => 2";
    assert_eq!(m.eval::<i64>(source)?, 2);
    m.set_loader(|_| Err::<&str, _>(io::Error::new(io::ErrorKind::Other, "not packed")))?;
    assert!(failure(&m, "use \"a.mml\"; 1").to_string().contains("a.mml: not packed"));
    Ok(())
}

#[test]
fn a_writer_or_a_loader_can_panic() -> Result<()> {
    let m = open()?;
    m.set_output(|_, _| std::panic::panic_any(7u8))?;
    m.set_loader(|_| -> io::Result<&str> { std::panic::panic_any(7u8) })?;
    let handled = "try print \"a\" ow ()";
    for source in [
        format!("{handled}; 1"),
        format!("{handled}; {LOOP}"),
        format!("{handled}; through (fn () => 1)"),
        format!("through (fn () => ({handled}; 1))"),
        "use \"a.mml\"; 1".into(),
    ] {
        let panic = catch_unwind(AssertUnwindSafe(|| m.eval::<i64>(&source)));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&7u8));
        assert_eq!(m.eval::<i64>("1 + 1")?, 2);
    }
    Ok(())
}

#[test]
fn control_passes_through_host_functions() -> Result<()> {
    let m = open()?;
    assert_eq!(m.eval::<i64>("letcc k in 1 + through (fn () => throw 7 to k)")?, 7);
    assert_eq!(failure(&m, "fun f () = 1 + through f; f ()").kind(), ErrorKind::TooDeep);
    m.set_fuel(Some(10_000))?;
    let stop = failure(&m, &format!("try through (fn () => {LOOP}) ow 2"));
    assert_eq!((stop.kind(), m.fuel()), (ErrorKind::OutOfFuel, Some(0)));
    assert!(stop.continuation().is_none());
    Ok(())
}

#[test]
fn a_pause_resumes_many_times() -> Result<()> {
    let m = open()?;
    m.define("ask", |_, ()| Err::<i64, _>(Error::suspend()))?;
    let rest = failure(&m, "try 1 + ask () ow Fail why => size why").continuation().unwrap();
    assert_eq!((rest.resume(&m, 1)?, rest.resume(&m, 2)?), (2, 3));
    assert_eq!(rest.resume_raise::<i64>(&m, Error::host("four"))?, 4);
    assert_eq!(rest.resume::<i64>(&m, "one").unwrap_err().kind(), ErrorKind::Type);
    Ok(())
}

#[test]
fn limits() -> Result<()> {
    let m = open()?;
    m.set_memory_limit(8 << 20)?;
    assert_eq!(failure(&m, "fun f xs = f (1 :: xs); f [] : int").kind(), ErrorKind::OutOfMemory);
    assert_eq!(failure(&m, "size (OS.FileSys.getDir ())").kind(), ErrorKind::Exception);
    m.allow(Allow::FILES | Allow::PROCESSES)?;
    assert!(m.eval::<i64>("size (OS.FileSys.getDir ())")? > 0);
    let exit = failure(&m, "OS.Process.exit OS.Process.failure : int");
    assert_eq!(exit.kind(), ErrorKind::Exited(1));

    let interrupter = m.interrupter();
    let elsewhere = interrupter.clone();
    std::thread::spawn(move || elsewhere.interrupt());
    assert_eq!(failure(&m, LOOP).kind(), ErrorKind::Interrupted);
    drop(m);
    interrupter.interrupt();
    Ok(())
}

#[test]
fn closing_drops_host_functions() -> Result<()> {
    let (m, witness) = (open()?, Arc::new(5));
    let captured = Arc::clone(&witness);
    m.define("five", move |_, ()| Ok(*captured))?;
    assert_eq!(Arc::strong_count(&witness), 2);
    drop(m);
    assert_eq!(Arc::strong_count(&witness), 1);
    Ok(())
}
