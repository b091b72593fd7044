//! Conversion between types of the same shape, field by field. A field that only one side has does not compile.

use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub trait Convert<T> {
    fn convert(&self) -> T;
}

/// For values that files hold under their names, such as switches and properties.
pub fn by_name<T: DeserializeOwned>(value: &impl Serialize) -> serde_json::Result<T> {
    serde_json::from_value(serde_json::to_value(value)?)
}

/// Makes types convert to themselves.
macro_rules! unchanged {
    ($($type:ty),* $(,)?) => {$(
        impl $crate::stored::convert::Convert<$type> for $type {
            fn convert(&self) -> $type {
                self.clone()
            }
        }
    )*};
}

/// Converts both ways for each entry `struct A, B { fields }` or `enum A, B { variants }`. Entries after `forwards`
/// convert only from `A` to `B`.
macro_rules! convert {
    (forwards $($kind:tt $from:ty, $to:ty { $($body:tt)* })*) => {$(
        impl $crate::stored::convert::Convert<$to> for $from {
            fn convert(&self) -> $to {
                type To = $to;
                $crate::stored::convert::convert!(@$kind self, To, $($body)*)
            }
        }
    )*};
    (@struct $self:ident, $to:ident, $($field:tt),*) => {{
        let Self { $($field: _),* } = $self;
        $to { $($field: $self.$field.convert()),* }
    }};
    (@enum $self:ident, $to:ident, $($variant:ident $(($item:ident))? $({ $($field:ident),* })?),*) => {
        match $self {$(
            Self::$variant $(($item))? $({ $($field),* })? => {
                $to::$variant $(($item.convert()))? $({ $($field: $field.convert()),* })?
            }
        )*}
    };
    ($($kind:tt $a:ty, $b:ty { $($body:tt)* })*) => {
        $crate::stored::convert::convert! { forwards $($kind $a, $b { $($body)* } $kind $b, $a { $($body)* })* }
    };
}

pub(crate) use {convert, unchanged};

unchanged!(bool, u8, u32, u64, usize, String, Duration);

impl<T: Copy, const N: usize> Convert<[T; N]> for [T; N] {
    fn convert(&self) -> Self {
        *self
    }
}

impl<T> Convert<Arc<[T]>> for Arc<[T]> {
    fn convert(&self) -> Self {
        self.clone()
    }
}

impl<A: Convert<B>, B> Convert<Option<B>> for Option<A> {
    fn convert(&self) -> Option<B> {
        self.as_ref().map(A::convert)
    }
}

impl<A: Convert<B>, B> Convert<Vec<B>> for Vec<A> {
    fn convert(&self) -> Vec<B> {
        self.iter().map(A::convert).collect()
    }
}

impl<A: Convert<C>, B: Convert<D>, C, D> Convert<(C, D)> for (A, B) {
    fn convert(&self) -> (C, D) {
        (self.0.convert(), self.1.convert())
    }
}
