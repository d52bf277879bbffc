//! The part of a run that is not a field, as the named numbers of a snapshot.

/// Something that a snapshot holds as an `f64`.
pub(crate) trait Number {
    fn get(&self) -> f64;
    fn set(&mut self, value: f64);
}

macro_rules! number {
    ($($type:ty: $get:expr, $set:expr;)*) => {$(
        impl Number for $type {
            fn get(&self) -> f64 {
                $get(*self)
            }

            fn set(&mut self, value: f64) {
                *self = $set(value);
            }
        }
    )*};
}

number! {
    f64: f64::from, f64::from;
    u64: |count| count as f64, |value| (value as u64).min(1 << 53);
    bool: f64::from, |value| value > 0.0;
}

/// Declares a struct of [`Number`]s, which snapshots hold under its fields' names. A number that an older
/// snapshot lacks starts from zero.
macro_rules! numbers {
    ($(#[$about:meta])* struct $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty),* $(,)? }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default)]
        pub(crate) struct $name {
            $($(#[$doc])* pub $field: $type),*
        }

        impl $name {
            pub fn named(&mut self) -> Vec<(&'static str, &mut dyn $crate::state::Number)> {
                vec![$((stringify!($field), &mut self.$field)),*]
            }
        }
    };
}
pub(crate) use numbers;
