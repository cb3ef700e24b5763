//! Values cross the boundary both ways, at the ML types that their Rust types give.

use std::fmt::Debug;

use minml::{
    ByteString, Bytes, Data, ErrorKind, FromMl, Function, Machine, MlType, Result, ToMl, Value,
};

minml::record! {
    #[derive(Clone, Debug, PartialEq)]
    struct Point { x: f64, tags: Vec<String> }
}

minml::datatype! {
    #[derive(Clone, Debug, PartialEq)]
    enum Tree as "tree" { Leaf, Node((Box<Tree>, Box<Tree>)), Tagged(Point) }
}

fn open() -> Result<Machine> {
    let m = Machine::new()?;
    m.eval::<()>(
        "datatype tree = Leaf | Node of tree * tree | Tagged of {x : real, tags : string list}
         fun spine (0, t) = t | spine (n, t) = spine (n - 1, Node (t, Leaf))
         fun grow (0, t) = t | grow (n, t) = grow (n - 1, Node (t, t))
         fun depth (Node (t, _), n) = depth (t, n + 1) | depth (_, n) = n",
    )?;
    Ok(m)
}

fn round_trip<T>(m: &Machine, value: T, shown: &str) -> Result<()>
where
    T: MlType + ToMl + FromMl + Clone + Debug + PartialEq,
{
    let identity: Function<T, T> = m.eval("fn x => x")?;
    assert_eq!(identity.call(m, value.clone())?, value);
    assert_eq!(Value::new(m, value)?.show(m)?, shown);
    Ok(())
}

fn kind<T: Debug>(result: Result<T>) -> ErrorKind {
    result.unwrap_err().kind()
}

#[test]
fn round_trips() -> Result<()> {
    let m = open()?;
    round_trip(&m, (), "()")?;
    round_trip(&m, (true, -1i64 << 62), "(true, ~4611686018427387904)")?;
    round_trip(&m, (255u8, 256u64), "(0wxFF, 0wx100)")?;
    round_trip(&m, -(10i128.pow(30)), &format!("~1{}", "0".repeat(30)))?;
    round_trip(&m, (0.5, '\u{ff}'), "(0.5, #\"\\255\")")?;
    round_trip(&m, String::from("a\0b"), "\"a\\^@b\"")?;
    round_trip(&m, ByteString(vec![255]), "\"\\255\"")?;
    round_trip(&m, vec![None, Some(None), Some(Some(1))], "[NONE, SOME NONE, SOME (SOME 1)]")?;
    round_trip(&m, Vec::<f64>::new(), "[]")?;
    let tagged = Tree::Tagged(Point { x: 1.0, tags: vec!["a".into()] });
    let tree = Tree::Node((Box::new(Tree::Leaf), Box::new(tagged)));
    round_trip(&m, tree, "Node (Leaf, Tagged {tags = [\"a\"], x = 1.0})")?;
    let to_string: Function<Bytes, String> = m.lookup("Byte.bytesToString")?;
    assert_eq!(to_string.call(&m, Bytes(b"ab".to_vec()))?, "ab");
    Ok(())
}

#[test]
fn what_does_not_fit_is_refused() -> Result<()> {
    let m = open()?;
    let kinds = [
        kind(Value::new(&m, 1i64 << 62)),
        kind(Value::new(&m, u64::MAX)),
        kind(Value::new(&m, usize::MAX)),
        kind(Value::new(&m, '☃')),
        kind(m.eval::<i8>("128")),
        kind(m.eval::<usize>("~1")),
        kind(m.eval::<i128>("IntInf.pow (2, 127)")),
        kind(m.eval::<f64>("1")),
        kind(m.eval::<String>("\"\\255\"")),
        kind(m.eval::<(i64, i64)>("(1, 2, 3)")),
        kind(m.eval::<Vec<i64>>("(1, 2)")),
        kind(m.eval::<Point>("{x = 1.0}")),
        kind(m.eval::<Tree>("LESS")),
        kind(m.eval::<Function<i64, bool>>("fn x => x")),
    ];
    assert_eq!(kinds, [ErrorKind::Type; 14]);
    Ok(())
}

#[test]
fn functions_pass_both_ways() -> Result<()> {
    type Map = Function<Function<i64, String>, Function<Vec<i64>, Vec<String>>>;
    let m = open()?;
    let stars = Function::new(&m, |_, n: i64| Ok("*".repeat(n as usize)))?;
    let all = m.lookup::<Map>("map")?.call(&m, stars)?;
    assert_eq!(all.call(&m, vec![1, 2])?, ["*", "**"]);
    Ok(())
}

#[test]
fn data_takes_any_value_at_any_depth() -> Result<()> {
    let m = open()?;
    let source = "({a = SOME 1.5, b = [#\"x\"]}, 0wx1, \"s\", true, (), ref 1, Leaf)";
    assert_eq!(Value::new(&m, m.eval::<Data>(source)?)?.show(&m)?, source);
    let deep: Data = m.eval("spine (100000, Leaf)")?;
    assert_eq!(m.lookup::<Value>("depth")?.call::<i64>(&m, (&deep, 0))?, 100000);
    assert_eq!(kind(m.eval::<Tree>("spine (100000, Leaf)")), ErrorKind::TooDeep);
    Ok(())
}

#[test]
fn a_vast_copy_is_refused() -> Result<()> {
    let m = open()?;
    m.set_memory_limit(4 << 20)?;
    assert_eq!(kind(m.eval::<Tree>("grow (40, Leaf)")), ErrorKind::OutOfMemory);
    m.eval::<()>("val s = CharVector.tabulate (100000, fn _ => #\"a\")")?;
    let copies = m.eval::<Vec<String>>("List.tabulate (1000, fn _ => s)");
    assert_eq!(kind(copies), ErrorKind::OutOfMemory);
    Ok(())
}

#[test]
fn values_are_dropped_anywhere_at_any_time() -> Result<()> {
    let m = open()?;
    let big: Value = m.eval("(fn () => Array.array (1000000, 0))")?;
    let array: Value = big.call(&m, ())?;
    let before = m.memory_used();
    std::thread::spawn(move || drop(array)).join().unwrap();
    m.collect();
    assert!(m.memory_used() < before / 2);
    assert_eq!(kind(big.show(&open()?)), ErrorKind::Misuse);
    std::thread::spawn(move || m.eval::<i64>("1")).join().unwrap()?;
    drop(big);
    Ok(())
}
