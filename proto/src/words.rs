//! The enums of `Settings` and `Report`, as the words that the command line and JSON use.

/// Makes a module that converts an optional field of this enum, also for `#[serde(with)]`.
macro_rules! words {
    ($($module:ident: $kind:ident),+) => {$(
        pub(crate) mod $module {
            use serde::{Deserialize, Deserializer, Serialize, Serializer};

            use crate::Invalid;

            /// A choice that the protocol lacks must be refused, not taken for the default.
            pub(crate) fn number(choice: impl std::fmt::Display) -> i32 {
                let name = format!("{}_{choice}", stringify!($kind)).to_uppercase();
                crate::wire::$kind::from_str_name(&name).map_or(-1, Into::into)
            }

            /// The default if the field is absent or unspecified.
            pub(crate) fn choice(number: Option<i32>) -> Result<perix_core::$kind, Invalid> {
                match crate::wire::$kind::try_from(number.unwrap_or(0)) {
                    Ok(crate::wire::$kind::Unspecified) => Ok(Default::default()),
                    Ok(known) => Ok(crate::convert::spelling(known.as_str_name()).parse()?),
                    Err(_) => Err(Invalid::UnknownSetting),
                }
            }

            pub(crate) fn serialize<S: Serializer>(field: &Option<i32>, to: S) -> Result<S::Ok, S::Error> {
                let known = field.and_then(|number| choice(Some(number)).ok());
                known.map(|choice| choice.to_string()).serialize(to)
            }

            pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Option<i32>, D::Error> {
                Ok(Option::<String>::deserialize(from)?.map(number))
            }
        }
    )+};
}
words!(objective: Objective, stencil: Stencil, fold: Fold, layout: Layout);
