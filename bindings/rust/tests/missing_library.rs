//! A program of its own, since a process loads the library once.

#[test]
fn a_missing_library_is_explained() {
    std::env::set_var("MINML_LIBRARY", "no/such/libminml.so");
    let error = minml::Machine::new().err().unwrap();
    assert_eq!(error.kind(), minml::ErrorKind::Library);
    assert!(error.to_string().contains("no/such/libminml.so"));
    assert!(error.to_string().contains("set MINML_LIBRARY"));
}
