//! Macros that give users' own types their instances.

/// Declares a struct that converts to and from the ML record with the same fields.
///
/// ```
/// minml::record! {
///     #[derive(Debug, PartialEq)]
///     struct Point { x: f64, y: f64 }
/// }
/// let m = minml::Machine::new()?;
/// assert_eq!(m.eval::<Point>("{y = 2.0, x = 1.0}")?, Point { x: 1.0, y: 2.0 });
/// # Ok::<(), minml::Error>(())
/// ```
#[macro_export]
macro_rules! record {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_attribute:meta])* $field_visibility:vis $field:ident: $type:ty),+ $(,)?
    }) => {
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[$field_attribute])* $field_visibility $field: $type),+
        }

        impl $crate::MlType for $name {
            fn ml_type() -> String {
                let fields = [$(
                    format!("{} : {}", stringify!($field), <$type as $crate::MlType>::ml_type())
                ),+];
                format!("{{{}}}", fields.join(", "))
            }
        }

        impl $crate::ToMl for $name {
            fn to_ml<'s>(&self, scope: &'s $crate::Scope<'_>) -> $crate::Result<$crate::Local<'s>> {
                scope.record(&[$((stringify!($field), scope.make(&self.$field)?)),+])
            }
        }

        impl $crate::FromMl for $name {
            fn from_ml(value: $crate::Local<'_>) -> $crate::Result<Self> {
                Ok(Self { $($field: value.field(stringify!($field))?.get()?),+ })
            }
        }
    };
}

/// Declares an enum that converts to and from a datatype that a script has declared, which is
/// named after `as`. As in ML, a variant holds at most one value, which may be a tuple.
///
/// ```
/// minml::datatype! {
///     #[derive(Debug, PartialEq)]
///     enum Shape as "shape" { Empty, Rectangle((f64, f64)) }
/// }
/// let m = minml::Machine::new()?;
/// m.eval::<()>("datatype shape = Empty | Rectangle of real * real")?;
/// assert_eq!(m.eval::<Shape>("Rectangle (1.0, 2.0)")?, Shape::Rectangle((1.0, 2.0)));
/// # Ok::<(), minml::Error>(())
/// ```
#[macro_export]
macro_rules! datatype {
    ($(#[$attribute:meta])* $visibility:vis enum $name:ident as $ml:literal {
        $($(#[$variant_attribute:meta])* $variant:ident $(($type:ty))?),+ $(,)?
    }) => {
        $(#[$attribute])*
        $visibility enum $name {
            $($(#[$variant_attribute])* $variant $(($type))?),+
        }

        impl $crate::MlType for $name {
            fn ml_type() -> String {
                $ml.into()
            }
        }

        impl $crate::ToMl for $name {
            fn to_ml<'s>(&self, scope: &'s $crate::Scope<'_>) -> $crate::Result<$crate::Local<'s>> {
                let (name, argument) = match self {$(
                    Self::$variant $(($crate::datatype!(@bind item, $type)))? =>
                        (stringify!($variant), None $(.or(Some(scope.make::<$type>(item)?)))?),
                )+};
                scope.constructor(Some($ml), name, argument)
            }
        }

        impl $crate::FromMl for $name {
            fn from_ml(value: $crate::Local<'_>) -> $crate::Result<Self> {
                let (name, argument) = value.constructor()?;
                match (name.as_str(), argument) {
                    $((stringify!($variant), $crate::datatype!(@argument item $(, $type)?)) =>
                        Ok(Self::$variant $((item.get::<$type>()?))?),)+
                    _ => Err(value.mismatch(concat!("a variant of ", stringify!($name)))),
                }
            }
        }
    };
    (@bind $item:ident, $type:ty) => { $item };
    (@argument $item:ident) => { None };
    (@argument $item:ident, $type:ty) => { Some($item) };
}
